package dev.partwise.ops.importing;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Tree;
import dev.partwise.ops.maintenance.Batches;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.commit.UploadCommitter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.beans.factory.BeanFactory;

/** Stores the new and changed files of a tree, in uploads of many files each. */
final class TreeImport implements SourceTree.Visitor {
    private static final int MOST_FILES = 500;
    private static final long MOST_BYTES = 256 << 20;

    /** With these, every later file would fail too. */
    private static final Set<ErrorCode> FATAL =
            Set.of(ErrorCode.QUOTA_EXCEEDED, ErrorCode.STORAGE_FULL, ErrorCode.UNAVAILABLE);

    private final Caller caller;
    private final Progress progress;
    private final Batches batches;
    private final Tree tree;
    private final Listing listing;
    private final Folders folders;
    private final StagingArea stagingArea;
    private final UploadCommitter committer;
    private final Limits limits;
    private List<SourceTree.Source> batch = new ArrayList<>();
    private long batchBytes;
    private long unchanged;

    TreeImport(BeanFactory server, Caller caller, Progress progress, Batches batches) {
        this.caller = caller;
        this.progress = progress;
        this.batches = batches;
        this.tree = server.getBean(Tree.class);
        this.listing = server.getBean(Listing.class);
        this.folders = server.getBean(Folders.class);
        this.stagingArea = server.getBean(StagingArea.class);
        this.committer = server.getBean(UploadCommitter.class);
        this.limits = server.getBean(Settings.class).limits();
    }

    @Override
    public void folder(String path, List<SourceTree.Source> files) throws IOException {
        Optional<Item> folder = tree.findFolder(caller.owner(), path);
        Map<String, Item> stored = new HashMap<>();
        if (folder.isPresent()) {
            listing.forEachChild(
                    folder.get(),
                    items -> items.stream()
                            .filter(item -> !item.isFolder())
                            .forEach(item -> stored.put(item.path(), item)));
        } else if (files.isEmpty()) {
            makeFolder(path);
        }
        for (SourceTree.Source source : files) {
            if (stored.containsKey(source.path()) && wasImported(source, stored.get(source.path()))) {
                unchanged++;
                continue;
            }
            batch.add(source);
            batchBytes += source.seen().size();
            if (batch.size() == MOST_FILES || batchBytes >= MOST_BYTES) {
                flush();
            }
        }
    }

    private void makeFolder(String path) {
        try {
            folders.make(caller.owner(), path, ChangeOptions.plain(false));
        } catch (Problem problem) {
            refused("the folder " + Problem.quote(path), problem);
        }
    }

    /** An older version counts too, so that an import does not bury what was saved since. */
    private boolean wasImported(SourceTree.Source source, Item current) {
        Predicate<StoredFile> same =
                file -> file.size() == source.seen().size() && Objects.equals(file.statedTime(), source.time());
        if (same.test(current.shownFile())) {
            return true;
        }
        List<StoredFile> versions =
                listing.versions(current, Paging.of(1000, null)).items();
        if (versions.stream().anyMatch(same)) {
            return true;
        }
        if (current.shownFile().size() != source.seen().size()) {
            return false;
        }
        try (InputStream in = source.open()) {
            return DigestUtils.sha256Hex(in).equals(current.shownFile().sha256());
        } catch (IOException reportedWhenItIsStored) {
            return false;
        }
    }

    /** Returns how many files were there already. */
    long finish() throws IOException {
        flush();
        batches.awaitAll();
        return unchanged;
    }

    private void flush() throws IOException {
        List<SourceTree.Source> full = batch;
        batch = new ArrayList<>();
        batchBytes = 0;
        if (!full.isEmpty()) {
            batches.add(() -> storeOrSplit(full));
        }
    }

    /** An upload is all or nothing, so a refused one is halved until the file at fault stands alone. */
    private void storeOrSplit(List<SourceTree.Source> sources) throws IOException {
        try {
            store(sources);
        } catch (IOException | Problem e) {
            if (e instanceof Problem problem && FATAL.contains(problem.code())) {
                throw problem;
            }
            if (sources.size() == 1) {
                unreadable(sources.get(0).file(), SourceTree.describe(e));
            } else {
                storeOrSplit(sources.subList(0, sources.size() / 2));
                storeOrSplit(sources.subList(sources.size() / 2, sources.size()));
            }
        }
    }

    private void store(List<SourceTree.Source> sources) throws IOException {
        try (Staging staging = stagingArea.open(caller)) {
            FileReceiver receiver = new FileReceiver(staging, new BodyLimits(limits));
            List<BodyFile> files = new ArrayList<>();
            for (SourceTree.Source source : sources) {
                try (InputStream in = source.open()) {
                    BodyFile file = receiver.receive(new MeteredInput(in, progress.counter()), source.path())
                            .named(null, source.path());
                    Instant time = source.time();
                    files.add(time == null ? file : file.modifiedAt(time));
                }
                if (!source.isUnchanged()) {
                    throw new IOException("it has changed while it was being read");
                }
            }
            committer.store(staging, new Body("raw", Map.of(), null, files, List.of()), Ids.clustered(), () -> {});
        }
        sources.forEach(source -> progress.done(null, source.path()));
    }

    private void refused(String what, Problem problem) {
        if (FATAL.contains(problem.code())) {
            throw problem;
        }
        progress.fault("not imported", what + ": " + problem.detail());
    }

    @Override
    public void skipped(Path entry, String cause) {
        System.out.println("skipped: " + quote(entry) + ": " + cause);
    }

    @Override
    public void unreadable(Path entry, String cause) {
        progress.fault("not imported", quote(entry) + ": " + cause);
    }

    private static String quote(Path entry) {
        return Problem.quote(entry.toString(), FilePaths.MAX_LENGTH);
    }
}
