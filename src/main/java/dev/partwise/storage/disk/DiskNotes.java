package dev.partwise.storage.disk;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.blob.Notes;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;

/** Stores each note as a file. */
final class DiskNotes implements Notes {
    private final Path folder;

    DiskNotes(Path folder) {
        this.folder = folder;
    }

    @Override
    public synchronized void put(String name, IOConsumer<OutputStream> text) throws IOException {
        Path draft = DataFolder.createDurably(folder).resolve(".new");
        try {
            try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
                text.accept(out);
                // Unlike FileDescriptor.sync, this empties the drive's cache on macOS too.
                out.getChannel().force(true);
            }
            Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
        DataFolder.syncFolder(folder);
    }

    @Override
    public List<String> names(String prefix) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.startsWith(prefix) && !name.startsWith("."))
                    .toList();
        } catch (NoSuchFileException e) {
            return List.of();
        }
    }

    @Override
    public InputStream open(String name) throws IOException {
        return Files.newInputStream(folder.resolve(name));
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(folder.resolve(name));
    }
}
