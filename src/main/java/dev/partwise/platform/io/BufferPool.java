package dev.partwise.platform.io;

import static java.util.Objects.requireNonNullElseGet;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A bounded pool of large buffers. When it is empty, callers work without one, so memory does not grow with load. */
public final class BufferPool<T> {
    private final Semaphore available;
    private final Supplier<T> factory;
    private final Deque<T> idle = new ConcurrentLinkedDeque<>();

    public BufferPool(int capacity, Supplier<T> factory) {
        this.available = new Semaphore(capacity);
        this.factory = factory;
    }

    public @Nullable T take() {
        return available.tryAcquire() ? requireNonNullElseGet(idle.pollFirst(), factory) : null;
    }

    public void release(T buffer) {
        idle.addFirst(buffer);
        available.release();
    }
}
