package dev.partwise.storage.cleanup;

import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Cleans up unsettled blobs that can no longer be committed. */
public final class OrphanBlobs {
    private static final int BATCH = 5000;

    private OrphanBlobs() {}

    /** Settles those that {@code listed} finds in the database, and removes the others. */
    public static void resolve(BlobStore blobs, BlobKeys blobKeys, Function<List<String>, Set<String>> listed)
            throws IOException {
        List<String> abandoned = blobKeys.abandoned(blobs.unsettled());
        for (int from = 0; from < abandoned.size(); from += BATCH) {
            List<String> keys = abandoned.subList(from, Math.min(abandoned.size(), from + BATCH));
            Set<String> kept = listed.apply(keys);
            blobs.settleAll(keys.stream().filter(kept::contains).toList());
            List<String> unlisted =
                    keys.stream().filter(key -> !kept.contains(key)).toList();
            for (String key : unlisted) {
                blobs.deleteUnsettled(key);
            }
            blobs.forgetPieces(unlisted);
        }
    }
}
