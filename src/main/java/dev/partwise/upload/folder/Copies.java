package dev.partwise.upload.folder;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.ChangeResult;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.folder.Overwrites;
import dev.partwise.files.folder.TypeRedetector;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Trash;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.NewFolders;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.commit.CopyCommitter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Copies a file or a folder as a new upload of the account, without older versions. No bytes are copied. */
@Component
public final class Copies {
    private final Database db;
    private final Tree tree;
    private final Subtrees subtrees;
    private final Folders folders;
    private final NewFolders newFolders;
    private final Overwrites overwrites;
    private final Trash trash;
    private final TrashPurger purger;
    private final TypeRedetector types;
    private final CopyCommitter committer;
    private final int maxItems;
    private final DiskView disk;

    Copies(
            Database db,
            Tree tree,
            Subtrees subtrees,
            Folders folders,
            NewFolders newFolders,
            Overwrites overwrites,
            Trash trash,
            TrashPurger purger,
            TypeRedetector types,
            CopyCommitter committer,
            Settings settings,
            DiskView disk) {
        this.disk = disk;
        this.db = db;
        this.tree = tree;
        this.subtrees = subtrees;
        this.folders = folders;
        this.newFolders = newFolders;
        this.overwrites = overwrites;
        this.trash = trash;
        this.purger = purger;
        this.types = types;
        this.committer = committer;
        this.maxItems = settings.limits().parts();
    }

    /**
     * Copies the source as it is at the start of the call. A copy of a file over a file is a save.
     *
     * @param shownPath where the copy goes, as {@link DiskView} shows it
     * @param deep whether to copy a folder's content too
     * @param copied called in the transaction with the new entries, keyed by the entry ids of their originals
     */
    public ChangeResult copy(
            Caller caller,
            Item source,
            String shownPath,
            boolean deep,
            ChangeOptions options,
            Consumer<Map<Long, Entry>> copied)
            throws IOException {
        Names.check(shownPath);
        String path = source.isFolder() ? shownPath : disk.filePath(caller.owner(), shownPath);
        List<Item> below = deep && source.isFolder() ? below(source) : List.of();
        below.forEach(item -> Names.check(FilePaths.join(path, item.path())));
        Consumer<Consumer<Upload>> record = committer.prepare(
                caller,
                source.isFolder()
                        ? below.stream()
                                .filter(item -> !item.isFolder())
                                .map(item -> item.shownFile().at(FilePaths.join(path, item.path())))
                                .toList()
                        : List.of(types.at(source.shownFile(), path)),
                true);
        ChangeResult change = db.write(caller.owner(), () -> {
            options.check().run();
            Folders.Target target = folders.target(caller.owner(), source, shownPath, options);
            Folders.checkTarget(source, target, options);
            if (!target.path().equals(path)) {
                throw FileSaver.nameChanged(shownPath);
            }
            Consumer<StoredFile> saved = makeRoom(caller, source, target.existing());
            if (source.isFolder()) {
                newFolders.create(
                        caller.owner(),
                        Stream.concat(
                                        Stream.of(""),
                                        below.stream().filter(Item::isFolder).map(Item::path))
                                .map(inner -> FilePaths.join(path, inner))
                                .toList());
            }
            record.accept(upload -> saved.accept(upload.files().get(0)));
            Item copy = source.isFolder() ? tree.folder(caller.owner(), path) : tree.file(caller.owner(), path);
            copied.accept(pair(source, below, copy));
            return new ChangeResult(copy, target.existing() != null, null);
        });
        if (change.replaced()) {
            purger.settle(caller.owner());
        }
        return change;
    }

    private Consumer<StoredFile> makeRoom(Caller caller, Item source, @Nullable Item existing) {
        if (existing != null && !existing.isFolder() && !source.isFolder()) {
            return overwrites.saveOver(caller, existing);
        }
        if (existing != null) {
            trash.put(caller, existing, Disposal.DELETED);
        }
        return saved -> {};
    }

    /** Lists everything below a folder: folders first, each after its parent. */
    private List<Item> below(Item folder) {
        Subtrees.Summary all = subtrees.summary(folder.entry());
        Memory.current()
                .reserveAtMost(Math.min(maxItems, all.files() + all.folders())
                        * (3L * Memory.PER_PART + 4L * folder.path().length()));
        List<Item> items = list(folder);
        if (items.size() > maxItems) {
            throw ErrorCode.TOO_MANY_PARTS.problem("One copy can have " + maxItems
                    + " files and folders (partwise.limits.parts). Copy smaller folders.");
        }
        return items;
    }

    private List<Item> list(Item folder) {
        List<Item> items = new ArrayList<>(subtrees.folders(folder.entry(), maxItems + 1));
        items.addAll(subtrees.files(folder.entry(), maxItems + 1 - items.size()));
        return items;
    }

    private Map<Long, Entry> pair(Item source, List<Item> below, Item copy) {
        Function<Item, String> key = item -> item.path() + (item.isFolder() ? "/" : "");
        Map<String, Entry> copies =
                below.isEmpty() ? Map.of() : list(copy).stream().collect(Collectors.toMap(key, Item::entry));
        Map<Long, Entry> pairs = new HashMap<>(Map.of(source.entry().id(), copy.entry()));
        below.forEach(item -> pairs.put(item.entry().id(), requireNonNull(copies.get(key.apply(item)))));
        return pairs;
    }
}
