package dev.partwise.platform.io;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Sizes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The memory and the threads that all requests of the process may hold together. Each {@link Tenant} gets only a part of
 * what the others leave, so some is always free for the next.
 *
 * <p>Within a tenant, large requests leave room to the small ones. One large request at a time is favoured and may go
 * further, so that they cannot all hold some and wait for more.
 */
public final class MemoryBudget {
    /** What the server holds by itself, with its caches. */
    private static final long SERVER_OVERHEAD = 64 << 20;

    private static final long SMALL_REQUEST = 1 << 20;

    /** Parts of what a tenant may hold: for one request, for all its large ones, and for those with the favoured one. */
    private static final double REQUEST_SHARE = 0.8;

    private static final double LARGE_SHARE = 0.4;
    private static final double PRIORITY_SHARE = 0.9;

    /** A request that waits to begin holds Tomcat's buffers, which are in nobody's budget yet. */
    private static final int MAX_WAITING = 64;

    private final long capacity;
    private final int threads;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition freed = lock.newCondition();
    private final Map<Tenant, Usage> usages = new HashMap<>();
    private long used;
    private int running;
    private int waiting;

    private static final class Usage {
        final Tenant tenant;
        long bytes;
        int requests;

        @Nullable
        Lease priority;

        Usage(Tenant tenant) {
            this.tenant = tenant;
        }
    }

    public MemoryBudget(Limits limits, int threads) {
        long heap = Runtime.getRuntime().maxMemory();
        this.capacity = limits.memory() != null
                ? limits.memory().toBytes()
                : Math.max(heap / 4, Math.min(heap - SERVER_OVERHEAD, heap / 4 * 3));
        this.threads = threads;
    }

    public long used() {
        lock.lock();
        try {
            return used;
        } finally {
            lock.unlock();
        }
    }

    /**
     * Lets a request begin, or refuses it with 503.
     *
     * @param tenants all for whom it counts, the narrowest first
     * @param mayBorrow whether it may pass their parts while it is favoured, since it will not keep the memory for long
     */
    Lease open(List<Tenant> tenants, boolean mayBorrow) {
        lock.lock();
        try {
            for (Tenant tenant : tenants) {
                Usage usage = usages.get(tenant);
                if (usage != null && usage.requests + 1 > tenant.share() * (threads - running + usage.requests)) {
                    throw Problem.unavailable("Too many requests of this account, link or IP address are under way.");
                }
            }
            List<Usage> own = tenants.stream()
                    .map(tenant -> usages.computeIfAbsent(tenant, Usage::new))
                    .toList();
            own.forEach(usage -> usage.requests++);
            running++;
            return new Lease(own, mayBorrow);
        } finally {
            lock.unlock();
        }
    }

    /** What one request holds. */
    final class Lease {
        private final List<Usage> own;
        private final Usage narrowest;
        private final boolean mayBorrow;
        private long waitLeft = Memory.MAX_WAIT_NANOS;
        private long held;

        private Lease(List<Usage> own, boolean mayBorrow) {
            this.own = own;
            this.narrowest = own.get(0);
            this.mayBorrow = mayBorrow;
        }

        long held() {
            return held;
        }

        /** The most that it can ever hold. */
        long largest() {
            return (long) (capacity * REQUEST_SHARE * (mayBorrow ? 1 : narrowest.tenant.share()));
        }

        /** Waits briefly for room. Refuses with 503 if there is none, and with 413 if there never can be. */
        void grow(long more) {
            if (held + more > largest()) {
                throw ErrorCode.TOO_LARGE.problem(
                        "This needs more memory than the " + Sizes.format(largest())
                                + " that the server gives one request (partwise.limits.memory). Send large content as a file, and many files in several requests.");
            }
            lock.lock();
            try {
                while (!fits(more)) {
                    awaitMemory();
                }
                add(more);
            } finally {
                lock.unlock();
            }
        }

        @SuppressWarnings("WaitNotInLoop") // Its caller has the loop.
        private void awaitMemory() {
            // The favoured one outwaits those that stand in its way.
            long wait = equals(narrowest.priority) ? waitLeft + Memory.MAX_WAIT_NANOS : waitLeft;
            if (wait <= 0 || (held == 0 && waiting >= MAX_WAITING)) {
                throw Problem.unavailable("The server's memory is taken by other requests.");
            }
            waiting++;
            try {
                waitLeft -= wait - freed.awaitNanos(wait);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw Problem.unavailable("The server is stopping.");
            } finally {
                waiting--;
            }
        }

        private boolean fits(long more) {
            if (held + more <= SMALL_REQUEST) {
                return isWithin(more, 1, false);
            }
            if (isWithin(more, LARGE_SHARE, false)) {
                return true;
            }
            if (narrowest.priority == null) {
                narrowest.priority = this;
            }
            return equals(narrowest.priority) && isWithin(more, PRIORITY_SHARE, mayBorrow);
        }

        private boolean isWithin(long more, double fraction, boolean borrowing) {
            for (Usage usage : own) {
                long available = capacity - used + usage.bytes;
                if (usage.bytes + more > fraction * available * (borrowing ? 1 : usage.tenant.share())) {
                    return false;
                }
            }
            return true;
        }

        private void add(long bytes) {
            held += bytes;
            used += bytes;
            own.forEach(usage -> usage.bytes += bytes);
        }

        /** Once it holds less than half of what it did, it has passed its peak and is favoured no longer. */
        void shrinkTo(long bytes) {
            lock.lock();
            try {
                if (equals(narrowest.priority) && bytes <= held / 2) {
                    narrowest.priority = null;
                }
                add(bytes - held);
                freed.signalAll();
            } finally {
                lock.unlock();
            }
        }

        void close() {
            lock.lock();
            try {
                shrinkTo(0);
                running--;
                for (Usage usage : own) {
                    if (--usage.requests == 0) {
                        usages.remove(usage.tenant);
                    }
                }
            } finally {
                lock.unlock();
            }
        }
    }
}
