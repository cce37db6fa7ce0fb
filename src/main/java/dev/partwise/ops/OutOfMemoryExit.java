package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.ApplicationListener;

/**
 * Exits after an {@link OutOfMemoryError}, so that a supervisor can restart the process. A jar cannot set the JVM flag
 * for that, so this watches the two places where an error ends up: the uncaught exception handler and the log.
 */
public final class OutOfMemoryExit extends TurboFilter implements ApplicationListener<ApplicationPreparedEvent> {
    /** The exit status of -XX:+ExitOnOutOfMemoryError. */
    private static final int STATUS = 3;

    /** Allocated in advance, while there is memory. */
    private final byte[] message =
            "Partwise has run out of memory, and exits. Give it more with -Xmx, or lower partwise.limits.memory.\n"
                    .getBytes(UTF_8);

    private final Runtime runtime = Runtime.getRuntime();

    /** Waits for this event because Spring's logging set-up drops earlier filters. */
    @Override
    public void onApplicationEvent(ApplicationPreparedEvent event) {
        start();
        ((LoggerContext) LoggerFactory.getILoggerFactory()).addTurboFilter(this);
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            check(failure);
            LoggerFactory.getLogger(OutOfMemoryExit.class).error("The thread {} failed", thread.getName(), failure);
        });
    }

    @Override
    public FilterReply decide(
            @Nullable Marker marker,
            Logger logger,
            Level level,
            @Nullable String format,
            @Nullable Object @Nullable [] values,
            @Nullable Throwable failure) {
        if (level.isGreaterOrEqual(Level.WARN)) {
            check(failure);
            if (values != null && values.length > 0 && values[values.length - 1] instanceof Throwable last) {
                check(last);
            }
        }
        return FilterReply.NEUTRAL;
    }

    /** Halts like a crash: all acknowledged data is on disk, and an orderly shutdown would need memory. */
    private void check(@Nullable Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutOfMemoryError) {
                try {
                    System.err.write(message, 0, message.length);
                } finally {
                    runtime.halt(STATUS);
                }
            }
        }
    }
}
