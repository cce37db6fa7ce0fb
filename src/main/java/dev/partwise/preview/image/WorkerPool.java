package dev.partwise.preview.image;

import dev.partwise.platform.error.Problem;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IOSupplier;

/** A few workers, which start when they are needed and end when they have been idle for a while. */
final class WorkerPool implements AutoCloseable {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(30);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

    private final Semaphore turns;
    private final Duration longestIdle;
    private final IOSupplier<Worker> starter;

    /** The latest first, so that few are used and stay warm. */
    private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();

    private volatile boolean closed;

    private record Idle(Worker worker, long since) {}

    WorkerPool(int size, Duration longestIdle, IOSupplier<Worker> starter) {
        this.turns = new Semaphore(size, true);
        this.longestIdle = longestIdle;
        this.starter = starter;
    }

    /** The input is opened only once a worker is free. */
    Picture run(Job job, IOSupplier<InputStream> source, int size) throws IOException {
        awaitTurn();
        try (InputStream input = source.get()) {
            Worker worker = take();
            try {
                return worker.run(job, input, size, TIME_LIMIT);
            } finally {
                idle.push(new Idle(worker, System.nanoTime()));
                if (closed) {
                    close();
                }
            }
        } finally {
            turns.release();
        }
    }

    private Worker take() throws IOException {
        for (Idle next = idle.poll(); next != null; next = idle.poll()) {
            if (next.worker().isAlive()) {
                return next.worker();
            }
        }
        return starter.get();
    }

    private void awaitTurn() {
        try {
            if (!turns.tryAcquire(LONGEST_WAIT.toSeconds(), TimeUnit.SECONDS)) {
                throw Problem.unavailable("Many other pictures are waiting to be made.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Problem.unavailable("The server is stopping.");
        }
    }

    void endIdle() {
        for (Idle one : idle) {
            if ((closed || System.nanoTime() - one.since() > longestIdle.toNanos()) && idle.remove(one)) {
                one.worker().close();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        endIdle();
    }
}
