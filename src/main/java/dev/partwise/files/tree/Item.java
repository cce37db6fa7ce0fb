package dev.partwise.files.tree;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import org.jspecify.annotations.Nullable;

/**
 * An entry as it is shown.
 *
 * @param path made of the entries' names, so it can differ from the file's own
 * @param file the newest version, or null for a folder
 */
public record Item(Entry entry, String path, @Nullable StoredFile file) {
    public boolean isFolder() {
        return entry.isFolder();
    }

    public String name() {
        return entry.name();
    }

    /** For an item that is known to be no folder. */
    public StoredFile shownFile() {
        return requireNonNull(file);
    }
}
