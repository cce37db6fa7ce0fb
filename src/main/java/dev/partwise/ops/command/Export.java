package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.download.SafeNames;
import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Writes the files out as a folder tree, one folder for each account. What is in the trash is left out. */
final class Export {
    private final Storage storage;
    private final Path destination;
    private final long now;
    private final Progress progress;
    private final Map<String, String> owners = new HashMap<>();
    private final SafeNames names = new SafeNames();

    private Export(Storage storage, Path destination) {
        this.storage = storage;
        this.destination = destination;
        this.now = storage.db().millis();
        this.progress = new Progress("Exported", "files", storage.catalog().sizeOfLiveFiles(now));
    }

    static int run(Storage storage, Path destination) throws IOException {
        Files.createDirectories(destination);
        return new Export(storage, destination).run();
    }

    /** Whatever comes first keeps its name: folders, current files, files named like a folder, and older versions. */
    private int run() throws IOException {
        createFolders();
        List<BlobCatalog.Use> besideFolders = new ArrayList<>();
        for (BlobCatalog.Rank rank : List.of(BlobCatalog.Rank.OWN, BlobCatalog.Rank.RECEIVED)) {
            forEach(rank, file -> {
                if (names.isFolder(path(file.owner(), file.path()))) {
                    besideFolders.add(file);
                } else {
                    export(file);
                }
            });
        }
        for (BlobCatalog.Use file : besideFolders) {
            export(file);
        }
        forEach(BlobCatalog.Rank.OLDER_VERSION, this::export);
        return progress.finish();
    }

    private String path(String owner, String path) {
        return owners.computeIfAbsent(
                        owner, id -> storage.accountNotes().nameInDatabase(id).orElse(id)) + "/" + path;
    }

    private void createFolders() throws IOException {
        for (List<BlobCatalog.Folder> page = storage.catalog().foldersAfter(0);
                !page.isEmpty();
                page = storage.catalog().foldersAfter(page.get(page.size() - 1).id())) {
            for (BlobCatalog.Folder folder : page) {
                String path = path(folder.owner(), folder.path());
                String fault = attempt(() -> {
                    Files.createDirectories(destination.resolve(names.folder(path)));
                    return null;
                });
                if (fault != null) {
                    progress.done(fault, Problem.quote(path + "/", 4096));
                }
            }
        }
    }

    private void forEach(BlobCatalog.Rank rank, IOConsumer<BlobCatalog.Use> action) throws IOException {
        for (List<BlobCatalog.Use> page = storage.catalog().liveUsesBefore(Long.MAX_VALUE, rank, now);
                !page.isEmpty();
                page = storage.catalog()
                        .liveUsesBefore(page.get(page.size() - 1).seq(), rank, now)) {
            for (BlobCatalog.Use file : page) {
                action.accept(file);
            }
        }
    }

    private void export(BlobCatalog.Use file) throws IOException {
        String path = path(file.owner(), file.path());
        progress.done(attempt(() -> write(file, destination.resolve(names.next(path)))), Problem.quote(path, 4096));
    }

    /** Returns the fault, or null. */
    private @Nullable String write(BlobCatalog.Use file, Path target) throws IOException {
        Files.createDirectories(requireNonNull(target.getParent()));
        String fault;
        try (OutputStream out = Files.newOutputStream(target, StandardOpenOption.CREATE_NEW)) {
            fault = CheckedCopy.copy(file.blob(), storage.blobs(), out, progress.counter());
        }
        if (fault == null) {
            Files.setLastModifiedTime(target, FileTime.from(file.modifiedAt()));
            return null;
        }
        Files.delete(target);
        return new FileCatalog(storage.db()).existing(List.of(file.id())).isEmpty() ? null : fault;
    }

    private static @Nullable String attempt(IOSupplier<@Nullable String> step) throws IOException {
        try {
            return step.get();
        } catch (InvalidPathException e) {
            return "not a valid name in this locale (run with LC_ALL=C.UTF-8)";
        } catch (FileSystemException e) {
            return "not written ("
                    + requireNonNullElse(e.getReason(), e.getClass().getSimpleName()) + ")";
        }
    }
}
