package dev.partwise.upload.folder;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.folder.Overwrites;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.commit.UploadRequests;
import dev.partwise.upload.commit.UploadResult;
import dev.partwise.upload.commit.WriteCondition;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores a request's body at a path and replaces the file that is there, like saving to a disk. */
@Component
public final class FileSaver {
    private final Tree tree;
    private final DiskView disk;
    private final Overwrites overwrites;
    private final UploadRequests uploadRequests;
    private final TrashPurger purger;

    FileSaver(Tree tree, DiskView disk, Overwrites overwrites, UploadRequests uploadRequests, TrashPurger purger) {
        this.tree = tree;
        this.disk = disk;
        this.overwrites = overwrites;
        this.uploadRequests = uploadRequests;
        this.purger = purger;
    }

    /** What a request stored, and whether it replaced a file. */
    public record Saved(UploadResult result, boolean replaced) {}

    /**
     * The old file goes to the trash in the new one's commit, unless a live share uses it. Older versions stay.
     *
     * @param shownPath as {@link DiskView} shows it
     * @param source reads one file
     * @param check runs before the body is read and again in the commit
     */
    public Saved put(
            Caller caller, HttpServletRequest request, String shownPath, UploadRequests.Source source, Runnable check)
            throws IOException {
        Names.check(shownPath);
        Replacement replacement = new Replacement(caller, shownPath, check);
        UploadResult result = uploadRequests.take(
                caller,
                request,
                sink -> {
                    Body body = source.read(sink);
                    return body.with(body.fields(), List.of(body.files().get(0).at(replacement.path)));
                },
                replacement);
        if (replacement.old != null) {
            purger.settle(caller.owner());
        }
        return new Saved(result, replacement.old != null);
    }

    static Problem nameChanged(String path) {
        return Problem.of(409, Problem.quote(path) + " has come to mean another file meanwhile. Try again.");
    }

    private final class Replacement implements WriteCondition {
        private final Caller caller;
        private final String shownPath;
        private final String path;
        private final Runnable check;
        private @Nullable Item old;
        private Consumer<StoredFile> saved = file -> {};

        Replacement(Caller caller, String shownPath, Runnable check) {
            this.caller = caller;
            this.shownPath = shownPath;
            this.path = disk.filePath(caller.owner(), shownPath);
            this.check = check;
        }

        @Override
        public long bytesFreed() {
            return tree.findFile(caller.owner(), path)
                    .filter(file -> !overwrites.isShared(caller.owner(), file))
                    .map(file -> file.shownFile().size())
                    .orElse(0L);
        }

        @Override
        public void check() {
            String parent = FilePaths.parentOf(shownPath);
            Item folder = tree.findFolder(caller.owner(), parent).orElseThrow(() -> Folders.noFolder(parent));
            if (shownPath.isEmpty()
                    || tree.folderIn(folder, FilePaths.lastSegment(shownPath)).isPresent()) {
                throw Problem.of(405, Problem.quote(shownPath) + " is a folder. Choose another name for the file.");
            }
            if (!disk.filePath(caller.owner(), shownPath).equals(path)) {
                throw nameChanged(shownPath);
            }
            check.run();
        }

        @Override
        public void makeRoom() {
            old = tree.findFile(caller.owner(), path).orElse(null);
            saved = old == null ? file -> {} : overwrites.saveOver(caller, old);
        }

        @Override
        public void placed(Upload upload) {
            saved.accept(upload.files().get(0));
        }
    }
}
