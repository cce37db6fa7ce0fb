package dev.partwise.support;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicLong;

/** The real time, which a test can move forward instead of sleeping. */
public final class TestClock extends Clock {
    private final AtomicLong ahead = new AtomicLong();

    /** Closing it puts the clock back, for the next test on a shared server. */
    public interface Jump extends AutoCloseable {
        @Override
        void close();
    }

    Jump forward(Duration time) {
        ahead.addAndGet(time.toMillis());
        return () -> ahead.addAndGet(-time.toMillis());
    }

    @Override
    public Instant instant() {
        return Instant.ofEpochMilli(System.currentTimeMillis() + ahead.get());
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        throw new UnsupportedOperationException("The server works in UTC");
    }
}
