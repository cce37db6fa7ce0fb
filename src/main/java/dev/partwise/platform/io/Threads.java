package dev.partwise.platform.io;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Background threads, which do not keep the process alive. */
public final class Threads {
    private Threads() {}

    public static ThreadFactory daemons(String prefix) {
        CustomizableThreadFactory factory = new CustomizableThreadFactory(prefix);
        factory.setDaemon(true);
        return factory;
    }

    /** For a task that handles all outstanding work. One run may wait behind the current one, and more are dropped. */
    public static ExecutorService coalescing(String prefix) {
        return new ThreadPoolExecutor(
                1,
                1,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(1),
                daemons(prefix),
                new ThreadPoolExecutor.DiscardPolicy());
    }
}
