package dev.partwise.storage.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IOConsumer;

/** Named texts that a store keeps beside its blobs, so that they outlive the catalog. */
public interface Notes {
    /** Whole or not at all, and durable when this returns. The name has letters, digits and dashes. */
    void put(String name, IOConsumer<OutputStream> text) throws IOException;

    /** The names that begin so. */
    List<String> names(String prefix) throws IOException;

    /** Throws {@link NoSuchFileException} if there is no such note. */
    InputStream open(String name) throws IOException;

    /** Does nothing if there is none. */
    void delete(String name) throws IOException;

    /** Adds the notes that begin so, and that the target lacks. */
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
