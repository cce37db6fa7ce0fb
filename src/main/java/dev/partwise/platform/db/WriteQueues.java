package dev.partwise.platform.db;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Named queues of write jobs. Each queue is served in order, and its waiting jobs are committed as one group. */
final class WriteQueues implements AutoCloseable {
    private static final int MAX_GROUP = 256;

    /** After a group this large, the queue pauses briefly. Fewer commits leave more CPU time for requests. */
    private static final int BUSY = 3;

    /** With this many jobs waiting, a pause would collect few more and only leave the CPU idle. */
    private static final int ENOUGH = 8;

    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(3);

    /** A queue stays in this map while it is being served. */
    private final Map<String, Queue<WriteJob<?>>> waiting = new HashMap<>();

    private final Set<String> busy = ConcurrentHashMap.newKeySet();
    private final ExecutorService writers;
    private final BiConsumer<String, List<WriteJob<?>>> commit;

    WriteQueues(int threads, BiConsumer<String, List<WriteJob<?>>> commit) {
        this.commit = commit;
        // A job that arrives during shutdown runs on the caller's thread, so it still completes.
        this.writers = new ThreadPoolExecutor(
                threads,
                threads,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                new CustomizableThreadFactory("catalog-"),
                (task, pool) -> task.run());
    }

    void add(String queue, WriteJob<?> job) {
        boolean idle;
        synchronized (waiting) {
            idle = !waiting.containsKey(queue);
            waiting.computeIfAbsent(queue, name -> new ArrayDeque<>()).add(job);
        }
        if (idle) {
            writers.execute(() -> serve(queue));
        }
    }

    /** Commits only one group, so that a busy queue cannot starve the others of threads. */
    private void serve(String queue) {
        if (busy.remove(queue) && countWaiting(queue) < ENOUGH) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        List<WriteJob<?>> group = new ArrayList<>();
        Queue<WriteJob<?>> jobs;
        synchronized (waiting) {
            jobs = requireNonNull(waiting.get(queue));
            while (group.size() < MAX_GROUP && !jobs.isEmpty()) {
                group.add(jobs.remove());
            }
        }
        if (group.size() >= BUSY) {
            busy.add(queue);
        }
        commit.accept(queue, group);
        synchronized (waiting) {
            if (jobs.isEmpty()) {
                waiting.remove(queue);
                return;
            }
        }
        writers.execute(() -> serve(queue));
    }

    private int countWaiting(String queue) {
        synchronized (waiting) {
            return requireNonNull(waiting.get(queue)).size();
        }
    }

    @Override
    public void close() throws InterruptedException {
        writers.shutdown();
        if (!writers.awaitTermination(30, TimeUnit.SECONDS)) {
            writers.shutdownNow();
        }
    }
}
