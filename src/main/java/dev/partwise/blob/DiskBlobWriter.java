package dev.partwise.blob;

import dev.partwise.disk.DataFolder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.apache.commons.io.IOUtils;

/** Writes one file, and syncs it as it closes. */
final class DiskBlobWriter extends BlobWriter {
    private final FileChannel file;
    private final DataFolder folder;

    DiskBlobWriter(FileChannel file, DataFolder folder) {
        this.file = file;
        this.folder = folder;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        folder.willWrite(length);
        ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
        while (buffer.hasRemaining()) {
            file.write(buffer);
        }
    }

    @Override
    public void close() throws IOException {
        try (file) {
            file.force(false);
        }
    }

    @Override
    public void abandon() {
        IOUtils.closeQuietly(file);
    }
}
