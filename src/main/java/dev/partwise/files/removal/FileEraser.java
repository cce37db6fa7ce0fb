package dev.partwise.files.removal;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.catalog.BlobReferences;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.FolderCount;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Deletes the rows of files for good, and marks the blobs that nothing else uses. It runs in a transaction. */
@Component
final class FileEraser {
    private final Database db;
    private final Entries entries;
    private final UploadCatalog uploads;
    private final BlobReferences references;
    private final StorageLimits storageLimits;
    private final ActivityLog activity;
    private final ApplicationEventPublisher listeners;

    /**
     * The files that were erased, with what they belonged to.
     *
     * @param folders the ids of the folders that have lost an entry
     * @param trashItems the items that have lost a file
     */
    record Erased(List<StoredFile> files, Set<Long> folders, Set<Long> trashItems) {}

    FileEraser(
            Database db,
            Entries entries,
            UploadCatalog uploads,
            BlobReferences references,
            StorageLimits storageLimits,
            ActivityLog activity,
            ApplicationEventPublisher listeners) {
        this.listeners = listeners;
        this.activity = activity;
        this.db = db;
        this.entries = entries;
        this.uploads = uploads;
        this.references = references;
        this.storageLimits = storageLimits;
    }

    /** Erases the files f of uploads u that meet an SQL condition, and the uploads that are left empty. */
    Erased erase(String owner, String condition, Object... values) {
        List<StoredFile> files = new ArrayList<>();
        List<@Nullable Object[]> numbers = new ArrayList<>();
        Set<Long> homes = new HashSet<>();
        Set<Long> sources = new HashSet<>();
        Set<Long> trashItems = new HashSet<>();
        Map<String, Long> charged = new HashMap<>();
        db.sql(
                        FileCatalog.columns("f.sent_path") + ", f.upload_seq, f.continues, u.text_charged,"
                                + " (select item from trashed where file_seq = f.seq) as item" + FileCatalog.TABLES
                                + " where " + condition,
                        values)
                .query(row -> {
                    StoredFile file = FileCatalog.file(row, 0);
                    files.add(file);
                    numbers.add(new Object[] {row.getLong(1)});
                    homes.add(row.getLong("entry"));
                    sources.add(row.getLong("upload_seq"));
                    Optional.ofNullable(Rows.optionalLong(row, "continues")).ifPresent(sources::add);
                    Optional.ofNullable(Rows.optionalLong(row, "item")).ifPresent(trashItems::add);
                    if (row.getLong("text_charged") > 0) {
                        charged.merge(
                                file.uploadId(),
                                file.textSize() + FolderCount.of(List.of(file)) * FolderCount.BYTES_EACH,
                                Long::sum);
                    }
                });
        db.updateRows("delete from trashed where file_seq in (%s)", "?", numbers);
        db.updateRows("delete from files where seq in (%s)", "?", numbers);
        db.updateRows(
                "update uploads set changed_at = ? where seq in (%s)", "?", Rows.of(sources.stream()), db.millis());
        activity.forgetFiles(files, numbers);
        files.forEach(references::release);
        charged.forEach((upload, text) -> storageLimits.free(owner, uploads.uncharge(upload, text)));
        removeEmptyUploads(owner, sources);
        if (!files.isEmpty()) {
            listeners.publishEvent(new FilesErased(files));
        }
        return new Erased(files, entries.removeEmpty(homes), trashItems);
    }

    /** Erases an upload with all its files, in the trash or not. The caller refunds those that are not. */
    Erased eraseUpload(String owner, String id) {
        Erased erased = erase(owner, "u.id = ?", id);
        storageLimits.free(owner, uploads.delete(List.of(id)));
        return erased;
    }

    private void removeEmptyUploads(String owner, Set<Long> numbers) {
        if (!numbers.isEmpty()) {
            storageLimits.free(
                    owner,
                    uploads.delete(db.sql("""
                    select id from uploads u where seq in (:numbers) and trash is null and fileless = 0
                      and not exists (select 1 from files where upload_seq = u.seq limit 1 offset 0)
                      and not exists (select 1 from files where continues = u.seq limit 1 offset 0)
                    """)
                            .param("numbers", numbers)
                            .query((row, n) -> row.getString(1))
                            .list()));
        }
    }
}
