package dev.partwise.files.folder;

import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.NewFolders;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Creates folders, and resolves the target of a move or copy. All but {@link #make} run in a transaction. */
@Component
public final class Folders {
    private final Database db;
    private final Tree tree;
    private final DiskView disk;
    private final NewFolders newFolders;

    Folders(Database db, Tree tree, DiskView disk, NewFolders newFolders) {
        this.db = db;
        this.tree = tree;
        this.disk = disk;
        this.newFolders = newFolders;
    }

    /**
     * A name in a folder that exists.
     *
     * @param existing the item that is in the way, if any
     */
    public record Target(Item folder, String name, @Nullable Item existing) {
        public String path() {
            return FilePaths.join(folder.path(), name);
        }
    }

    /** Creates a folder. One that exists is reported as replaced, and from now on stays even if expiry empties it. */
    public ChangeResult make(String owner, String path, ChangeOptions options) {
        Names.check(path);
        return db.write(owner, () -> {
            options.check().run();
            boolean exists = tree.findFolder(owner, path).isPresent();
            requireParent(owner, path, options);
            newFolders.create(owner, List.of(path));
            return new ChangeResult(tree.folder(owner, path), exists, null);
        });
    }

    private void requireParent(String owner, String path, ChangeOptions options) {
        String parent = FilePaths.parentOf(path);
        if (options.likeDisk() && tree.findFolder(owner, parent).isEmpty()) {
            throw noFolder(parent);
        }
    }

    /** Where the source would be at that path. Refuses with 409 if a parent is missing and may not be created. */
    public Target target(String owner, Item source, String path, ChangeOptions options) {
        if (path.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be replaced. Give a path with a name.");
        }
        requireParent(owner, path, options);
        newFolders.create(owner, List.of(FilePaths.parentOf(path)));
        Item folder = tree.folder(owner, FilePaths.parentOf(path));
        String name = FilePaths.lastSegment(path);
        Item sameKind = (source.isFolder() ? tree.folderIn(folder, name) : tree.fileIn(folder, name)).orElse(null);
        if (sameKind == null && !source.isFolder()) {
            newFolders.freeName(folder, name);
        }
        Item existing = options.likeDisk() ? disk.find(owner, path).orElse(null) : sameKind;
        if (existing == null || existing.isFolder() == source.isFolder()) {
            return new Target(folder, existing == null ? name : existing.entry().name(), existing);
        }
        if (sameKind != null && sameKind.entry().id() != source.entry().id()) {
            throw Problem.of(409, "Both a folder and a file are at " + Problem.quote(path) + ". Choose another name.");
        }
        return new Target(folder, name, existing);
    }

    public static Problem noFolder(String path) {
        return Problem.of(409, "There is no folder " + Problem.quote(path) + ". Create it first.");
    }

    /** Refuses if source and target contain each other, or if the target exists and may not be overwritten. */
    public static void checkTarget(Item source, Target target, ChangeOptions options) {
        if (source.entry().isTop() || (source.isFolder() && target.path().startsWith(source.path() + "/"))) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    Problem.quote(source.path()) + " cannot be moved or copied into itself. Choose a path outside it.");
        }
        checkOverwrite(target, options);
        Item existing = target.existing();
        if (existing != null
                && (existing.entry().id() == source.entry().id()
                        || (existing.isFolder() && source.path().startsWith(target.path() + "/")))) {
            throw ErrorCode.INVALID_REQUEST.problem(Problem.quote(source.path()) + " cannot replace "
                    + Problem.quote(target.path()) + ", which contains it.");
        }
    }

    static void checkOverwrite(Target target, ChangeOptions options) {
        Item existing = target.existing();
        if (existing != null && !options.overwrite()) {
            throw Problem.of(
                    409,
                    "There is a " + (existing.isFolder() ? "folder" : "file") + " at " + Problem.quote(target.path())
                            + " already. Choose another path, or set overwrite to replace it.");
        }
    }
}
