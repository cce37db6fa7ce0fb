package dev.partwise.platform.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** Copies and hashes a stream. A long stream is hashed on another thread, as long as pooled buffers are free. */
public final class HashingCopy {
    private static final int LARGE = 256 * 1024;

    /** Enough blocks to keep the hasher busy while the reader waits for a CPU. */
    private static final int MAX_QUEUED = 24;

    private static final BufferPool<byte[]> BUFFERS = new BufferPool<>(32, () -> new byte[LARGE]);
    private static final Executor HASHERS = Executors.newCachedThreadPool(Threads.daemons("hash-"));

    private final InputStream in;
    private final OutputStream out;
    private final MessageDigest digest;
    private final Queue<Block> queued = new ConcurrentLinkedQueue<>();
    private final AtomicInteger backlog = new AtomicInteger();
    private final Semaphore slots = new Semaphore(MAX_QUEUED);
    private long total;

    @SuppressWarnings("ArrayRecordComponent")
    private record Block(byte[] bytes, int length) {}

    private HashingCopy(InputStream in, OutputStream out, MessageDigest digest) {
        this.in = in;
        this.out = out;
        this.digest = digest;
    }

    /** Each read is written before the next. Even after a failure, the digest covers exactly the completed writes. */
    public static long copy(InputStream in, OutputStream out, MessageDigest digest, byte[] small) throws IOException {
        HashingCopy copy = new HashingCopy(in, out, digest);
        try {
            for (boolean more = true; more; ) {
                byte[] large = copy.total < LARGE ? null : BUFFERS.take();
                more = large == null ? copy.copyAndHash(small) : copy.copyAndQueue(large);
            }
            return copy.total;
        } finally {
            copy.waitForHasher();
        }
    }

    private int copyBlock(byte[] buffer, int offset) throws IOException {
        int length = in.read(buffer, offset, buffer.length - offset);
        if (length > 0) {
            out.write(buffer, offset, length);
            total += length;
        }
        return length;
    }

    private boolean copyAndHash(byte[] buffer) throws IOException {
        int length = copyBlock(buffer, 0);
        waitForHasher();
        digest.update(buffer, 0, Math.max(0, length));
        return length >= 0;
    }

    private boolean copyAndQueue(byte[] buffer) throws IOException {
        long start = total;
        try {
            while (total - start < LARGE - LookaheadInput.SIZE) {
                if (copyBlock(buffer, (int) (total - start)) < 0) {
                    return false;
                }
            }
            return true;
        } finally {
            slots.acquireUninterruptibly();
            queued.add(new Block(buffer, (int) (total - start)));
            if (backlog.getAndIncrement() == 0) {
                HASHERS.execute(this::hashBacklog);
            }
        }
    }

    private void hashBacklog() {
        do {
            Block block = queued.remove();
            digest.update(block.bytes(), 0, block.length());
            BUFFERS.release(block.bytes());
            slots.release();
        } while (backlog.decrementAndGet() > 0);
    }

    private void waitForHasher() {
        slots.acquireUninterruptibly(MAX_QUEUED);
        slots.release(MAX_QUEUED);
    }
}
