package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.text.FilePaths;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A folder or a file as the pages list it.
 *
 * @param file null for a folder
 * @param older whether there is a newer version at that path
 * @param versioned whether it is the current one of several versions
 * @param expiresAt null if it stays
 */
public record Row(
        String path,
        @Nullable StoredFile file,
        Instant modifiedAt,
        boolean older,
        boolean versioned,
        @Nullable Instant expiresAt) {
    /** The set holds the ids of the entries that have several versions. */
    static Row of(Item item, Set<Long> withVersions) {
        return new Row(
                item.path(),
                item.file(),
                item.modifiedAt(),
                false,
                withVersions.contains(item.entry().id()),
                null);
    }

    static Row ofOlder(StoredFile version) {
        return new Row(version.path(), version, version.modifiedAt(), true, false, null);
    }

    /** The map has times by file id. */
    Row withExpiry(Map<String, Instant> expiries) {
        return file == null ? this : new Row(path, file, modifiedAt, older, versioned, expiries.get(file.id()));
    }

    public String name() {
        return FilePaths.lastSegment(path);
    }

    public String folder() {
        return FilePaths.parentOf(path);
    }
}
