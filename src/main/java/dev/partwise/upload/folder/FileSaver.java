package dev.partwise.upload.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.removal.FileRemover;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.TreeIndexer;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.commit.UploadRequests;
import dev.partwise.upload.commit.UploadResult;
import dev.partwise.upload.commit.WriteCondition;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Stores a request's body at a path and replaces the file that is there, like saving to a disk. */
@Component
public final class FileSaver {
    private final Database db;
    private final Tree tree;
    private final FileCatalog files;
    private final Entries entries;
    private final Folders folders;
    private final TreeIndexer treeIndexer;
    private final ShareTracker shares;

    private final UploadRequests uploadRequests;
    private final FileRemover fileRemover;

    FileSaver(
            Database db,
            Tree tree,
            FileCatalog files,
            Entries entries,
            Folders folders,
            TreeIndexer treeIndexer,
            ShareTracker shares,
            UploadRequests uploadRequests,
            FileRemover fileRemover) {
        this.db = db;
        this.tree = tree;
        this.files = files;
        this.entries = entries;
        this.folders = folders;
        this.treeIndexer = treeIndexer;
        this.shares = shares;

        this.uploadRequests = uploadRequests;
        this.fileRemover = fileRemover;
    }

    /** What a request stored, and whether it replaced a file. */
    public record Saved(UploadResult result, boolean replaced) {}

    /**
     * Deletes the old file in the new one's commit, unless a live share uses it. Older versions and the entry stay.
     *
     * @param source reads one file with that path
     * @param check runs before the body is read and again in the commit
     */
    public Saved put(
            Caller caller, HttpServletRequest request, String path, UploadRequests.Source source, Runnable check)
            throws IOException {
        Names.check(path);
        Replacement replacement = new Replacement(caller, path, check);
        UploadResult result = uploadRequests.take(caller, request, source, replacement);
        fileRemover.finish(replacement.erased);
        return new Saved(result, replacement.replaced);
    }

    private final class Replacement implements WriteCondition {
        private final Caller caller;
        private final String path;
        private final Runnable check;
        private List<StoredFile> erased = List.of();
        private boolean replaced;

        Replacement(Caller caller, String path, Runnable check) {
            this.caller = caller;
            this.path = path;
            this.check = check;
        }

        @Override
        public long bytesFreed() {
            return tree.find(caller.owner(), path)
                    .filter(item -> !item.isFolder() && !isShared(item))
                    .map(item -> item.shownFile().size())
                    .orElse(0L);
        }

        @Override
        public void check() {
            Item folder = tree.find(caller.owner(), FilePaths.parentOf(path))
                    .filter(Item::isFolder)
                    .orElseThrow(() -> Folders.noFolder(FilePaths.parentOf(path)));
            if (path.isEmpty()
                    || tree.child(folder, FilePaths.lastSegment(path))
                            .filter(Item::isFolder)
                            .isPresent()) {
                throw Problem.of(405, Problem.quote(path) + " is a folder. Choose another name for the file.");
            }
            check.run();
        }

        @Override
        public void makeRoom() {
            Folders.Target target = folders.target(caller.owner(), path, new ChangeOptions(true, true, check));
            Item old = target.existing();
            entries.keep(target.folder().entry().id());
            replaced = old != null;
            if (old == null) {
                // Without an entry of its own, it could become a version of a file that had this name and was numbered.
                treeIndexer.withAllocator(
                        caller.owner(),
                        names -> names.add(
                                target.folder().entry().isTop()
                                        ? names.top().id()
                                        : target.folder().entry().id(),
                                target.name(),
                                Entry.Kind.OWN));
            }
            erased = old == null || isShared(old) ? List.of() : List.of(old.shownFile());
            if (old != null && !erased.isEmpty()) {
                entries.handOver(old.entry(), old.shownFile());
                fileRemover.eraseFiles(caller, erased);
                fileRemover.eraseIfBare(caller.owner(), old.shownFile().uploadId());
            }
            // Indexes the new file in this transaction, so that no entry is committed without a file.
            db.gather("tree", caller.owner(), owners -> Set.copyOf(owners).forEach(tree::refresh));
            db.gather("tree dates", this, all -> all.forEach(Replacement::recordSameSecondChange));
        }

        /** HTTP dates have whole seconds, so a cached copy of the old file could be mistaken for the new one. */
        private void recordSameSecondChange() {
            for (StoredFile old : erased) {
                tree.find(caller.owner(), path)
                        .map(Item::file)
                        .filter(file -> file.createdAt().getEpochSecond()
                                <= old.createdAt().getEpochSecond())
                        .ifPresent(file -> files.noteChange(caller.owner(), List.of(file)));
            }
        }

        private boolean isShared(Item file) {
            return !shares.namedByLiveShares(List.of(file.shownFile())).isEmpty()
                    || shares.isAwaited(caller.owner(), file);
        }
    }
}
