package dev.partwise.platform.io;

import static java.util.Objects.requireNonNullElseGet;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request's part of the {@link MemoryBudget}. Whatever is about to hold memory in proportion to what a caller sent
 * or stored draws it first. All of it goes back when the request ends. Used by the request's thread alone.
 */
public final class Memory implements AutoCloseable {
    /** How many copies of a text exist at once on its way between a client and the catalog. */
    public static final int COPIES = 6;

    /** What describes one field or file, beside its text. */
    public static final int PER_PART = 1500;

    static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final long STEP = 4 * 1024;
    private static final ThreadLocal<@Nullable Memory> CURRENT = new ThreadLocal<>();

    private final MemoryBudget.@Nullable Lease lease;
    private long reserved;

    /** Gives back what was drawn since it began. */
    public interface Scope extends AutoCloseable {
        @Override
        void close();
    }

    private Memory(MemoryBudget.@Nullable Lease lease) {
        this.lease = lease;
    }

    /** See {@link MemoryBudget#open}. */
    public static Memory begin(MemoryBudget budget, List<Tenant> tenants, boolean mayBorrow) {
        Memory memory = new Memory(budget.open(tenants, mayBorrow));
        CURRENT.set(memory);
        return memory;
    }

    /** Outside a request there is no bound: background work runs one piece at a time. */
    public static Memory current() {
        return requireNonNullElseGet(CURRENT.get(), () -> new Memory(null));
    }

    /** Waits briefly for room. Refuses with 503 if there is none, and with 413 if there never can be. */
    public void reserve(long bytes) {
        if (lease != null && reserved + bytes > lease.held()) {
            lease.grow(Math.max(reserved + bytes - lease.held(), Math.min(STEP, lease.largest() - lease.held())));
        }
        reserved += bytes;
    }

    /** For what is stored already, which must stay readable whatever the estimate says. */
    public void reserveAtMost(long bytes) {
        reserve(lease == null ? 0 : Math.min(bytes, lease.largest() - reserved));
    }

    public Scope scope() {
        long before = reserved;
        return () -> shrinkTo(before);
    }

    private void shrinkTo(long bytes) {
        if (lease != null && lease.held() > bytes) {
            lease.shrinkTo(bytes);
        }
        reserved = bytes;
    }

    @Override
    public void close() {
        CURRENT.remove();
        if (lease != null) {
            lease.close();
        }
    }
}
