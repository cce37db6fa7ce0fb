package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.download.SafeNames;
import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the stored files out as a folder tree, one folder for each account. */
final class Export {

    private Export() {}

    static int run(Storage storage, Path destination) throws IOException {
        long now = storage.db().millis();
        Progress progress = new Progress("Exported", "files", storage.catalog().sizeOfLiveFiles(now));
        Map<String, String> owners = new HashMap<>();
        SafeNames names = new SafeNames();
        Files.createDirectories(destination);
        // Own files before received ones, newest first, so that the file served at a path keeps its name.
        for (boolean received : List.of(false, true)) {
            for (long before = Long.MAX_VALUE; before > 0; ) {
                List<BlobCatalog.Use> entries = storage.catalog().liveUsesBefore(before, received, now);
                for (BlobCatalog.Use entry : entries) {
                    String path = owners.computeIfAbsent(
                                    entry.owner(),
                                    id -> storage.accountNotes()
                                            .nameInDatabase(id)
                                            .orElse(id))
                            + "/" + entry.path();
                    progress.done(
                            write(storage, entry, destination, names.next(path), progress), Problem.quote(path, 4096));
                }
                before = entries.isEmpty() ? 0 : entries.get(entries.size() - 1).seq();
            }
        }
        return progress.finish();
    }

    /** Returns the fault, or null. */
    private static @Nullable String write(
            Storage storage, BlobCatalog.Use entry, Path destination, String name, Progress progress)
            throws IOException {
        try {
            Path file = destination.resolve(name);
            Files.createDirectories(requireNonNull(file.getParent()));
            String fault;
            try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW)) {
                fault = CheckedCopy.copy(entry.blob(), storage.blobs(), out, progress);
            }
            if (fault == null) {
                Files.setLastModifiedTime(file, FileTime.from(entry.createdAt()));
                return null;
            }
            Files.delete(file);
            return new FileCatalog(storage.db()).existing(List.of(entry.id())).isEmpty() ? null : fault;
        } catch (InvalidPathException e) {
            return "not a valid name in this locale (run with LC_ALL=C.UTF-8)";
        } catch (FileSystemException e) {
            return "not written ("
                    + requireNonNullElse(e.getReason(), e.getClass().getSimpleName()) + ")";
        }
    }
}
