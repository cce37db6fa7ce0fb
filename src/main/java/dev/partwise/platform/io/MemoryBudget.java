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
 * The memory and threads that all requests may use together. Each {@link Tenant} gets only a share of what the others
 * leave, so some is always free for the next tenant.
 *
 * <p>Within a tenant, large requests leave room for small ones. One large request at a time has priority and may use
 * more, so that they cannot deadlock by each holding some memory and waiting for more.
 */
public final class MemoryBudget {
    /** The heap that the server needs outside requests, including its caches. */
    private static final long SERVER_OVERHEAD = 64 << 20;

    private static final long SMALL_REQUEST = 1 << 20;

    /** Fractions of a tenant's share: for one request, for all large requests, and for those with the priority one. */
    private static final double REQUEST_SHARE = 0.8;

    private static final double LARGE_SHARE = 0.4;
    private static final double PRIORITY_SHARE = 0.9;

    /** A request that waits to begin holds Tomcat's buffers, which the budget does not count yet. */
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
     * Admits a request, or refuses it with 503.
     *
     * @param tenants the tenants that it counts against, the narrowest first
     * @param mayBorrow whether it may exceed their shares while it has priority, because it will finish soon
     */
    Lease open(List<Tenant> tenants, boolean mayBorrow) {
        lock.lock();
        try {
            for (Tenant tenant : tenants) {
                Usage usage = usages.get(tenant);
                if (usage != null && usage.requests + 1 > tenant.share() * (threads - running + usage.requests)) {
                    throw Problem.unavailable("Too many requests from this account, link or IP address are running.");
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

    /** One request's reservation. */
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

        /** The most bytes that this request can ever reserve. */
        long largest() {
            return (long) (capacity * REQUEST_SHARE * (mayBorrow ? 1 : narrowest.tenant.share()));
        }

        /** See {@link Memory#reserve}. */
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
            // The priority request waits longer, so that those which block it time out first.
            long wait = equals(narrowest.priority) ? waitLeft + Memory.MAX_WAIT_NANOS : waitLeft;
            if (wait <= 0 || (held == 0 && waiting >= MAX_WAITING)) {
                throw Problem.unavailable("The server's memory is in use by other requests.");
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

        /** A request that shrinks to half or less has passed its peak, and loses its priority. */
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
