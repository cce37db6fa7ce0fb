package dev.partwise.upload.commit;

import dev.partwise.files.quota.Allowances;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** Gives each request its {@link Staging}, bounded by the room that its caller has left. */
@Component
public final class StagingArea {
    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final Gate gate;
    private final Allowances allowances;
    private final SenderRules.Source senderRules;

    /** Looked up late, since chunks end in a staging of their own. */
    private final ObjectProvider<Chunks> chunks;

    StagingArea(
            BlobStore blobs,
            BlobKeys blobKeys,
            Gate gate,
            Allowances allowances,
            SenderRules.Source senderRules,
            ObjectProvider<Chunks> chunks) {
        this.senderRules = senderRules;
        this.chunks = chunks;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
        this.gate = gate;
        this.allowances = allowances;
    }

    public Staging open(Caller caller) {
        return open(caller, 0);
    }

    /** For an upload whose commit frees that many bytes. */
    Staging open(Caller caller, long freed) {
        SenderRules rules = senderRules.of(caller);
        return new Staging(
                caller,
                blobs,
                blobKeys,
                rules,
                new EarlyLimits(caller, allowances.room(caller).plus(freed), gate, rules, chunks.getObject()));
    }
}
