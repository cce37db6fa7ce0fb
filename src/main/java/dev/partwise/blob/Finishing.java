package dev.partwise.blob;

import dev.partwise.disk.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Finishes blobs beside the request that goes on to its next file, a bounded number at a time. */
final class Finishing implements AutoCloseable {
    interface Work {
        void run() throws IOException;
    }

    private final ExecutorService threads;
    private final Semaphore slots;
    private final Map<String, Future<?>> pending = new ConcurrentHashMap<>();

    Finishing(String name, int atOnce) {
        this.threads = Executors.newCachedThreadPool(Threads.daemons(name));
        this.slots = new Semaphore(atOnce);
    }

    /** Waits for a free slot, which bounds the files that are open. */
    Future<?> run(Work work) {
        slots.acquireUninterruptibly();
        return threads.submit(() -> {
            try {
                work.run();
                return true;
            } finally {
                slots.release();
            }
        });
    }

    /** Starts the last work on a blob. */
    void finish(String key, Work work) {
        pending.put(key, run(work));
    }

    /** Throws what the work on any of these blobs threw. */
    void await(List<String> keys) throws IOException {
        for (String key : keys) {
            join(pending.remove(key));
        }
    }

    /** Waits for the work on a blob that is about to be removed, however it ends. */
    void forget(String key) {
        joinQuietly(pending.remove(key));
    }

    static void join(@Nullable Future<?> work) throws IOException {
        try {
            if (work != null) {
                work.get();
            }
        } catch (ExecutionException e) {
            throw new IOException("A blob could not be stored", e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    static void joinQuietly(@Nullable Future<?> work) {
        try {
            join(work);
        } catch (IOException e) {
            // The bytes are not wanted any more.
        }
    }

    @Override
    public void close() {
        threads.shutdown();
        try {
            if (!threads.awaitTermination(10, TimeUnit.SECONDS)) {
                threads.shutdownNow();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
