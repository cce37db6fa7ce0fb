package dev.partwise.protocol.api;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpoolFile;
import dev.partwise.upload.body.FileSink;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Holds the files of one request back to back in a temporary file, which is gone when it closes or the process dies. */
final class Spool implements FileSink, Closeable {
    private final DataFolder folder;
    private final SpoolFile file;

    Spool(DataFolder folder) throws IOException {
        this.folder = folder;
        this.file = new SpoolFile(folder);
    }

    @Override
    public void expect(long bytes) {
        folder.checkSpace(bytes);
    }

    @Override
    public OutputStream nextFile() {
        return file.output();
    }

    /** Reads all files from the start. Call once, when all are written. */
    InputStream read() throws IOException {
        return file.read();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
