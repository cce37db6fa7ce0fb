package dev.partwise.files.download;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;

/** Something made from a stored file, such as a smaller picture, open at its start. */
public record Rendition(String filename, String contentType, long size, InputStream bytes) implements Closeable {
    /** Called only if the client does not have it already. */
    public interface Source {
        Rendition open() throws IOException;
    }

    @Override
    public void close() throws IOException {
        bytes.close();
    }
}
