package dev.partwise.platform.io;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Threads for work beside a request. They do not keep the process alive. */
public final class Threads {
    private Threads() {}

    public static ThreadFactory daemons(String prefix) {
        CustomizableThreadFactory factory = new CustomizableThreadFactory(prefix);
        factory.setDaemon(true);
        return factory;
    }

    /** Runs a pass that finds all that is due by then. So one may wait behind the running one, and further ones are dropped. */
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
