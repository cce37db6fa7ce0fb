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
 * Writes the bulk of a large file past the page cache, one buffer while the next fills. That spares finding and copying
 * into as much memory as the file is long. What the file system refuses goes through the ordinary channel.
 */
final class DirectOutput {
    /** Places, lengths and buffers have to be multiples of the file system's block, and this is of all usual ones. */
    static final int ALIGNMENT = 256 * 1024;

    private static final int BUFFER = 4 << 20;
    private static final int IN_FLIGHT = 3;

    /** Java allows as much memory outside the heap as in it, and these take at most an eighth of that. */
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

    /** Null if the file system has no such writes, or other uploads have all the buffers. */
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
                // If it is the disk that fails, the other way says so too, at the latest in its sync.
                refused = true;
            }
        }
        FileRanges.drain(buffered, buffer.rewind(), target);
    }

    /** Returns once all is written. The ordinary channel's sync covers it. */
    void finish() throws IOException {
        FileRanges.drain(buffered, buffers.get(current).flip(), position);
        while (!writes.isEmpty()) {
            BackgroundWrites.join(writes.element());
            writes.remove();
        }
    }

    /** Once, whether finished or not. The buffers are handed on only when no write uses them. */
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
