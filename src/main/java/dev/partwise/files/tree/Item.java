package dev.partwise.files.tree;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import org.jspecify.annotations.Nullable;

/**
 * An entry with its path and its current file.
 *
 * @param path built from the entries' names, so it can differ from the file's own
 * @param file the newest version, or null for a folder
 */
public record Item(Entry entry, String path, @Nullable StoredFile file) {
    public boolean isFolder() {
        return entry.isFolder();
    }

    public String name() {
        return entry.name();
    }

    /** Call it only if the item is not a folder. */
    public StoredFile shownFile() {
        return requireNonNull(file);
    }
}
