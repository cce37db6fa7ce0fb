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
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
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
            Events events) {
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
            tree.find(caller.owner(), path).ifPresent(deletions::drawMemory);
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
            Folders.checkApart(source, target, changeOptions);
            Deletions.Cleared cleared =
                    deletions.clear(caller, target.holder(), sparing(source, target.holder(), changeOptions));
            Entry entry = whole
                    ? entries.move(source.entry(), target.folder().entry().id(), target.name())
                    : takeOut(caller, source, target);
            Item moved = source.isFolder()
                    ? relabelTree(caller, source, entry, target.path())
                    : relabelFile(caller, source, entry, target.path(), retyped);
            shares.noteMove(caller.owner(), source.path(), moved);
            for (StoredFile spared : cleared.spared()) {
                rehouse(caller, spared, moved);
            }
            if (changeOptions.likeDisk()) {
                entries.keep(source.entry().parent());
                if (!source.isFolder()) {
                    editorSaveDetector.note(source, entry);
                }
            }
            entries.prune(List.of(source.entry().parent()));
            return new ChangeResult(moved, target.holder() != null, cleared.erased());
        });
        fileRemover.finish(change.erased());
        return change;
    }

    /** In a file system, editors save by moving a newer file over the old one. */
    private Deletions.Sparing sparing(Item source, @Nullable Item replaced, ChangeOptions changeOptions) {
        if (source.isFolder() || replaced == null) {
            return Deletions.Sparing.NONE;
        }
        return changeOptions.likeDisk() && editorSaveDetector.isNextVersion(replaced, source)
                ? Deletions.Sparing.SHARED_AND_OLDER
                : Deletions.Sparing.SHARED;
    }

    private Entry takeOut(Caller caller, Item version, Folders.Target target) {
        Entry entry = treeIndexer.withPlacer(
                caller.owner(), placer -> placer.add(target.folder().entry().id(), target.name(), Entry.Kind.OWN));
        entries.assign(version.shownFile().id(), entry);
        return entry;
    }

    private Item relabelTree(Caller caller, Item source, Entry entry, String path) {
        subtrees.extremes(entry).forEach(below -> Names.check(FilePaths.join(path, below)));
        subtrees.forEachVersion(
                entry,
                batch -> files.relabel(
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
                Event.FOLDER_MOVED, Rows.now(), new MovedFolder(caller.owner(), entry.name(), path, source.path())));
        return new Item(entry, path, null);
    }

    private Item relabelFile(Caller caller, Item source, Entry entry, String path, @Nullable StoredFile retyped) {
        StoredFile before = source.shownFile();
        StoredFile after = before.as(
                path,
                retyped != null && retyped.id().equals(before.id()) ? retyped.contentType() : before.contentType());
        String cursor = null;
        do {
            Paging.Page<StoredFile> versions = listing.versions(entry, Paging.of(Integer.MAX_VALUE, cursor));
            files.relabel(
                    caller.owner(),
                    versions.map(version -> version.id().equals(after.id()) ? after : version.at(path))
                            .items());
            cursor = versions.next();
        } while (cursor != null);
        announce(caller, before, after);
        return new Item(entry, path, after);
    }

    /** Keeps a replaced file as an older version. If it is newer or was received, it gets a numbered name instead. */
    private void rehouse(Caller caller, StoredFile spared, Item moved) {
        if (moved.entry().kind() == Entry.Kind.OWN
                && spared.request() == null
                && files.isOlder(spared, moved.shownFile())) {
            entries.assign(spared.id(), moved.entry());
            return;
        }
        Entry own = treeIndexer.withPlacer(
                caller.owner(), placer -> placer.beside(moved.entry(), spared.request() != null));
        entries.assign(spared.id(), own);
        StoredFile renamed = spared.at(FilePaths.join(FilePaths.parentOf(moved.path()), own.name()));
        files.relabel(caller.owner(), List.of(renamed));
        announce(caller, spared, renamed);
    }

    private void announce(Caller caller, StoredFile before, StoredFile after) {
        events.publish(
                new Event(Event.FILE_MOVED, Rows.now(), new MovedFile(after.view(caller.baseUrl()), before.path())));
    }
}
