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
 * Ends the process after an {@link OutOfMemoryError}, so that its supervisor can start a sound one. A jar cannot give
 * itself the JVM's flag for that. So it watches the two ways by which an error ends: uncaught, or in the log.
 */
public final class OutOfMemoryExit extends TurboFilter implements ApplicationListener<ApplicationPreparedEvent> {
    /** That of -XX:+ExitOnOutOfMemoryError. */
    private static final int STATUS = 3;

    /** Made ahead, while there is memory. */
    private final byte[] message =
            "Partwise has run out of memory, and exits. Give it more with -Xmx, or lower partwise.limits.memory.\n"
                    .getBytes(UTF_8);

    private final Runtime runtime = Runtime.getRuntime();

    /** By then Spring has set the log up, which drops earlier filters. */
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

    /** It halts, as a crash would: all that was acknowledged is on disk, and an orderly stop would need memory. */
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
