package dev.partwise.files.download;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;

/** An open stream of something derived from a stored file, such as a thumbnail. */
public record Rendition(String filename, String contentType, long size, InputStream bytes) implements Closeable {
    @Override
    public void close() throws IOException {
        bytes.close();
    }
}
