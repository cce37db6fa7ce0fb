package dev.partwise.storage.disk;

import com.sun.nio.file.ExtendedOpenOption;
import dev.partwise.platform.io.BufferPool;
import dev.partwise.storage.blob.BackgroundWrites;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Writes most of a large file with direct I/O, one buffer while the next fills. That avoids allocating page cache for
 * the whole file and copying into it. If the file system refuses, the buffered channel is used.
 */
final class DirectOutput {
    /** Direct I/O needs positions, lengths and buffers aligned to the block size. This covers all usual sizes. */
    static final int ALIGNMENT = 256 * 1024;

    private static final int BUFFER = 4 << 20;
    private static final int IN_FLIGHT = 3;

    /** The JVM's direct memory limit defaults to the heap size. These buffers take at most an eighth of it. */
    private static final BufferPool<List<ByteBuffer>> SETS = new BufferPool<>(
            (int) Math.min(8, Runtime.getRuntime().maxMemory() / 8 / (IN_FLIGHT * BUFFER)),
            () -> Stream.generate(() ->
                            ByteBuffer.allocateDirect(BUFFER + ALIGNMENT - 1).alignedSlice(ALIGNMENT))
                    .limit(IN_FLIGHT)
                    .toList());

    private final FileChannel direct;
    private final FileChannel buffered;
    private final BackgroundWrites background;
    private final List<ByteBuffer> buffers;
    private final Queue<Future<?>> writes = new ArrayDeque<>();
    private volatile boolean refused;
    private int current;
    private long position;

    private DirectOutput(
            FileChannel direct,
            FileChannel buffered,
            long position,
            BackgroundWrites background,
            List<ByteBuffer> buffers) {
        this.direct = direct;
        this.buffered = buffered;
        this.position = position;
        this.background = background;
        this.buffers = buffers;
        buffers.forEach(ByteBuffer::clear);
    }

    /** Null if the file system does not support direct I/O, or other uploads have all the buffers. */
    static @Nullable DirectOutput open(Path path, FileChannel buffered, long position, BackgroundWrites background) {
        List<ByteBuffer> buffers = SETS.take();
        if (buffers == null) {
            return null;
        }
        try {
            FileChannel direct = FileChannel.open(path, StandardOpenOption.WRITE, ExtendedOpenOption.DIRECT);
            return new DirectOutput(direct, buffered, position, background, buffers);
        } catch (IOException | UnsupportedOperationException e) {
            SETS.release(buffers);
            return null;
        }
    }

    void write(byte[] bytes, int offset, int length) throws IOException {
        for (int at = offset, end = offset + length; at < end; ) {
            ByteBuffer buffer = buffers.get(current);
            int count = Math.min(end - at, buffer.remaining());
            at += count;
            if (!buffer.put(bytes, at - count, count).hasRemaining()) {
                long target = position;
                writes.add(background.run(() -> send(buffer.flip(), target)));
                position += BUFFER;
                current = (current + 1) % IN_FLIGHT;
                if (writes.size() == IN_FLIGHT) {
                    BackgroundWrites.join(writes.element());
                    writes.remove();
                }
                buffers.get(current).clear();
            }
        }
    }

    private void send(ByteBuffer buffer, long target) throws IOException {
        if (!refused) {
            try {
                FileRanges.drain(direct, buffer, target);
                return;
            } catch (IOException e) {
                // If the disk itself is failing, the buffered channel reports that too, at the latest when it is
                // synced.
                refused = true;
            }
        }
        FileRanges.drain(buffered, buffer.rewind(), target);
    }

    /** Returns once everything is written. Syncing the buffered channel makes it durable. */
    void finish() throws IOException {
        FileRanges.drain(buffered, buffers.get(current).flip(), position);
        while (!writes.isEmpty()) {
            BackgroundWrites.join(writes.element());
            writes.remove();
        }
    }

    /** Call this exactly once, finished or not. It releases the buffers only when no write is using them. */
    void release() {
        boolean interrupted = Thread.interrupted();
        for (Future<?> write : writes) {
            while (!write.isDone()) {
                BackgroundWrites.joinQuietly(write);
                interrupted |= Thread.interrupted();
            }
        }
        IOUtils.closeQuietly(direct);
        SETS.release(buffers);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
