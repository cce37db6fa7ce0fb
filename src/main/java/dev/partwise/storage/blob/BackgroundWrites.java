package dev.partwise.storage.blob;

import dev.partwise.platform.io.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IORunnable;
import org.jspecify.annotations.Nullable;

/** Finishes blobs on a bounded number of threads, while the request continues with its next file. */
public final class BackgroundWrites implements AutoCloseable {
    private final ThreadPoolExecutor threads;
    private final int batch;
    private final Semaphore slots;
    private final Map<String, FutureTask<?>> pending = new ConcurrentHashMap<>();

    /** Each thread's tasks that have not started. Most are for a request's last blob, and are cheaper to run inline. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<List<FutureTask<?>>> deferred = ThreadLocal.withInitial(ArrayList::new);

    /** Tasks start in batches of this size, because simultaneous syncs share their writes to the folder. */
    public BackgroundWrites(String name, int threadCount, int batch) {
        this.threads = new ThreadPoolExecutor(
                threadCount, threadCount, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.daemons(name));
        this.slots = new Semaphore(threadCount + batch);
        this.batch = batch;
        threads.allowCoreThreadTimeOut(true);
    }

    /** Waits for a free slot, which bounds the files that are open. */
    public Future<?> run(IORunnable work) {
        FutureTask<?> task = task(work);
        start(task);
        return task;
    }

    private void start(Runnable task) {
        slots.acquireUninterruptibly();
        threads.execute(() -> {
            task.run();
            slots.release();
        });
    }

    private static FutureTask<?> task(IORunnable work) {
        return new FutureTask<>(() -> {
            work.run();
            return true;
        });
    }

    /** Registers a blob's final task. It starts when this thread moves on to other blobs, or waits for this one. */
    public void finish(String key, IORunnable work) {
        FutureTask<?> task = task(work);
        pending.put(key, task);
        deferred.get().add(task);
    }

    /** Starts this thread's deferred tasks if there is a full batch of them. */
    public void nextBlobStarted() {
        if (deferred.get().size() >= batch) {
            startDeferred(0);
        }
    }

    private void startDeferred(int allBut) {
        List<FutureTask<?>> tasks = deferred.get();
        deferred.remove();
        tasks.stream()
                .limit(Math.max(0, tasks.size() - allBut))
                .filter(task -> !task.isDone())
                .forEach(this::start);
    }

    /** Runs the blob's task on this thread, unless another has already started it. */
    private @Nullable Future<?> take(String key) {
        FutureTask<?> task = pending.remove(key);
        if (task != null) {
            task.run();
        }
        return task;
    }

    /** Waits for the tasks of these blobs, and throws if one has failed. */
    public void await(List<String> keys) throws IOException {
        startDeferred(keys.size() == 1 && deferred.get().size() == 1 ? 1 : 0);
        for (String key : keys) {
            join(take(key));
        }
    }

    /** Waits for the task of a blob that is about to be removed, and ignores any failure. */
    public void forget(String key) {
        startDeferred(0);
        joinQuietly(take(key));
    }

    public static void join(@Nullable Future<?> work) throws IOException {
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

    public static void joinQuietly(@Nullable Future<?> work) {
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
