package dev.partwise.preview.image;

import dev.partwise.platform.error.Problem;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IOSupplier;

/** A few workers, which start when they are needed and end when they have been idle for a while. */
final class WorkerPool implements AutoCloseable {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(30);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

    /** A worker ends after a job that took this long, since it would keep the memory of a huge picture. */
    private static final Duration LONG_JOB = Duration.ofSeconds(4);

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

    /** The input is opened only once a worker is free. If that worker dies, a new one gets a second try. */
    Picture run(Job job, IOSupplier<InputStream> source, int size) throws IOException {
        awaitTurn();
        try {
            return run(take(), job, source, size);
        } catch (Worker.Ended ended) {
            return run(starter.get(), job, source, size);
        } finally {
            turns.release();
        }
    }

    private Picture run(Worker worker, Job job, IOSupplier<InputStream> source, int size) throws IOException {
        long began = System.nanoTime();
        try (InputStream input = source.get()) {
            return worker.run(job, input, size, TIME_LIMIT);
        } finally {
            if (System.nanoTime() - began > LONG_JOB.toNanos()) {
                worker.close();
            } else {
                idle.push(new Idle(worker, System.nanoTime()));
            }
            if (closed) {
                close();
            }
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
        for (Idle one : List.copyOf(idle)) {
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
