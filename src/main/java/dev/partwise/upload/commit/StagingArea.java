package dev.partwise.upload.commit;

import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** Creates the {@link Staging} of each request, limited to the caller's remaining quota. */
@Component
public final class StagingArea {
    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final Gate gate;
    private final StorageLimits storageLimits;
    private final SenderRules.Source senderRules;

    /** Resolved lazily to break a dependency cycle, since a chunked file is committed through a Staging. */
    private final ObjectProvider<ChunkReceiver> chunks;

    StagingArea(
            BlobStore blobs,
            BlobKeys blobKeys,
            Gate gate,
            StorageLimits storageLimits,
            SenderRules.Source senderRules,
            ObjectProvider<ChunkReceiver> chunks) {
        this.senderRules = senderRules;
        this.chunks = chunks;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
        this.gate = gate;
        this.storageLimits = storageLimits;
    }

    public Staging open(Caller caller) {
        return open(caller, 0);
    }

    /** For an upload whose commit frees that many bytes. */
    public Staging open(Caller caller, long freed) {
        SenderRules rules = senderRules.of(caller);
        return new Staging(
                caller,
                blobs,
                blobKeys,
                rules,
                new StreamingLimits(
                        caller, storageLimits.room(caller.sender()).plus(freed), gate, rules, chunks.getObject()));
    }
}
