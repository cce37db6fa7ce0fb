package dev.partwise.storage.disk;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.io.BufferPool;
import dev.partwise.storage.blob.BackgroundWrites;
import dev.partwise.storage.blob.BlobWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.Future;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes one file. A long one is synced as it grows, so that little is left to wait for at its end. */
final class DiskBlobWriter extends BlobWriter {
    private static final long SYNC_EVERY = 8 << 20;

    private static final int LARGE = 256 * 1024;
    private static final BufferPool<ByteBuffer> BUFFERS = new BufferPool<>(32, () -> ByteBuffer.allocateDirect(LARGE));

    /** The JDK keeps a native copy of each thread's largest write, and there may be thousands of threads. */
    static final int LARGEST_UNBUFFERED = 32 * 1024;

    /** Files up to this size stay in the page cache, for the gates, thumbnails and downloads that soon follow. */
    private static final long DIRECT_FROM = 32 << 20;

    private final Path path;
    private final FileChannel file;
    private final DataFolder folder;
    private final BackgroundWrites background;
    private @Nullable Future<?> syncing;
    private @Nullable ByteBuffer pooled;
    private @Nullable DirectOutput direct;
    private long position;
    private boolean triedDirect;
    private long written;
    private long syncedTo;
    private boolean closed;

    DiskBlobWriter(Path path, FileChannel file, long position, DataFolder folder, BackgroundWrites background) {
        this.path = path;
        this.position = position;
        this.file = file;
        this.folder = folder;
        this.background = background;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        folder.willWrite(length);
        if (pooled == null && direct == null && written >= LARGE) {
            pooled = BUFFERS.take();
        }
        for (int at = offset, end = offset + length; at < end; ) {
            if (direct != null) {
                direct.write(bytes, at, end - at);
                return;
            }
            int count = Math.min(end - at, pooled == null ? LARGEST_UNBUFFERED : pooled.remaining());
            if (pooled == null) {
                drain(ByteBuffer.wrap(bytes, at, count));
            } else if (!pooled.put(bytes, at, count).hasRemaining()) {
                drain(pooled.flip());
                // Ending each write on a multiple of its size lets the system use large pages.
                pooled.clear().limit(LARGE - (int) (position % LARGE));
                tryDirect();
            }
            at += count;
        }
    }

    private void tryDirect() {
        if (!triedDirect && position >= DIRECT_FROM && position % DirectOutput.ALIGNMENT == 0) {
            triedDirect = true;
            direct = DirectOutput.open(path, file, position, background);
        }
    }

    private void drain(ByteBuffer buffer) throws IOException {
        while (buffer.hasRemaining()) {
            int count = file.write(buffer);
            written += count;
            position += count;
        }
        if (written - syncedTo >= SYNC_EVERY && (syncing == null || syncing.isDone())) {
            // The OS reports a failed write-back only once, so the result of every sync must be checked.
            BackgroundWrites.join(syncing);
            syncing = background.run(() -> file.force(false));
            syncedTo = written;
        }
    }

    @Override
    public void close() throws IOException {
        if (direct != null) {
            direct.finish();
        } else if (pooled != null) {
            drain(pooled.flip());
        }
        releaseBuffers();
        BackgroundWrites.join(syncing);
        closed = true;
        background.finish(String.valueOf(path.getFileName()), () -> {
            try (file) {
                file.force(false);
            }
        });
    }

    @Override
    public void abandon() {
        releaseBuffers();
        if (!closed) {
            IOUtils.closeQuietly(file);
        }
    }

    private void releaseBuffers() {
        if (direct != null) {
            direct.release();
            direct = null;
        }
        if (pooled != null) {
            BUFFERS.release(pooled.clear());
            pooled = null;
        }
    }
}
