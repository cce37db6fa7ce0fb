package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.StatedTimes;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Commits uploads. Every kind of upload ends in {@link #store}. */
@Component
public final class UploadCommitter {

    private final HeldFileMerger heldFiles;
    private final UploadTransaction transaction;
    private final Deduplicator deduplicator;
    private final Clock clock;
    private final ApplicationEventPublisher listeners;

    UploadCommitter(
            HeldFileMerger heldFiles,
            UploadTransaction transaction,
            Deduplicator deduplicator,
            Clock clock,
            ApplicationEventPublisher listeners) {
        this.clock = clock;
        this.listeners = listeners;
        this.heldFiles = heldFiles;
        this.transaction = transaction;
        this.deduplicator = deduplicator;
    }

    /**
     * Returns once the bytes, the directory and the database are synced, in that order. If it throws, nothing is
     * listed. An upload through a link is returned with the paths that it asked for, since a number in a name would
     * tell its sender what else is in the folder.
     *
     * @param sent the body that was read into the staging
     * @param condition runs in the upload's transaction, and may reject it
     */
    public Upload store(Staging staging, Body sent, String id, WriteCondition condition) throws IOException {
        Instant now = clock.instant();
        Body merged = heldFiles.merge(staging.caller(), StatedTimes.applyOptions(sent), staging);
        Body body = staging.rules().apply(merged, id, now);
        Upload upload = NewUpload.of(id, staging, merged.files(), body, now);
        staging.label(upload);
        BlobStore.SharedSync sync = staging.beginSync();
        staging.checkGates(upload);
        UploadTransaction.Committed committed = transaction.commit(upload, body, staging, sync, condition);
        deduplicator.keepOneCopy(upload, staging, committed.storedKeys());
        listeners.publishEvent(new UploadStored(committed.upload()));
        return committed.upload();
    }
}
