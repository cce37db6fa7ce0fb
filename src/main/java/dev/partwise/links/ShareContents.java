package dev.partwise.links;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.platform.db.Database;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** The rows that say which files a share link names. */
@Component
public final class ShareContents {
    private final Database db;
    private final FileCatalog files;

    ShareContents(Database db, FileCatalog files) {
        this.db = db;
        this.files = files;
    }

    /** The files of a link to chosen ones that are still stored, each under the path that it had when it was shared. */
    public List<StoredFile> chosen(Share share) {
        Map<String, String> paths = new HashMap<>();
        db.sql("select file_id, path from shared_files where link_id = ? and path is not null", share.id())
                .query(row -> {
                    paths.put(row.getString(1), row.getString(2));
                });
        return files.findAll(share.owner(), share.subject().fileIds()).stream()
                .map(file -> file.at(paths.getOrDefault(file.id(), file.filename())))
                .toList();
    }

    /** The same for one of them. */
    public Optional<StoredFile> chosen(Share share, String fileId) {
        return files.find(share.owner(), fileId)
                .flatMap(file -> db.sql(
                                "select path from shared_files where link_id = ? and file_id = ? limit 1",
                                share.id(),
                                fileId)
                        .query((row, n) -> file.at(row.getString(1)))
                        .optional());
    }

    /**
     * Within a write, before uploads that expire by that time are kept for longer: outsiders do not get that time too. A link
     * to such an upload ends when it would have, and a link to files loses those that have expired.
     */
    public static void freezeExpiryTimes(Database db, Instant now, Instant until) {
        db.sql(
                        "update links set expires_at = %1$s where upload_id is not null and %1$s < ? and (expires_at is null or expires_at > %1$s)"
                                .formatted(UploadCatalog.expiryOf("links.upload_id")),
                        until.toEpochMilli())
                .update();
        db.sql(
                        "delete from shared_files where not exists (select 1 from %s live where live.id = shared_files.file_id)"
                                .formatted(FileCatalog.liveAt("?")),
                        now.toEpochMilli())
                .update();
    }
}
