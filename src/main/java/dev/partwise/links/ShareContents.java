package dev.partwise.links;

import dev.partwise.files.activity.Subject;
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

/** Reads which files a share of selected files contains. */
@Component
public final class ShareContents {
    private final Database db;
    private final FileCatalog files;

    ShareContents(Database db, FileCatalog files) {
        this.db = db;
        this.files = files;
    }

    /** Returns the selected files that are still stored, each with the path it had when it was shared. */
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

    /** What the activity record names for a share: its folder, or its first file. */
    Subject subject(Share share) {
        Share.Subject shared = share.subject();
        if (shared.folder() != null) {
            return shared.folderPath() == null ? Subject.NONE : Subject.folder(shared.folder(), shared.folderPath());
        }
        Optional<StoredFile> first = shared.uploadId() != null
                ? files.firstOfUpload(share.owner(), shared.uploadId())
                : shared.fileIds().stream().findFirst().flatMap(id -> files.find(share.owner(), id));
        Subject subject =
                first.map(file -> Subject.file(file.id(), file.path())).orElse(Subject.NONE);
        return shared.uploadId() != null
                ? subject.upload(shared.uploadId())
                : subject.with("files", shared.fileIds().size());
    }

    /** The same as {@link #chosen(Share)} for one file. */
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
     * Keeps shares from lasting longer when uploads that expire before {@code until} are extended. A share of such an
     * upload keeps the upload's present expiry time, and a share of files loses those that have expired. Must run
     * inside a write, before the uploads are extended.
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
