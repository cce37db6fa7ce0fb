package dev.partwise.blob;

import dev.partwise.disk.DataFolder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.concurrent.Future;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes one file. A long one is synced as it grows, so that little is left to wait for at its end. */
final class DiskBlobWriter extends BlobWriter {
    private static final long SYNC_EVERY = 32 << 20;

    private final FileChannel file;
    private final String key;
    private final DataFolder folder;
    private final Finishing finishing;
    private @Nullable Future<?> syncing;
    private long unsynced;
    private boolean closed;

    DiskBlobWriter(FileChannel file, String key, DataFolder folder, Finishing finishing) {
        this.file = file;
        this.key = key;
        this.folder = folder;
        this.finishing = finishing;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        folder.willWrite(length);
        ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
        while (buffer.hasRemaining()) {
            file.write(buffer);
        }
        unsynced += length;
        if (unsynced >= SYNC_EVERY && (syncing == null || syncing.isDone())) {
            // The system reports a failed write-back only once, so no sync's outcome may be dropped.
            Finishing.join(syncing);
            syncing = finishing.run(() -> file.force(false));
            unsynced = 0;
        }
    }

    @Override
    public void close() throws IOException {
        Finishing.join(syncing);
        closed = true;
        finishing.finish(key, () -> {
            try (file) {
                file.force(false);
            }
        });
    }

    @Override
    public void abandon() {
        if (!closed) {
            IOUtils.closeQuietly(file);
        }
    }
}
