package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Trash;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.EditorSaveDetector;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.Versions;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Moves a file or a folder in one transaction. Files keep their ids, and so their shares and signed URLs. */
@Component
public final class Moves {
    private final Database db;
    private final Tree tree;
    private final Entries entries;
    private final Versions versions;
    private final Subtrees subtrees;
    private final FileCatalog files;
    private final Folders folders;
    private final Overwrites overwrites;
    private final Trash trash;
    private final TrashPurger purger;
    private final TypeRedetector types;
    private final EditorSaveDetector editors;
    private final ShareTracker shares;
    private final MoveEvents events;
    private final SpaceTransfers transfers;

    Moves(
            Database db,
            Tree tree,
            Entries entries,
            Versions versions,
            Subtrees subtrees,
            FileCatalog files,
            Folders folders,
            Overwrites overwrites,
            Trash trash,
            TrashPurger purger,
            TypeRedetector types,
            EditorSaveDetector editors,
            ShareTracker shares,
            MoveEvents events,
            SpaceTransfers transfers) {
        this.transfers = transfers;
        this.events = events;
        this.db = db;
        this.tree = tree;
        this.entries = entries;
        this.versions = versions;
        this.subtrees = subtrees;
        this.files = files;
        this.folders = folders;
        this.overwrites = overwrites;
        this.trash = trash;
        this.purger = purger;
        this.types = types;
        this.editors = editors;
        this.shares = shares;
    }

    /** A move within the caller's space. */
    public ChangeResult move(Caller caller, Supplier<Item> find, String path, ChangeOptions options)
            throws IOException {
        return move(caller, find, caller, path, options);
    }

    /**
     * A file is moved with its older versions. If the item's file is itself an older version, only that one moves.
     *
     * @param find returns the item or throws, and is called again inside the transaction
     * @param to the same caller in the space that the item goes to
     */
    public ChangeResult move(Caller from, Supplier<Item> find, Caller to, String path, ChangeOptions options)
            throws IOException {
        Names.check(path);
        Item seen = find.get();
        if (seen.entry().isTop()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be moved. Name a folder or a file in it.");
        }
        StoredFile retyped = seen.isFolder() ? null : types.at(seen.shownFile(), path);
        boolean across = !from.owner().equals(to.owner());
        ChangeResult change = db.write(from.owner(), to.owner(), () -> {
            options.check().run();
            Item source = find.get();
            Folders.Target target = folders.target(to.owner(), source, path, options);
            boolean whole = source.isFolder()
                    || tree.of(source.shownFile()).orElseThrow().version() == source.version();
            if (across) {
                Folders.checkOverwrite(target, options);
                source = transfers.take(from, source, whole, to);
            } else if (whole && path.equals(source.path())) {
                return new ChangeResult(source, false, null);
            } else {
                Folders.checkTarget(source, target, options);
            }
            files.noteRemoval(to.owner());
            ChangeResult moved = source.isFolder()
                    ? moveFolder(to, source, target)
                    : moveFile(to, source, whole || across, target, retyped, options);
            shares.noteMove(to.owner(), across ? "" : source.path(), moved.item());
            events.publish(from, source.path(), to, moved.item());
            return moved;
        });
        return change.replaced()
                ? new ChangeResult(change.item(), true, purger.settle(to.owner(), change.trashed()))
                : change;
    }

    private ChangeResult moveFolder(Caller caller, Item source, Folders.Target target) {
        String path = target.path();
        if (path.length() > source.path().length()
                || Names.of(path, false).size() > Names.of(source.path(), false).size()) {
            subtrees.checkFits(source.entry(), path);
        }
        TrashItem trashed = target.existing() == null ? null : trash.put(caller, target.existing(), Disposal.DELETED);
        Item moved =
                Item.folder(entries.move(source.entry(), target.folder().entry().id(), target.name()), path);
        entries.keep(moved.entry());
        return new ChangeResult(moved, trashed != null, trashed);
    }

    private ChangeResult moveFile(
            Caller caller,
            Item source,
            boolean whole,
            Folders.Target target,
            @Nullable StoredFile retyped,
            ChangeOptions options) {
        Item old = target.existing();
        StoredFile before = source.shownFile();
        if (old != null) {
            entries.setAside(old.entry());
        }
        long folder = target.folder().entry().id();
        Entry entry = whole
                ? entries.move(source.entry(), folder, target.name())
                : versions.separate(caller.owner(), before, folder, target.name());
        if (retyped != null && retyped.id().equals(before.id())) {
            files.setType(before, retyped.contentType());
        }
        Item moved = tree.version(caller.owner(), before.id());
        if (options.likeDisk()) {
            editors.note(source, entry);
        }
        TrashItem trashed = null;
        if (old != null) {
            // In a file system, editors save by moving a newer file over the old one.
            trashed = old.isFolder()
                    ? trash.put(caller, old, Disposal.DELETED)
                    : overwrites.replace(caller, old, moved, options.likeDisk() && editors.isNextVersion(old, moved));
        }
        return new ChangeResult(moved, old != null, trashed);
    }
}
