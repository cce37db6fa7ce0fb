package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Trash;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.removal.UploadRemover;
import dev.partwise.files.tree.EditorSaveDetector;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Deletes a file, one version, a folder or an upload, each in one transaction. All return the item of the trash, or null if nothing can be restored. */
@Component
public final class Deletions {
    private static final int MOST_REFUNDED = 10;

    private final Database db;
    private final Tree tree;
    private final Entries entries;
    private final FileCatalog files;
    private final UploadCatalog uploads;
    private final Trash trash;
    private final TrashPurger purger;
    private final Overwrites overwrites;
    private final EditorSaveDetector editors;
    private final UploadRemover remover;
    private final StorageLimits storageLimits;

    Deletions(
            Database db,
            Tree tree,
            Entries entries,
            FileCatalog files,
            UploadCatalog uploads,
            Trash trash,
            TrashPurger purger,
            Overwrites overwrites,
            EditorSaveDetector editors,
            UploadRemover remover,
            StorageLimits storageLimits) {
        this.storageLimits = storageLimits;
        this.remover = remover;
        this.db = db;
        this.tree = tree;
        this.entries = entries;
        this.files = files;
        this.uploads = uploads;
        this.trash = trash;
        this.purger = purger;
        this.overwrites = overwrites;
        this.editors = editors;
    }

    /**
     * Deletes a file with its versions, or a folder with all that is in it.
     *
     * @param find returns the item or throws. It runs in the transaction
     */
    public @Nullable TrashItem delete(Caller caller, Supplier<Item> find, Disposal disposal) {
        return write(caller, () -> trash.put(caller, notTop(find.get()), disposal));
    }

    /** The same for a program that uses the tree as a disk. Deleting an editor's backup copy ends its save. */
    public void deleteFromDisk(Caller caller, Supplier<Item> find, Disposal disposal) {
        write(caller, () -> {
            Item item = notTop(find.get());
            if (disposal == Disposal.ERASED) {
                return trash.put(caller, item, disposal);
            }
            EditorSaveDetector.Successor successor =
                    item.isFolder() ? null : editors.successor(item).orElse(null);
            return successor != null
                    ? endSave(caller, item, successor)
                    : trash.put(caller, item, EditorSaveDetector.isScratch(item) ? Disposal.AUTOSAVED : disposal);
        });
    }

    /** The backup gets back its name and type, and then ends as if the new file had been saved over it. */
    private @Nullable TrashItem endSave(Caller caller, Item backup, EditorSaveDetector.Successor successor) {
        Item heir = successor.item();
        files.setType(backup.shownFile(), successor.oldType());
        entries.setAside(backup.entry());
        return overwrites.replace(
                caller,
                new Item(backup.entry(), heir.path(), backup.shownFile().at(heir.path()), backup.version()),
                heir,
                true);
    }

    private static Item notTop(Item item) {
        if (item.entry().isTop()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be deleted. Name a folder or a file in it.");
        }
        return item;
    }

    /** Deletes one version. If it was the current one, the one before it takes its place. */
    public @Nullable TrashItem deleteVersion(Caller caller, String fileId, Disposal disposal) {
        return write(caller, () -> trash.putVersion(caller, tree.version(caller.owner(), fileId), disposal));
    }

    public @Nullable TrashItem deleteUpload(Caller caller, String id, Disposal disposal) {
        // This read reserves the memory, which the database's writer thread cannot do.
        uploads.get(caller.owner(), id);
        return write(caller, () -> trash.putUpload(caller, uploads.get(caller.owner(), id), disposal));
    }

    /**
     * A sender's undo in a shared space. A link gets its room back only for a few uploads at a time, or a stranger could
     * fill the trash through a link that takes one file.
     */
    public void undoIntoTrash(Caller caller, String id, boolean byOwner, Disposal disposal) {
        uploads.get(caller.owner(), id);
        write(caller, () -> {
            if (!byOwner) {
                remover.requireNotTakenOver(caller, id);
            }
            Upload upload = uploads.get(caller.owner(), id);
            if (caller.link() != null && uploads.countInTrash(caller.actorId()) < MOST_REFUNDED) {
                storageLimits.refundLink(upload);
            }
            return trash.putUpload(caller.in(caller.owner(), caller.role()), upload, disposal);
        });
    }

    private @Nullable TrashItem write(Caller caller, Supplier<@Nullable TrashItem> work) {
        Optional<TrashItem> item = db.write(caller.owner(), () -> Optional.ofNullable(work.get()));
        return purger.settle(caller.owner(), item.orElse(null));
    }
}
