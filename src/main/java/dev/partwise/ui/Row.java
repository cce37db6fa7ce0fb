package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.text.FilePaths;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A folder or a file as the pages list it.
 *
 * @param file null for a folder
 * @param older whether there is a newer version at that path
 * @param versioned whether it is the current one of several versions
 */
public record Row(String path, @Nullable StoredFile file, Instant modifiedAt, boolean older, boolean versioned) {
    /** The set holds the ids of the entries that have several versions. */
    static Row of(Item item, Set<Long> withVersions) {
        return new Row(
                item.path(),
                item.file(),
                item.modifiedAt(),
                false,
                withVersions.contains(item.entry().id()));
    }

    static Row ofOlder(StoredFile version) {
        return new Row(version.path(), version, version.modifiedAt(), true, false);
    }

    public String name() {
        return FilePaths.lastSegment(path);
    }

    public String folder() {
        return FilePaths.parentOf(path);
    }
}
