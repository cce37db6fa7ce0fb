package dev.partwise.files.catalog;

import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The hashes that one download has pinned. It keeps four bytes of each, and so may match a few others too. */
final class PinnedHashes {
    /** Sorted, or null while it covers everything. */
    private volatile int @Nullable [] prefixes;

    void narrowTo(Collection<String> hashes) {
        prefixes = hashes.stream().mapToInt(PinnedHashes::prefix).sorted().toArray();
    }

    /** Segments of unfinished uploads have an empty hash, and are never pinned. */
    boolean covers(String sha256) {
        int[] pinned = prefixes;
        return !sha256.isEmpty() && (pinned == null || Arrays.binarySearch(pinned, prefix(sha256)) >= 0);
    }

    long bytes() {
        int[] pinned = prefixes;
        return pinned == null ? 0 : (long) Integer.BYTES * pinned.length;
    }

    private static int prefix(String sha256) {
        return HexFormat.fromHexDigits(sha256, 0, 8);
    }
}
