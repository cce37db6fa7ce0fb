package dev.partwise.files.catalog;

import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The contents that one download of this node needs. It takes four bytes for each, and so may cover a few others too. */
final class PinnedHashes {
    /** Sorted, or null while it covers everything. */
    private volatile int @Nullable [] prefixes;

    void narrowTo(Collection<String> hashes) {
        prefixes = hashes.stream().mapToInt(PinnedHashes::prefix).sorted().toArray();
    }

    /** Pieces of unfinished uploads have an empty hash, and are never held. */
    boolean covers(String sha256) {
        int[] held = prefixes;
        return !sha256.isEmpty() && (held == null || Arrays.binarySearch(held, prefix(sha256)) >= 0);
    }

    long bytes() {
        int[] held = prefixes;
        return held == null ? 0 : (long) Integer.BYTES * held.length;
    }

    private static int prefix(String sha256) {
        return HexFormat.fromHexDigits(sha256, 0, 8);
    }
}
