package dev.partwise.ops.maintenance;

import dev.partwise.platform.settings.Sizes;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Prints a command's progress to standard error, and its findings and result to standard output. Threads can share it. */
public final class Progress {
    private static final long EVERY_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final String verb;
    private final String noun;
    private final long totalBytes;
    private long bytes;
    private long items;
    private long faults;
    private long printedAt = System.nanoTime();

    public Progress(String verb, String noun, long totalBytes) {
        this.verb = verb;
        this.noun = noun;
        this.totalBytes = totalBytes;
    }

    /** Returns a consumer for one stream's running total of bytes. */
    public LongConsumer counter() {
        AtomicLong before = new AtomicLong();
        return total -> add(total - before.getAndSet(total));
    }

    public synchronized void add(long moreBytes) {
        bytes += moreBytes;
        if (System.nanoTime() - printedAt > EVERY_NANOS) {
            printedAt = System.nanoTime();
            System.err.printf("%s of %s, %d %s so far%n", Sizes.format(bytes), Sizes.format(totalBytes), items, noun);
        }
    }

    /** Counts an item as done, or as a fault if there is one. */
    public synchronized void done(@Nullable String fault, String what) {
        if (fault == null) {
            items++;
        } else {
            fault(fault, what);
        }
    }

    public synchronized void fault(String fault, String what) {
        faults++;
        System.out.println(fault + ": " + what);
    }

    /** Returns the exit status. */
    public synchronized int finish() {
        System.out.printf("%s %d %s, %s. Faults: %d.%n", verb, items, noun, Sizes.format(bytes), faults);
        return faults == 0 ? 0 : 1;
    }
}
