package dev.partwise.storage.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IOConsumer;

/** Named texts that a store keeps with its blobs, so that they survive the loss of the database. */
public interface Notes {
    /** Writes atomically, and returns once the note is durable. The name has letters, digits and dashes. */
    void put(String name, IOConsumer<OutputStream> text) throws IOException;

    List<String> names(String prefix) throws IOException;

    /** Throws {@link NoSuchFileException} if there is no such note. */
    InputStream open(String name) throws IOException;

    /** Does nothing if there is no such note. */
    void delete(String name) throws IOException;

    /** Copies the notes with this prefix that the target does not have yet. */
    default void copyTo(Notes target, String prefix) throws IOException {
        Set<String> present = Set.copyOf(target.names(prefix));
        for (String name : names(prefix)) {
            if (!present.contains(name)) {
                try (InputStream in = open(name)) {
                    target.put(name, in::transferTo);
                } catch (NoSuchFileException e) {
                    // Deleted meanwhile.
                }
            }
        }
    }
}
