package dev.partwise.ops.command;

import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.FoundBlob;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Derives a recovered file's path from its blob's label. */
final class RecoveredNames {
    private static final String UNNAMED = "unnamed";

    private final BlobStore blobs;
    private final AccountNotes accounts;
    private final Map<String, String> ownerNames = new HashMap<>();

    RecoveredNames(BlobStore blobs, AccountNotes accounts) {
        this.blobs = blobs;
        this.accounts = accounts;
    }

    BlobLabel labelOf(FoundBlob blob) {
        BlobLabel none = new BlobLabel("", blob.writtenAt(), "", "");
        try {
            return blobs.labelOf(blob.key()).orElse(none);
        } catch (IOException inADamagedPack) {
            return none;
        }
    }

    /** OWNER/PATH, as far as those are known. A damaged label may hold anything. */
    String pathOf(FoundBlob blob, BlobLabel label) throws IOException {
        String owner = label.owner();
        if (owner.matches("[a-z0-9]{1,64}") && !ownerNames.containsKey(owner)) {
            ownerNames.put(owner, accounts.nameOf(owner));
        }
        String path = label.path().length() > FilePaths.MAX_LENGTH ? "" : FilePaths.clean(label.path());
        return FilePaths.join(
                FilePaths.clean(ownerNames.getOrDefault(owner, "")),
                path.isEmpty() ? UNNAMED + "/" + blob.key() : path);
    }
}
