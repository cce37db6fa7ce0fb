package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;

/** Lists uploads, newest first: all of an account's, or by the link that they came through and by their fields. */
@Component
public final class UploadSearch {
    /** A page ends early at about this many bytes, since each upload may have thousands of files. */
    private static final long PAGE_WEIGHT = 8 << 20;

    private static final long FILE_WEIGHT = 500;

    private final Database db;
    private final UploadCatalog uploads;

    /** An upload's sequence number and id. */
    public record Entry(long seq, String id) {}

    UploadSearch(Database db, UploadCatalog uploads) {
        this.db = db;
        this.uploads = uploads;
    }

    public Paging.Page<Upload> find(String owner, UploadFilter filter, Paging paging) {
        Paging.Page<Upload> page = load(entries(owner, filter, paging), paging);
        return new Paging.Page<>(
                page.items().stream()
                        .filter(upload -> filter.accepts(upload.fields()))
                        .toList(),
                page.next());
    }

    private List<Entry> entries(String owner, UploadFilter filter, Paging paging) {
        return db.sql("select u.seq, u.id" + filter.from() + filter.where(owner) + " and " + filter.sequence()
                        + " < :before order by " + filter.sequence() + " desc limit :limit")
                .param("owner", owner)
                .param("link", filter.link())
                .param("before", paging.before())
                .param("now", db.millis())
                .param("limit", paging.limit() + 1)
                .query((row, n) -> new Entry(row.getLong(1), row.getString(2)))
                .list();
    }

    /** Loads a page. The list must have one extra entry if there is a next page. */
    public Paging.Page<Upload> load(List<Entry> entries, Paging paging) {
        List<Upload> loaded = new ArrayList<>();
        int taken = 0;
        long weight = 0;
        while (taken < Math.min(entries.size(), paging.limit()) && weight < PAGE_WEIGHT) {
            Upload upload = uploads.load(entries.get(taken++).id()).orElse(null);
            if (upload != null) {
                loaded.add(upload);
                weight += upload.files().size() * FILE_WEIGHT
                        + upload.fields().toString().length()
                        + String.valueOf(upload.json()).length();
            }
        }
        return new Paging.Page<>(
                loaded,
                new Paging(taken, paging.before()).page(entries, Entry::seq).next());
    }
}
