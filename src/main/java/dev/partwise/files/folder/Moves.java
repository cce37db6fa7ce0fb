package dev.partwise.files.folder;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.removal.FileRemover;
import dev.partwise.files.tree.EditorSaveDetector;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.TreeIndexer;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Moves a file or a folder in one transaction. Files keep their ids, and so their shares and signed URLs. */
@Component
public final class Moves {
    private final Tree tree;
    private final Entries entries;
    private final Listing listing;
    private final Subtrees subtrees;
    private final TreeIndexer treeIndexer;
    private final FileCatalog files;
    private final Folders folders;
    private final Deletions deletions;
    private final TypeRedetector typeRedetector;
    private final FileRemover fileRemover;
    private final EditorSaveDetector editorSaveDetector;
    private final ShareTracker shares;
    private final Events events;
    private final Clock clock;

    /** The data of file.moved. */
    record MovedFile(@JsonUnwrapped StoredFile.View file, String previousPath) {}

    /** The data of folder.moved. */
    record MovedFolder(String accountId, String name, String path, String previousPath) {}

    Moves(
            Tree tree,
            Entries entries,
            Listing listing,
            Subtrees subtrees,
            TreeIndexer treeIndexer,
            FileCatalog files,
            Folders folders,
            Deletions deletions,
            TypeRedetector typeRedetector,
            FileRemover fileRemover,
            EditorSaveDetector editorSaveDetector,
            ShareTracker shares,
            Events events,
            Clock clock) {
        this.clock = clock;
        this.tree = tree;
        this.entries = entries;
        this.listing = listing;
        this.subtrees = subtrees;
        this.treeIndexer = treeIndexer;
        this.files = files;
        this.folders = folders;
        this.deletions = deletions;
        this.typeRedetector = typeRedetector;
        this.fileRemover = fileRemover;
        this.editorSaveDetector = editorSaveDetector;
        this.shares = shares;
        this.events = events;
    }

    /**
     * A file is moved with its older versions. If the item's file is itself an older version, only that one moves.
     *
     * @param find returns the item or throws, and is called again inside the transaction
     */
    public ChangeResult move(Caller caller, Supplier<Item> find, String path, ChangeOptions changeOptions)
            throws IOException {
        Names.check(path);
        Item seen = find.get();
        if (seen.entry().isTop()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be moved. Name a folder or a file in it.");
        }
        StoredFile retyped = seen.isFolder() ? null : typeRedetector.at(seen.shownFile(), path);
        if (changeOptions.overwrite() && !path.isEmpty()) {
            tree.find(caller.owner(), path).ifPresent(deletions::reserveMemory);
        }
        ChangeResult change = tree.write(caller.owner(), () -> {
            changeOptions.check().run();
            Item source = find.get();
            Folders.Target target = folders.target(caller.owner(), path, changeOptions);
            boolean whole = source.isFolder()
                    || listing.versions(source.entry(), Paging.of(1, null))
                            .items()
                            .get(0)
                            .id()
                            .equals(source.shownFile().id());
            if (whole && target.path().equals(source.path())) {
                return new ChangeResult(source, false, List.of());
            }
            Folders.checkTarget(source, target, changeOptions);
            Deletions.Cleared cleared =
                    deletions.clear(caller, target.existing(), keptVersions(source, target.existing(), changeOptions));
            Entry entry = whole
                    ? entries.move(source.entry(), target.folder().entry().id(), target.name())
                    : detachVersion(caller, source, target);
            Item moved = source.isFolder()
                    ? updateTreePaths(caller, source, entry, target.path())
                    : updateFilePaths(caller, source, entry, target.path(), retyped);
            shares.noteMove(caller.owner(), source.path(), moved);
            for (StoredFile kept : cleared.kept()) {
                keepReplaced(caller, kept, moved);
            }
            if (changeOptions.likeDisk()) {
                entries.keep(source.entry().parent());
                if (!source.isFolder()) {
                    editorSaveDetector.note(source, entry);
                }
            }
            entries.prune(List.of(source.entry().parent()));
            return new ChangeResult(moved, target.existing() != null, cleared.erased());
        });
        fileRemover.finish(change.erased());
        return change;
    }

    /** In a file system, editors save by moving a newer file over the old one. */
    private Deletions.KeptVersions keptVersions(Item source, @Nullable Item replaced, ChangeOptions changeOptions) {
        if (source.isFolder() || replaced == null) {
            return Deletions.KeptVersions.NONE;
        }
        return changeOptions.likeDisk() && editorSaveDetector.isNextVersion(replaced, source)
                ? Deletions.KeptVersions.SHARED_AND_OLDER
                : Deletions.KeptVersions.SHARED;
    }

    private Entry detachVersion(Caller caller, Item version, Folders.Target target) {
        Entry entry = treeIndexer.withAllocator(
                caller.owner(),
                allocator -> allocator.add(target.folder().entry().id(), target.name(), Entry.Kind.OWN));
        entries.assign(version.shownFile().id(), entry);
        return entry;
    }

    private Item updateTreePaths(Caller caller, Item source, Entry entry, String path) {
        subtrees.extremePaths(entry).forEach(below -> Names.check(FilePaths.join(path, below)));
        subtrees.forEachVersion(
                entry,
                batch -> files.updatePaths(
                        caller.owner(),
                        batch.stream()
                                .map(version -> {
                                    String folder = FilePaths.join(path, FilePaths.parentOf(version.path()));
                                    Names.check(FilePaths.join(folder, version.name()));
                                    String label =
                                            FilePaths.join(folder, Names.kept(version.entry(), version.shownFile()));
                                    return version.shownFile()
                                            .at(
                                                    label.length() > FilePaths.MAX_LENGTH
                                                            ? FilePaths.join(folder, version.name())
                                                            : label);
                                })
                                .toList()));
        events.publish(new Event(
                Event.FOLDER_MOVED,
                clock.instant(),
                new MovedFolder(caller.owner(), entry.name(), path, source.path())));
        return new Item(entry, path, null);
    }

    private Item updateFilePaths(Caller caller, Item source, Entry entry, String path, @Nullable StoredFile retyped) {
        StoredFile before = source.shownFile();
        StoredFile after = before.as(
                path,
                retyped != null && retyped.id().equals(before.id()) ? retyped.contentType() : before.contentType());
        String cursor = null;
        do {
            Paging.Page<StoredFile> versions = listing.versions(entry, Paging.of(Integer.MAX_VALUE, cursor));
            files.updatePaths(
                    caller.owner(),
                    versions.map(version -> version.id().equals(after.id()) ? after : version.at(path))
                            .items());
            cursor = versions.next();
        } while (cursor != null);
        publishMove(caller, before, after);
        return new Item(entry, path, after);
    }

    /** Keeps a replaced file as an older version. If it is newer or was received, it gets a numbered name instead. */
    private void keepReplaced(Caller caller, StoredFile kept, Item moved) {
        if (moved.entry().kind() == Entry.Kind.OWN
                && kept.request() == null
                && files.isOlder(kept, moved.shownFile())) {
            entries.assign(kept.id(), moved.entry());
            return;
        }
        Entry own = treeIndexer.withAllocator(
                caller.owner(), allocator -> allocator.beside(moved.entry(), kept.request() != null));
        entries.assign(kept.id(), own);
        StoredFile renamed = kept.at(FilePaths.join(FilePaths.parentOf(moved.path()), own.name()));
        files.updatePaths(caller.owner(), List.of(renamed));
        publishMove(caller, kept, renamed);
    }

    private void publishMove(Caller caller, StoredFile before, StoredFile after) {
        events.publish(new Event(
                Event.FILE_MOVED, clock.instant(), new MovedFile(after.view(caller.baseUrl()), before.path())));
    }
}
