package dev.partwise.files.removal;

import dev.partwise.files.catalog.BlobReferences;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.FolderCount;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Sized;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Deletes uploads and files: their rows in one transaction, and then the blobs that nothing else uses. */
@Component
public final class FileRemover {

    /** How long a link or an upload-only token can undo its upload. */
    public static final Duration UNDO_TIME = Duration.ofMinutes(30);

    private static final int BATCH = 100;

    private final Database db;
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final Purger purger;
    private final BlobReferences references;
    private final Events events;
    private final ApplicationEventPublisher application;

    private final StorageLimits storageLimits;

    FileRemover(
            StorageLimits storageLimits,
            Database db,
            UploadCatalog uploads,
            FileCatalog files,
            Purger purger,
            BlobReferences references,
            Events events,
            ApplicationEventPublisher application) {
        this.application = application;
        this.events = events;
        this.db = db;
        this.storageLimits = storageLimits;
        this.uploads = uploads;
        this.files = files;
        this.purger = purger;
        this.references = references;
    }

    public void deleteUpload(Caller caller, String id) {
        finish(db.write(caller.owner(), () -> remove(uploads.get(caller.owner(), id), Event.DELETED))
                .files());
    }

    /** Deletes an upload and refunds all limits, as if it had never been sent. */
    public void undoUpload(Caller caller, String id, boolean byOwner) {
        Upload undone = db.write(caller.owner(), () -> {
            Upload upload = uploads.get(caller.owner(), id);
            if (!byOwner && uploads.isTakenOver(id)) {
                throw ErrorCode.FORBIDDEN.problem(
                        "The upload's owner has confirmed, moved or shared it. Ask them to delete it.");
            }
            storageLimits.undo(upload, upload.size() + uploads.uncharge(id, Long.MAX_VALUE));
            return erase(upload, Event.DELETED);
        });
        finish(undone.files());
    }

    /** The upload stays, even with no file left. */
    public void deleteFile(Caller caller, String id) {
        StoredFile deleted = db.write(caller.owner(), () -> {
            StoredFile file = files.get(caller.owner(), id);
            eraseFiles(caller, List.of(file));
            return file;
        });
        finish(List.of(deleted));
    }

    /** Call in a transaction, and call {@link #finish} after the commit. */
    public void eraseFiles(Caller caller, List<StoredFile> gone) {
        if (gone.isEmpty()) {
            return;
        }
        files.delete(caller.owner(), gone);
        // Only files that came through a link were charged for their names and folders.
        Map<String, Long> names = new HashMap<>();
        for (StoredFile file : gone) {
            references.release(file);
            events.publish(new Event(Event.FILE_DELETED, db.now(), file.view(caller.baseUrl())));
            if (file.request() != null) {
                names.merge(
                        file.uploadId(),
                        file.textSize() + FolderCount.of(List.of(file)) * FolderCount.BYTES_EACH,
                        Long::sum);
            }
        }
        long text = names.entrySet().stream()
                .mapToLong(name -> uploads.uncharge(name.getKey(), name.getValue()))
                .sum();
        storageLimits.free(caller.owner(), Sized.total(gone) + text);
    }

    /** In a transaction: deletes an account's own upload if it is empty, or each autosave would leave one. */
    public void eraseIfBare(String owner, String uploadId) {
        if (uploads.isBare(uploadId)) {
            uploads.find(owner, uploadId).ifPresent(upload -> erase(upload, Event.DELETED));
        }
    }

    /** Call after the transaction that deleted these files. */
    public void finish(List<StoredFile> removed) {
        if (removed.isEmpty()) {
            return;
        }
        application.publishEvent(new FilesRemoved(removed));
        purger.purge();
    }

    void removeExpired() {
        for (Map<String, List<String>> due = uploads.expired(BATCH); !due.isEmpty(); due = uploads.expired(BATCH)) {
            // One may have been confirmed since it was listed.
            due.forEach((owner, ids) -> ids.forEach(id -> db.write(
                    owner,
                    () -> uploads.load(id)
                            .filter(upload -> upload.isExpiredAt(db.now()))
                            .map(upload -> remove(upload, Event.EXPIRED)))));
        }
    }

    private Upload remove(Upload upload, String eventType) {

        storageLimits.free(upload.sender().owner(), upload.size() + uploads.uncharge(upload.id(), Long.MAX_VALUE));
        return erase(upload, eventType);
    }

    private Upload erase(Upload upload, String eventType) {
        events.publish(new Event(eventType, db.now(), upload.view()));
        uploads.delete(upload);
        upload.files().forEach(references::release);
        return upload;
    }
}
