package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.stereotype.Component;

/**
 * The tree as a file system shows it, where a file and a folder cannot have the same name. Such a file is shown with
 * the first number that is free.
 */
@Component
public final class DiskView {
    private final Database db;
    private final Entries entries;
    private final Tree tree;
    private final Listing listing;

    DiskView(Database db, Entries entries, Tree tree, Listing listing) {
        this.listing = listing;
        this.db = db;
        this.entries = entries;
        this.tree = tree;
    }

    /** What is shown at the path. The item has that path, and its file has its own. */
    public Optional<Item> find(String owner, String path) {
        String name = Names.fit(FilePaths.lastSegment(path));
        return tree.findFolder(owner, FilePaths.parentOf(path))
                .flatMap(folder -> path.isEmpty()
                        ? Optional.of(folder)
                        : tree.folderIn(folder, name)
                                .or(() -> tree.fileIn(folder, name))
                                .or(() -> byNumber(folder, name)));
    }

    /** The path in the tree at which a file must be stored to be shown at this one. */
    public String filePath(String owner, String path) {
        return Names.withoutNumber(path).equals(path)
                ? path
                : find(owner, path).map(Item::file).map(StoredFile::path).orElse(path);
    }

    private Optional<Item> byNumber(Item folder, String name) {
        String plain = Names.withoutNumber(name);
        return plain.equals(name) || tree.folderIn(folder, plain).isEmpty()
                ? Optional.empty()
                : tree.fileIn(folder, plain)
                        .map(this::numbered)
                        .filter(file -> file.name().equals(name));
    }

    /** These items of one folder as they are shown. */
    public List<Item> show(List<Item> items) {
        List<Item> files = items.stream().filter(item -> !item.isFolder()).toList();
        if (files.isEmpty()) {
            return items;
        }
        Set<String> taken = db.sql(
                        "select name from entries where parent = :parent and is_file = 0 and name in (:names)")
                .param("parent", files.get(0).entry().parent())
                .param("names", files.stream().map(Item::name).toList())
                .query((row, n) -> row.getString(1))
                .set();
        return items.stream()
                .map(item -> !item.isFolder() && taken.contains(item.name()) ? numbered(item) : item)
                .toList();
    }

    private Item numbered(Item file) {
        long parent = file.entry().parent();
        String folder = FilePaths.parentOf(file.path());
        for (long number = 2; ; number++) {
            String name = Names.numbered(file.name(), number, true);
            if (entries.named(parent, name, false).isEmpty()
                    && entries.named(parent, name, true)
                            .flatMap(entry -> listing.current(entry, name))
                            .isEmpty()) {
                return file.shownAt(FilePaths.join(folder, name));
            }
        }
    }
}
