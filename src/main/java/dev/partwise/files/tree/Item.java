package dev.partwise.files.tree;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.text.FilePaths;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An entry with its path and one of its versions, which is usually the current one.
 *
 * @param file null for a folder
 * @param version the file's number among the entry's versions
 */
public record Item(Entry entry, String path, @Nullable StoredFile file, long version) {
    public static Item folder(Entry entry, String path) {
        return new Item(entry, path, null, 0);
    }

    /** Reads a row with the columns of a file and of its entry. */
    static Item read(ResultSet row, Entry entry, String path) throws SQLException {
        return new Item(entry, path, FileCatalog.file(row, 0).at(path), row.getLong("version"));
    }

    public boolean isFolder() {
        return entry.isFolder();
    }

    public String name() {
        return FilePaths.lastSegment(path);
    }

    /** Call it only if the item is not a folder. */
    public StoredFile shownFile() {
        return requireNonNull(file);
    }

    public Instant modifiedAt() {
        return file == null ? entry.createdAt() : file.modifiedAt();
    }

    /**
     * Whether a newer version was stored and has not been replaced by this one on purpose. If this one is current, the
     * newer one has expired or been deleted. Shares of a folder leave such a file out, since it may be a draft.
     */
    public boolean isSuperseded() {
        return version < entry.history().lastVersion();
    }

    /** The same item as another listing shows it. Its file keeps its path. */
    public Item shownAt(String otherPath) {
        return new Item(entry, otherPath, file, version);
    }
}
