package dev.partwise.ops.backup;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.datafolder.DataFolder;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** Lists and syncs the entries of folders. */
final class FolderEntries {
    private FolderEntries() {}

    /** Those whose names do not match the pattern. A missing folder has none. */
    static List<Path> except(Path folder, String names) throws IOException {
        if (!Files.exists(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !String.valueOf(entry.getFileName()).matches(names))
                    .toList();
        }
    }

    /** Makes the renames durable with which a closed blob store has settled its blobs. */
    static void syncStore(DataFolder store) throws IOException {
        for (Path folder : except(store.resolve("blobs"), "")) {
            DataFolder.syncFolder(folder);
        }
        DataFolder.syncFolder(store.resolve("incoming"));
    }

    /** Gives a finished file its name, durably. */
    static void publish(Path file, Path name) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(file, name, StandardCopyOption.ATOMIC_MOVE);
        DataFolder.syncFolder(requireNonNull(name.getParent()));
    }
}
