package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.text.FilePaths;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A folder or a file as the pages list it.
 *
 * @param path where it is shown, which can differ from a file's own path
 * @param file null for a folder
 * @param older whether there is a newer version at that path
 */
public record Row(String path, @Nullable StoredFile file, Instant createdAt, boolean older) {
    static Row of(Item item) {
        StoredFile file = item.file();
        return file == null ? new Row(item.path(), null, item.entry().createdAt(), false) : of(item, file);
    }

    static Row of(Item item, StoredFile version) {
        return new Row(
                item.path(),
                version,
                version.createdAt(),
                !version.id().equals(item.shownFile().id()));
    }

    public String name() {
        return FilePaths.lastSegment(path);
    }

    public String folder() {
        return FilePaths.parentOf(path);
    }
}
