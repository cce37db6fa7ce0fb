package dev.partwise.files.folder;

import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.TreeIndexer;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Creates folders, and resolves the target of a move or copy. All but {@link #make} run in a transaction. */
@Component
public final class Folders {
    private final Tree tree;
    private final Entries entries;
    private final TreeIndexer treeIndexer;

    Folders(Tree tree, Entries entries, TreeIndexer treeIndexer) {
        this.tree = tree;
        this.entries = entries;
        this.treeIndexer = treeIndexer;
    }

    /**
     * A name in a folder that exists.
     *
     * @param existing the item that has this name now, if any
     */
    public record Target(Item folder, String name, @Nullable Item existing) {
        String path() {
            return FilePaths.join(folder.path(), name);
        }
    }

    /** Creates a folder that stays even when empty. An existing one stays too, and is reported as replaced. */
    public ChangeResult make(String owner, String path, ChangeOptions changeOptions) {
        Names.check(path);
        return tree.write(owner, () -> {
            changeOptions.check().run();
            Optional<Item> there = find(owner, path, changeOptions).filter(Item::isFolder);
            Item folder = there.orElseGet(() -> add(owner, target(owner, path, changeOptions)));
            entries.keep(folder.entry().id());
            if (changeOptions.likeDisk()) {
                entries.keep(folder.entry().parent());
            }
            return new ChangeResult(folder, there.isPresent(), List.of());
        });
    }

    private Optional<Item> find(String owner, String path, ChangeOptions changeOptions) {
        return changeOptions.likeDisk() ? tree.find(owner, path) : tree.findFolder(owner, path);
    }

    Item add(String owner, Target target) {
        if (target.existing() != null) {
            throw Problem.of(
                    409,
                    Problem.quote(target.path()) + " is a file, so a folder cannot have that name. Choose another.");
        }
        return treeIndexer.withAllocator(
                owner,
                allocator -> new Item(
                        allocator.add(
                                target.folder().entry().isTop()
                                        ? allocator.top().id()
                                        : target.folder().entry().id(),
                                target.name(),
                                Entry.Kind.FOLDER),
                        target.path(),
                        null));
    }

    /** Refuses with 409 if a file is in the way, or if a parent is missing and the options forbid creating it. */
    public Target target(String owner, String path, ChangeOptions changeOptions) {
        if (path.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be replaced. Give a path with a name.");
        }
        Item folder = folder(owner, FilePaths.parentOf(path), changeOptions);
        String name = FilePaths.lastSegment(path);
        Item existing = tree.child(folder, name).orElse(null);
        if (existing == null) {
            // An expired file keeps its entry until it is swept.
            entries.named(folder.entry().id(), name).ifPresent(entries::remove);
        }
        return new Target(folder, name, existing);
    }

    private Item folder(String owner, String path, ChangeOptions changeOptions) {
        return find(owner, path, changeOptions).filter(Item::isFolder).orElseGet(() -> {
            if (changeOptions.likeDisk()) {
                throw noFolder(path);
            }
            return add(owner, target(owner, path, changeOptions));
        });
    }

    public static Problem noFolder(String path) {
        return Problem.of(409, "There is no folder " + Problem.quote(path) + ". Create it first.");
    }

    /** Refuses if source and target contain each other, or if the target exists and may not be overwritten. */
    public static void checkTarget(Item source, Target target, ChangeOptions changeOptions) {
        if (target.path().startsWith(source.path() + "/") || source.entry().isTop()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    Problem.quote(source.path()) + " cannot be moved or copied into itself. Choose a path outside it.");
        }
        if (target.existing() != null && !changeOptions.overwrite()) {
            throw Problem.of(
                    409,
                    "There is a " + (target.existing().isFolder() ? "folder" : "file") + " at "
                            + Problem.quote(target.path())
                            + " already. Choose another path, or set overwrite to replace it.");
        }
        if ((source.path() + "/").startsWith(target.path() + "/")) {
            throw ErrorCode.INVALID_REQUEST.problem(Problem.quote(source.path()) + " cannot replace "
                    + Problem.quote(target.path()) + ", which contains it.");
        }
    }
}
