package dev.partwise.links.inbox;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.UploadSearch;
import dev.partwise.links.FileRequest;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Which uploads came through listed links, and which of them their owner has seen. */
@Component
final class Inbox implements Events.Recorder {

    private static final int MOST_COUNTED = 100;

    private final Database db;
    private final UploadSearch search;

    /**
     * A page of the inbox.
     *
     * @param fresh the ids of those that this visit is the first to find
     */
    record Found(Paging.Page<Upload> page, Set<String> fresh) {}

    Inbox(Database db, UploadSearch search) {
        this.db = db;
        this.search = search;
    }

    @Override
    public void record(Event event) {
        if (event.type().equals(Event.COMPLETED)
                && event.data() instanceof Upload.View upload
                && upload.request() != null) {
            db.queue(
                    "update uploads set seen_at = 0 where id = ? and exists (select 1 from links where id = ? and listed = 1)",
                    upload.id(),
                    upload.request().id());
        }
    }

    @EventListener
    public void relist(FileRequest.Relisted link) {
        db.sql("update uploads set seen_at = " + (link.listed() ? "0" : "null") + " where link_id = ?", link.id())
                .update();
    }

    /** Counts up to a hundred. */
    long unseen(String owner) {
        return db.sql("select count(*) from (select 1 from uploads u where owner = :owner and seen_at = 0 and "
                        + UploadCatalog.LIVE + " limit " + MOST_COUNTED + ") fresh")
                .param("owner", owner)
                .param("now", System.currentTimeMillis())
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Newest first. The link, if there is one, is the owner's. */
    Found find(String owner, @Nullable String link, long visit, Paging paging) {
        Set<String> fresh = new HashSet<>();
        List<UploadSearch.Entry> entries = db.sql("select seq, id, seen_at from uploads u where " + scope(link)
                        + " and seen_at is not null and seq < :before and " + UploadCatalog.LIVE
                        + " order by seq desc limit :limit")
                .param("owner", owner)
                .param("link", link)
                .param("before", paging.before())
                .param("now", System.currentTimeMillis())
                .param("limit", paging.limit() + 1)
                .query((row, n) -> {
                    if (row.getLong(3) == 0 || row.getLong(3) == visit) {
                        fresh.add(row.getString(2));
                    }
                    return new UploadSearch.Entry(row.getLong(1), row.getString(2));
                })
                .list();
        return new Found(search.load(entries, paging), fresh);
    }

    /** Up to the newest that the visit was shown, so that one which has arrived since is still new next time. */
    void markSeen(String owner, @Nullable String link, String newest, long visit) {
        db.write(
                owner,
                () -> db.sql("update uploads set seen_at = :visit where " + scope(link)
                                + " and seen_at = 0 and seq <= (select seq from uploads where id = :newest)")
                        .param("owner", owner)
                        .param("link", link)
                        .param("newest", newest)
                        .param("visit", visit)
                        .update());
    }

    private static String scope(@Nullable String link) {
        return link == null ? "owner = :owner" : "link_id = :link";
    }
}
