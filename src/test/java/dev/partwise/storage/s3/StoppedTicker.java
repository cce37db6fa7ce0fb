package dev.partwise.storage.s3;

import static org.awaitility.Awaitility.await;

import com.github.benmanes.caffeine.cache.Ticker;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Time that passes only when the test says so. A busy machine therefore cannot make a request time out. */
final class StoppedTicker implements Ticker {
    private final AtomicLong nanos = new AtomicLong();
    private final AtomicInteger checks = new AtomicInteger();
    private volatile Long resumedAt;

    @Override
    public long read() {
        if (Thread.currentThread().getName().startsWith("s3-watch-")) {
            checks.incrementAndGet();
        }
        return nanos.get() + (resumedAt == null ? 0 : System.nanoTime() - resumedAt);
    }

    /** Returns once the store has checked its requests against the new time. */
    void pass(int millis) {
        nanos.addAndGet(Duration.ofMillis(millis).toNanos());
        int before = checks.get();
        await().pollInterval(Duration.ofMillis(5)).until(() -> checks.get() >= before + 2);
    }

    /** From now on it follows the real time. */
    void resume() {
        resumedAt = System.nanoTime();
    }
}
