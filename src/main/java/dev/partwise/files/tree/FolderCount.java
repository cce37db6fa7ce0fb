package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** Counts the folders in a sender's paths. Each costs a database row, but as little as two bytes of a path. */
public final class FolderCount {
    /** The size of a folder's row and index entries, without its name. */
    public static final int BYTES_EACH = 128;

    private FolderCount() {}

    /** Each folder counts once, whether or not it exists already. */
    public static long of(List<StoredFile> files) {
        long count = 0;
        String previous = "";
        // Sorting puts the paths of one folder next to each other.
        for (String path : files.stream().map(StoredFile::sentPath).sorted().toList()) {
            String common = StringUtils.getCommonPrefix(previous, path);
            count += levels(path) - levels(common);
            previous = path;
        }
        return count;
    }

    private static int levels(String path) {
        return Math.min(StringUtils.countMatches(path, '/'), Names.DEEPEST_RECEIVED - 1);
    }
}
