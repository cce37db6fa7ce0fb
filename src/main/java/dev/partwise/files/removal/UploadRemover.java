package dev.partwise.files.removal;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Entries;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Removes uploads that never enter the trash: those that have expired, and those that their senders undo. */
@Component
public final class UploadRemover {
    /** How long a link or an upload-only token can undo its upload. */
    public static final Duration UNDO_TIME = Duration.ofMinutes(30);

    private static final int BATCH = 100;

    private final Database db;
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final FileEraser eraser;
    private final Entries entries;
    private final TrashCatalog trash;
    private final Purger purger;
    private final Events events;
    private final StorageLimits storageLimits;
    private final ActivityLog activity;

    UploadRemover(
            Database db,
            UploadCatalog uploads,
            FileCatalog files,
            FileEraser eraser,
            Entries entries,
            TrashCatalog trash,
            Purger purger,
            Events events,
            StorageLimits storageLimits,
            ActivityLog activity) {
        this.activity = activity;
        this.db = db;
        this.uploads = uploads;
        this.files = files;
        this.eraser = eraser;
        this.entries = entries;
        this.trash = trash;
        this.purger = purger;
        this.events = events;
        this.storageLimits = storageLimits;
    }

    /** Erases an upload and refunds all limits, as if it had never been sent. */
    public void undo(Caller caller, String id, boolean byOwner) {
        purger.purge(db.write(caller.owner(), () -> {
            Upload upload = uploads.get(caller.owner(), id);
            if (!byOwner) {
                requireNotTakenOver(caller, id);
            }
            activity.add(caller, Event.DELETED, Subject.NONE.upload(id));
            storageLimits.undo(upload, upload.size() + uploads.uncharge(id, Long.MAX_VALUE));
            events.publish(new Event(Event.DELETED, db.now(), caller, upload.view()));
            return erase(caller.owner(), id, null);
        }));
    }

    /** A sender can no longer undo an upload that its owner relies on. */
    public void requireNotTakenOver(Caller caller, String id) {
        if (uploads.isTakenOver(uploads.get(caller.owner(), id))) {
            throw ErrorCode.FORBIDDEN.problem(
                    "The upload's owner has confirmed, moved or shared it. Ask them to delete it.");
        }
    }

    void removeExpired() {
        for (Map<String, List<String>> due = uploads.expired(BATCH); !due.isEmpty(); due = uploads.expired(BATCH)) {
            due.forEach((owner, ids) -> ids.forEach(id -> db.write(owner, () -> expire(owner, id))));
        }
    }

    /** It may have been confirmed or moved since it was listed. If it is in the trash, listeners have heard of its end already. */
    private boolean expire(String owner, String id) {
        record Due(Upload upload, boolean listed, @Nullable Long trashItem) {}
        List<StoredFile> outsideTrash = files.ofUpload(id);
        Optional<Due> due = db.sql(
                        "select u.*, " + Visibility.uploadOutsideTrash()
                                + " as listed from uploads u where id = ? and owner = ? and expires_at <= ?",
                        id,
                        owner,
                        db.millis())
                .query((row, n) -> new Due(
                        UploadCatalog.read(row, outsideTrash),
                        row.getBoolean("listed"),
                        Rows.optionalLong(row, "trash")))
                .optional();
        due.ifPresent(found -> {
            storageLimits.free(owner, found.upload().size() + uploads.uncharge(id, Long.MAX_VALUE));
            if (found.listed()) {
                events.publish(new Event(
                        Event.EXPIRED,
                        db.now(),
                        owner,
                        Actor.SYSTEM,
                        found.upload().view()));
            }
            erase(owner, id, found.trashItem());
        });
        return due.isPresent();
    }

    private List<StoredFile> erase(String owner, String id, @Nullable Long trashItem) {
        FileEraser.Erased erased = eraser.eraseUpload(owner, id);
        entries.prune(erased.folders());
        trash.recount(Stream.concat(erased.trashItems().stream(), Stream.ofNullable(trashItem))
                .collect(Collectors.toSet()));
        files.noteRemoval(owner);
        return erased.files();
    }
}
