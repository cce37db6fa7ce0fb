package dev.partwise.files.tree;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import org.springframework.stereotype.Component;

/** Creates folders that no file brings with it. */
@Component
public final class NewFolders {
    private final Database db;
    private final Entries entries;

    NewFolders(Database db, Entries entries) {
        this.db = db;
        this.entries = entries;
    }

    /** In a transaction: creates those of these folders, and of their parents, that do not exist yet. */
    public void create(String owner, List<String> paths) {
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            paths.forEach(path -> allocator.folder(Names.of(path, false), Entry.Kind.FOLDER, db.now()));
        }
    }

    /** In a transaction: creates the folder unless it exists, with parents that are only implied. */
    public void createBelowImplied(String owner, String path) {
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            allocator.folder(Names.of(FilePaths.parentOf(path), false), Entry.Kind.IMPLIED_FOLDER, db.now());
            allocator.folder(Names.of(path, false), Entry.Kind.FOLDER, db.now());
        }
    }

    /** In a transaction: frees a name that only an expired file holds, so that an entry can move there. */
    public void freeName(Item folder, String name) {
        entries.named(folder.entry().id(), name, true).ifPresent(entries::vacate);
    }
}
