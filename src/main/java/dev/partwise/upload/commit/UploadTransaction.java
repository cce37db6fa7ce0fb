package dev.partwise.upload.commit;

import dev.partwise.files.catalog.BlobReferences;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.FolderCount;
import dev.partwise.platform.db.CommitInDoubtException;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Durations;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.Body;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.stereotype.Component;

/** The one transaction that makes an upload exist: its charges, its rows and its event. */
@Component
final class UploadTransaction {
    private final Database db;
    private final Heartbeats heartbeats;
    private final HeldFiles held;
    private final StorageLimits storageLimits;
    private final UploadCatalog uploads;
    private final BlobReferences contents;
    private final ShareOnUpload sharing;
    private final Events events;
    private final int mostFolders;

    UploadTransaction(
            Database db,
            Heartbeats heartbeats,
            HeldFiles held,
            StorageLimits storageLimits,
            UploadCatalog uploads,
            BlobReferences contents,
            ShareOnUpload sharing,
            Events events,
            Settings settings) {
        this.sharing = sharing;
        this.db = db;
        this.heartbeats = heartbeats;
        this.held = held;
        this.storageLimits = storageLimits;
        this.uploads = uploads;
        this.contents = contents;
        this.events = events;
        this.mostFolders = settings.limits().parts();
    }

    /** Returns for each file the key of the blob that holds its content, which is an older one for a twin. */
    List<String> commit(
            Upload upload, Body body, Staging staging, BlobStore.SharedSync sync, Consumer<Upload> condition) {
        long text = upload.sender().link() == null ? 0 : upload.textSize() + folderBytes(upload);
        String share = ShareOnUpload.asked(staging.caller(), body.options());
        try {
            List<String> holders = db.writeAfter(sync::finish, upload.sender().owner(), () -> {
                condition.accept(upload);
                staging.rules().count(upload.id());
                if (share != null) {
                    sharing.share(upload, Durations.parse(ShareOnUpload.OPTION, share));
                }
                return record(upload, text, staging.keys(), body.options(HeldFiles.OPTION));
            });
            staging.keepAll();
            return holders;
        } catch (CommitInDoubtException e) {
            staging.keepAll();
            throw e;
        }
    }

    private long folderBytes(Upload upload) {
        long folders = FolderCount.of(upload.files());
        if (folders > mostFolders) {
            throw ErrorCode.TOO_MANY_PARTS.problem(
                    "The paths name " + folders + " folders, but one upload through a link may have " + mostFolders
                            + " (partwise.limits.parts). Send fewer, or send them as a zip.");
        }
        return folders * FolderCount.BYTES_EACH;
    }

    private List<String> record(Upload upload, long text, List<String> keys, List<Body.Option> heldFiles) {
        heartbeats.checkLive(keys);
        long heldText = heldFiles.stream()
                .mapToLong(option -> held.consume(option.value(), upload))
                .sum();
        return list(upload, Math.max(text, heldText), keys, holder -> {});
    }

    /** Within a write: the same for files whose contents are stored already. */
    void recordCopies(Upload upload) {
        list(upload, 0, Collections.nCopies(upload.files().size(), ""), holder -> {
            if (holder.isEmpty()) {
                throw Problem.of(409, "A file was deleted while it was being copied. Nothing was stored.");
            }
        });
    }

    private List<String> list(Upload upload, long text, List<String> keys, Consumer<String> checkHolder) {
        uploads.insert(upload, storageLimits.chargeStored(upload, text));
        events.publish(new Event(Event.COMPLETED, upload.createdAt(), upload.view()));
        String[] holders = new String[keys.size()];
        for (int i = 0; i < holders.length; i++) {
            int place = i;
            StoredFile file = upload.files().get(i);
            contents.retain(file.sha256(), file.size(), keys.get(i), holder -> {
                checkHolder.accept(holder);
                holders[place] = holder;
            });
        }
        return Arrays.asList(holders);
    }
}
