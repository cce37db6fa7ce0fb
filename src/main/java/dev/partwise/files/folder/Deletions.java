package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.removal.FileRemover;
import dev.partwise.files.tree.EditorSaveDetector;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Deletes what is shown at a path: a file with its versions, or a folder with all that is in it. */
@Component
public final class Deletions {
    /** The most files that one transaction deletes. Their rows are in memory until it commits. */
    private static final int AT_ONCE = 10_000;

    private final Tree tree;
    private final Entries entries;
    private final Listing listing;
    private final Subtrees subtrees;
    private final FileRemover fileRemover;
    private final ShareTracker shares;
    private final EditorSaveDetector editorSaveDetector;
    private final FileCatalog catalog;

    Deletions(
            Tree tree,
            Entries entries,
            Listing listing,
            Subtrees subtrees,
            FileRemover fileRemover,
            ShareTracker shares,
            EditorSaveDetector editorSaveDetector,
            FileCatalog catalog) {
        this.editorSaveDetector = editorSaveDetector;
        this.catalog = catalog;
        this.tree = tree;
        this.entries = entries;
        this.listing = listing;
        this.subtrees = subtrees;
        this.fileRemover = fileRemover;
        this.shares = shares;
    }

    /**
     * A very large tree is deleted in several transactions.
     *
     * @param find returns the item or throws, and is called again inside the transaction
     */
    public void delete(Caller caller, Supplier<Item> find, ChangeOptions changeOptions) {
        reserveMemory(find.get());
        ChangeResult step = tree.write(caller.owner(), () -> {
            changeOptions.check().run();
            Item item = find.get();
            return (changeOptions.likeDisk()
                            ? editorSaveDetector.successor(item)
                            : Optional.<EditorSaveDetector.Successor>empty())
                    .map(successor -> endSave(caller, item, successor))
                    .orElseGet(() -> deleteSome(caller, item, changeOptions));
        });
        fileRemover.finish(step.erased());
        while (step.erased().size() == AT_ONCE) {
            Item item = step.item();
            // Stop if the folder was moved meanwhile, since it is no longer at the path to delete.
            step = tree.write(
                    caller.owner(),
                    () -> tree.byId(caller.owner(), item.entry().id())
                            .filter(now -> now.path().equals(item.path()))
                            .map(rest -> deleteSome(caller, rest, changeOptions))
                            .orElse(new ChangeResult(item, false, List.of())));
            fileRemover.finish(step.erased());
        }
    }

    /** Reserves the memory for deleting the item in advance, since the database's writer thread cannot. */
    public void reserveMemory(Item item) {
        if (item.entry().isTop()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The top folder cannot be deleted or replaced. Name a folder or a file in it.");
        }
        Subtrees.Summary all = subtrees.summary(item.entry());
        Memory.current().reserveAtMost(Math.min(AT_ONCE, all.files() + all.versions()) * Memory.PER_PART);
    }

    private ChangeResult deleteSome(Caller caller, Item item, ChangeOptions changeOptions) {
        List<StoredFile> files = someFiles(item);
        if (changeOptions.likeDisk()) {
            entries.keep(item.entry().parent());
        }
        fileRemover.eraseFiles(caller, files);
        if (files.size() < AT_ONCE) {
            entries.remove(item.entry());
            entries.prune(List.of(item.entry().parent()));
        }
        return new ChangeResult(item, false, files);
    }

    /** Deletes an editor's backup copy, and gives the saved file the versions that a plain save would have kept. */
    private ChangeResult endSave(Caller caller, Item backup, EditorSaveDetector.Successor successor) {
        Cleared cleared = clear(caller, backup, KeptVersions.SHARED_AND_OLDER);
        String path = successor.item().path();
        cleared.kept()
                .forEach(file -> entries.assign(file.id(), successor.item().entry()));
        catalog.updatePaths(
                caller.owner(),
                cleared.kept().stream()
                        .map(file -> file.id().equals(backup.shownFile().id())
                                ? file.as(path, successor.oldType())
                                : file.at(path))
                        .toList());
        return new ChangeResult(backup, false, cleared.erased());
    }

    private List<StoredFile> someFiles(Item item) {
        return item.isFolder()
                ? subtrees.versions(item.entry(), AT_ONCE).stream()
                        .map(Item::shownFile)
                        .toList()
                : listing.versions(item.entry(), new Paging(AT_ONCE, Long.MAX_VALUE))
                        .items();
    }

    /** The result of {@link #clear}. The kept versions are newest first, and have no entry yet. */
    public record Cleared(List<StoredFile> erased, List<StoredFile> kept) {}

    /** Which versions survive when a file is replaced: those in an active share, and after a save the older ones. */
    public enum KeptVersions {
        NONE,
        SHARED,
        SHARED_AND_OLDER
    }

    /** In a transaction: deletes the item to free its name. No version inside a folder is kept. */
    public Cleared clear(Caller caller, @Nullable Item item, KeptVersions keptVersions) {
        if (item == null) {
            return new Cleared(List.of(), List.of());
        }
        List<StoredFile> files = someFiles(item);
        if (files.size() == AT_ONCE) {
            throw Problem.of(
                    409,
                    Problem.quote(item.path()) + " has too many files to be replaced in one step. Delete it first.");
        }
        Set<String> kept = new HashSet<>();
        if (!item.isFolder() && keptVersions != KeptVersions.NONE) {
            kept.addAll(shares.namedByLiveShares(files));
            files.stream()
                    .skip(keptVersions == KeptVersions.SHARED ? files.size() : 1)
                    .forEach(older -> kept.add(older.id()));
        }
        List<StoredFile> erased =
                files.stream().filter(file -> !kept.contains(file.id())).toList();
        fileRemover.eraseFiles(caller, erased);
        if (!item.isFolder()) {
            erased.forEach(file -> fileRemover.eraseIfBare(caller.owner(), file.uploadId()));
        }
        entries.remove(item.entry());
        return new Cleared(
                erased, files.stream().filter(file -> kept.contains(file.id())).toList());
    }
}
