package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;

/** Finds folders and files by their paths in the folder tree. It sees everything that was committed before. */
@Component
public final class Tree {
    private final Database db;
    private final Entries entries;
    private final TreeIndexer treeIndexer;
    private final Listing listing;

    Tree(Database db, Entries entries, TreeIndexer treeIndexer, Listing listing) {
        this.db = db;
        this.entries = entries;
        this.treeIndexer = treeIndexer;
        this.listing = listing;
    }

    /** Runs a {@linkplain Database#write transaction} that begins with the account's tree up to date. */
    public <T> T write(String owner, Supplier<T> work) {
        treeIndexer.catchUp(owner);
        return db.write(owner, () -> {
            treeIndexer.finish(owner);
            return work.get();
        });
    }

    /** Brings the tree up to date, inside or outside a transaction. */
    public void refresh(String owner) {
        if (db.isWriting()) {
            treeIndexer.finish(owner);
        } else {
            treeIndexer.catchUp(owner);
        }
    }

    /** The item at exactly this path. The empty path is the top folder. */
    public Optional<Item> find(String owner, String path) {
        return walk(owner, path, (parent, name, last) -> entries.named(parent, name));
    }

    /** As {@link #find}, but a folder whose name got a number is also found under its original name. */
    public Optional<Item> findFolder(String owner, String path) {
        return walk(owner, path, (parent, name, last) -> byNameOrOriginal(parent, name, Entry.Kind.FOLDER));
    }

    /** As {@link #findFolder}, for a file. Only the account's own files are found under their original names. */
    public Optional<Item> findFile(String owner, String path) {
        return walk(
                        owner,
                        path,
                        (parent, name, last) ->
                                byNameOrOriginal(parent, name, last ? Entry.Kind.OWN : Entry.Kind.FOLDER))
                .filter(item -> !item.isFolder());
    }

    public Item folder(String owner, String path) {
        return findFolder(owner, path)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no folder " + Problem.quote(path) + "."));
    }

    /** The item with that name in the folder. */
    public Optional<Item> child(Item folder, String name) {
        return name.indexOf('\0') >= 0
                ? Optional.empty()
                : entries.named(folder.entry().id(), name)
                        .flatMap(entry -> listing.show(entry, FilePaths.join(folder.path(), name)));
    }

    private Optional<Entry> byNameOrOriginal(long parent, String name, Entry.Kind kind) {
        return entries.named(parent, name)
                .filter(entry -> entry.isFolder() == (kind == Entry.Kind.FOLDER))
                .or(() -> entries.numbered(parent, name, kind));
    }

    private interface Step {
        Optional<Entry> next(long parent, String name, boolean last);
    }

    private Optional<Item> walk(String owner, String path, Step step) {
        refresh(owner);
        Entry entry = entries.top(owner);
        String shown = "";
        List<String> names = Names.of(path, Names.DEEPEST);
        for (int i = 0; i < names.size(); i++) {
            entry = step.next(entry.id(), names.get(i), i == names.size() - 1).orElse(null);
            if (entry == null) {
                return Optional.empty();
            }
            shown = FilePaths.join(shown, entry.name());
        }
        return listing.show(entry, shown);
    }

    /** The item of which the account's file is a version. Empty if it has been deleted meanwhile. */
    public Optional<Item> of(String owner, StoredFile file) {
        refresh(owner);
        return entries.ofFile(file.id()).flatMap(this::locate);
    }

    /** The item for the account's entry, at its current path. */
    public Optional<Item> byId(String owner, long id) {
        refresh(owner);
        return entries.byId(id).flatMap(this::locate);
    }

    private Optional<Item> locate(Entry entry) {
        List<Entry> line = entries.ancestry(entry);
        return line.isEmpty()
                ? Optional.empty()
                : listing.show(entry, line.stream().map(Entry::name).collect(Collectors.joining("/")));
    }
}
