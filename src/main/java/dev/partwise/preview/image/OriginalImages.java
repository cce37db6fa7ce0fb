package dev.partwise.preview.image;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.datafolder.DataFolder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Provides a stored file as a local file, because decoders need random access. */
@Component
final class OriginalImages {
    /** The size limit for a file to be resized. */
    static final long MOST_BYTES = 100 << 20;

    private final FileContents contents;
    private final DataFolder folder;

    /** Read-only. Closing it deletes the file if it is a temporary copy. */
    record Local(Path path, boolean copy) implements Closeable {
        @Override
        public void close() throws IOException {
            if (copy) {
                Files.deleteIfExists(path);
            }
        }
    }

    OriginalImages(FileContents contents, DataFolder folder) {
        this.contents = contents;
        this.folder = folder;
    }

    Local open(StoredFile file) throws IOException {
        Optional<Path> stored = contents.localFile(file);
        if (stored.isPresent()) {
            return new Local(stored.get(), false);
        }
        Local copy = new Local(folder.temporaryPath(), true);
        try (InputStream in = contents.open(file)) {
            Files.copy(in, copy.path());
            return copy;
        } catch (IOException | RuntimeException e) {
            copy.close();
            throw e;
        }
    }
}
