package dev.partwise.ops.maintenance;

import dev.partwise.platform.io.Threads;
import dev.partwise.storage.blob.BackgroundWrites;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IORunnable;

/** Runs a command's batches on a few threads. The first failure ends it. */
public final class Batches implements AutoCloseable {
    private final ExecutorService threads;
    private final int mostRunning;
    private final Deque<Future<?>> running = new ArrayDeque<>();

    public Batches(int threadCount) {
        this.threads = Executors.newFixedThreadPool(threadCount, Threads.daemons("batch-"));
        this.mostRunning = 2 * threadCount;
    }

    /** Waits while many are queued. */
    public void add(IORunnable batch) throws IOException {
        awaitAllBut(mostRunning);
        running.add(threads.submit(() -> {
            batch.run();
            return true;
        }));
    }

    public void awaitAll() throws IOException {
        awaitAllBut(0);
    }

    private void awaitAllBut(int left) throws IOException {
        while (running.size() > left) {
            BackgroundWrites.join(running.remove());
        }
    }

    /** Lets the running batches end, since an interrupt would close the files that they share. */
    @Override
    public void close() {
        running.forEach(batch -> batch.cancel(false));
        threads.shutdown();
        try {
            threads.awaitTermination(1, TimeUnit.DAYS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
