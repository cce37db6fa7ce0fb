package dev.partwise.platform.io;

import static java.util.Objects.requireNonNullElseGet;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request's share of the {@link MemoryBudget}. Code must reserve memory here before it allocates in proportion to
 * what a client sent or stored. All of it is released when the request ends. Only the request's thread may use it.
 */
public final class Memory implements AutoCloseable {
    /** How many copies of a text exist at once on its way between a client and the database. */
    public static final int COPIES = 6;

    /** The bytes that one field or file needs in addition to its text. */
    public static final int PER_PART = 1500;

    static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final long STEP = 4 * 1024;
    private static final ThreadLocal<@Nullable Memory> CURRENT = new ThreadLocal<>();

    private final MemoryBudget.@Nullable Lease lease;
    private long reserved;

    /** Closing a scope releases what was reserved since it began. */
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

    /** Outside a request there is no limit, because background tasks run one at a time. */
    public static Memory current() {
        return requireNonNullElseGet(CURRENT.get(), () -> new Memory(null));
    }

    /** Waits briefly for memory. Refuses with 503 if none becomes free, and with 413 if the amount can never fit. */
    public void reserve(long bytes) {
        if (lease != null && reserved + bytes > lease.held()) {
            lease.grow(Math.max(reserved + bytes - lease.held(), Math.min(STEP, lease.largest() - lease.held())));
        }
        reserved += bytes;
    }

    /** Caps the amount at the request's maximum, so that stored data stays readable whatever the estimate is. */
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
