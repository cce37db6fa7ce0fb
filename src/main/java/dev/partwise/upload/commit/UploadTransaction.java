package dev.partwise.upload.commit;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.BlobReferences;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.FolderCount;
import dev.partwise.files.tree.Placement;
import dev.partwise.platform.db.CommitInDoubtException;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Durations;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.Body;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.springframework.stereotype.Component;

/** The transaction that creates an upload: it charges the quota, inserts the rows and records the event. */
@Component
final class UploadTransaction {
    private final Database db;
    private final Heartbeats heartbeats;
    private final HeldFiles held;
    private final StorageLimits storageLimits;
    private final UploadCatalog uploads;
    private final BlobReferences blobReferences;
    private final ShareOnUpload sharing;
    private final Events events;
    private final int maxFolders;
    private final Placement placement;

    UploadTransaction(
            Database db,
            Heartbeats heartbeats,
            HeldFiles held,
            StorageLimits storageLimits,
            UploadCatalog uploads,
            BlobReferences blobReferences,
            ShareOnUpload sharing,
            Events events,
            Settings settings,
            Placement placement) {
        this.placement = placement;
        this.sharing = sharing;
        this.db = db;
        this.heartbeats = heartbeats;
        this.held = held;
        this.storageLimits = storageLimits;
        this.uploads = uploads;
        this.blobReferences = blobReferences;
        this.events = events;
        this.maxFolders = settings.limits().parts();
    }

    /**
     * @param upload as its sender may see it
     * @param storedKeys the key of each file's blob. For a duplicate, that is the key of the older blob
     */
    record Committed(Upload upload, List<String> storedKeys) {}

    Committed commit(Upload upload, Body body, Staging staging, BlobStore.SharedSync sync, WriteCondition condition) {
        long text = upload.sender().link() == null ? 0 : upload.textSize() + folderBytes(upload);
        String share = ShareOnUpload.requestedDuration(staging.caller(), body.options());
        AtomicReference<Upload> shown = new AtomicReference<>(upload);
        try {
            List<String> storedKeys =
                    db.writeAfter(sync::finish, upload.sender().owner(), () -> {
                        condition.check();
                        condition.makeRoom();
                        staging.rules().count(upload.id());
                        heartbeats.checkLive(staging.keys());
                        long heldText = body.options(HeldFiles.OPTION).stream()
                                .mapToLong(option -> held.consume(option.value(), upload))
                                .sum();
                        List<String> keys = insertRows(
                                staging.caller(),
                                upload,
                                Math.max(text, heldText),
                                condition.keepsFolders(),
                                staging.keys(),
                                storedKey -> {},
                                placed -> {
                                    shown.set(upload.sender().link() == null ? placed : upload);
                                    condition.placed(requireNonNull(shown.get()));
                                });
                        if (share != null) {
                            sharing.share(staging.caller(), upload, Durations.parse(ShareOnUpload.OPTION, share));
                        }
                        return keys;
                    });
            staging.keepAll();
            return new Committed(requireNonNull(shown.get()), storedKeys);
        } catch (CommitInDoubtException e) {
            staging.keepAll();
            throw e;
        }
    }

    private long folderBytes(Upload upload) {
        long folders = FolderCount.of(upload.files());
        if (folders > maxFolders) {
            throw ErrorCode.TOO_MANY_PARTS.problem(
                    "The paths name " + folders + " folders, but one upload through a link may have " + maxFolders
                            + " (partwise.limits.parts). Send fewer, or send them as a zip.");
        }
        return folders * FolderCount.BYTES_EACH;
    }

    /** Records an upload whose contents are already stored. Runs in the caller's transaction. */
    void recordCopies(Caller caller, Upload upload, boolean keepsFolders, Consumer<Upload> placed) {
        insertRows(
                caller,
                upload,
                0,
                keepsFolders,
                Collections.nCopies(upload.files().size(), ""),
                storedKey -> {
                    if (storedKey.isEmpty()) {
                        throw Problem.of(409, "A file was deleted while it was being copied. Nothing was stored.");
                    }
                },
                placed);
    }

    private List<String> insertRows(
            Caller caller,
            Upload upload,
            long text,
            boolean keepsFolders,
            List<String> keys,
            Consumer<String> checkStoredKey,
            Consumer<Upload> onPlaced) {
        uploads.insert(upload, storageLimits.chargeStored(upload, text));
        placement.place(upload, caller.actor(), keepsFolders, placed -> {
            onPlaced.accept(placed);
            events.publish(new Event(Event.COMPLETED, placed.createdAt(), caller, placed.view()));
        });
        String[] storedKeys = new String[keys.size()];
        for (int i = 0; i < storedKeys.length; i++) {
            int index = i;
            StoredFile file = upload.files().get(i);
            blobReferences.retain(file.sha256(), file.size(), keys.get(i), storedKey -> {
                checkStoredKey.accept(storedKey);
                storedKeys[index] = storedKey;
            });
        }
        return Arrays.asList(storedKeys);
    }
}
