package dev.partwise.upload.commit;

import dev.partwise.files.catalog.BlobPins;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.stereotype.Component;

/** Commits copies of stored files. No bytes are written, but quota, gates and events apply as for an upload. */
@Component
public final class CopyCommitter {

    private final Gate gate;
    private final BlobPins blobPins;
    private final FileContents contents;
    private final BlobStore blobs;
    private final UploadTransaction transaction;
    private final Clock clock;

    CopyCommitter(
            Gate gate,
            BlobPins blobPins,
            FileContents contents,
            BlobStore blobs,
            UploadTransaction transaction,
            Clock clock) {
        this.clock = clock;
        this.gate = gate;
        this.blobPins = blobPins;
        this.contents = contents;
        this.blobs = blobs;
        this.transaction = transaction;
    }

    /**
     * Runs the gates, and returns an action that adds the copies. The caller runs it in a transaction, and
     * passes what is to be done once they have their places.
     *
     * @param originals the files to copy, with the paths and types that the copies will have
     * @param keepsFolders see {@link WriteCondition#keepsFolders}
     */
    public Consumer<Consumer<Upload>> prepare(Caller caller, List<StoredFile> originals, boolean keepsFolders)
            throws IOException {
        if (originals.isEmpty()) {
            return placed -> {};
        }
        String id = Ids.clustered();
        Instant now = clock.instant();
        List<StoredFile> copies = originals.stream()
                .map(file -> new StoredFile(
                        Ids.clustered(),
                        id,
                        null,
                        file.path(),
                        file.contentType(),
                        file.size(),
                        file.sha256(),
                        now,
                        null,
                        file.path(),
                        file.statedTime(),
                        file.pixels()))
                .toList();
        Upload upload = new Upload(id, caller.sender(), now, null, Map.of(), null, copies, null);
        copies.forEach(file -> gate.checkType(file.path(), file.contentType()));
        try (BlobPins.Pin pin = blobPins.pin(originals)) {
            // A blob's key is looked up only if a gate reads the file.
            gate.check(new Gate.Pending(upload, caller.actor(), blobs, index -> contents.key(originals.get(index))));
        }
        return placed -> transaction.recordCopies(caller, upload, keepsFolders, placed);
    }
}
