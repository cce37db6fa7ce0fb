package dev.partwise.body;

import static java.util.Objects.requireNonNullElseGet;

import dev.partwise.disk.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * Copies a stream and hashes it. While bytes arrive faster than a small buffer takes them, they go through large pooled
 * ones and are hashed on another thread. A slow upload holds only its small buffer.
 */
public final class HashingCopy {
    private static final int LARGE = 256 * 1024;
    private static final int MOST_BUFFERS = 64;
    private static final int MOST_AHEAD = 8;

    /** Shorter files are done before another thread could help. */
    private static final long WORTH_IT_FROM = 256 * 1024;

    private static final Semaphore ALLOWED = new Semaphore(MOST_BUFFERS);
    private static final Deque<byte[]> IDLE = new ConcurrentLinkedDeque<>();
    private static final Executor HASHERS =
            Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors(), Threads.daemons("hash-"));

    private final MessageDigest digest;
    private final Deque<CompletableFuture<Void>> ahead = new ArrayDeque<>();

    private HashingCopy(MessageDigest digest) {
        this.digest = digest;
    }

    /** Every read is written before the next. However it ends, the digest has seen just the writes that returned. */
    public static long copy(InputStream in, OutputStream out, MessageDigest digest, byte[] small) throws IOException {
        HashingCopy copy = new HashingCopy(digest);
        try {
            long total = 0;
            for (int length = 0; length >= 0; total += Math.max(0, length)) {
                boolean fast = total >= WORTH_IT_FROM && length >= small.length / 4;
                length = fast && ALLOWED.tryAcquire() ? copy.large(in, out) : copy.small(in, out, small);
            }
            return total;
        } finally {
            copy.waitUntilAhead(0);
        }
    }

    private int small(InputStream in, OutputStream out, byte[] buffer) throws IOException {
        int length = in.read(buffer);
        if (length > 0) {
            out.write(buffer, 0, length);
            waitUntilAhead(0);
            digest.update(buffer, 0, length);
        }
        return length;
    }

    private int large(InputStream in, OutputStream out) throws IOException {
        byte[] buffer = requireNonNullElseGet(IDLE.pollFirst(), () -> new byte[LARGE]);
        boolean handedOn = false;
        try {
            int length = in.read(buffer);
            if (length > 0) {
                out.write(buffer, 0, length);
                waitUntilAhead(MOST_AHEAD);
                Runnable hash = () -> {
                    digest.update(buffer, 0, length);
                    giveBack(buffer);
                };
                ahead.add(
                        ahead.isEmpty()
                                ? CompletableFuture.runAsync(hash, HASHERS)
                                : ahead.getLast().thenRunAsync(hash, HASHERS));
                handedOn = true;
            }
            return length;
        } finally {
            if (!handedOn) {
                giveBack(buffer);
            }
        }
    }

    private static void giveBack(byte[] buffer) {
        IDLE.addFirst(buffer);
        ALLOWED.release();
    }

    private void waitUntilAhead(int left) {
        while (ahead.size() > left) {
            ahead.remove().join();
        }
    }
}
