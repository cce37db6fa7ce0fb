package dev.partwise.support;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

public final class Parallel {
    private Parallel() {}

    /** Runs the work on that many threads, all starting together, and throws what any of them threw. */
    public static void run(int threads, IntConsumer work) {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        Phaser start = new Phaser(threads);
        try {
            CompletableFuture.allOf(IntStream.range(0, threads)
                            .mapToObj(worker -> CompletableFuture.runAsync(
                                    () -> {
                                        start.arriveAndAwaitAdvance();
                                        work.accept(worker);
                                    },
                                    pool))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            pool.shutdownNow();
        }
    }
}
