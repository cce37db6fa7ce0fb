package dev.partwise.platform.io;

import static java.util.Objects.requireNonNullElseGet;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A bounded stock of large buffers. Whoever finds it empty does without, so memory stays the same under any load. */
public final class BufferPool<T> {
    private final Semaphore left;
    private final Supplier<T> maker;
    private final Deque<T> idle = new ConcurrentLinkedDeque<>();

    public BufferPool(int most, Supplier<T> maker) {
        this.left = new Semaphore(most);
        this.maker = maker;
    }

    public @Nullable T take() {
        return left.tryAcquire() ? requireNonNullElseGet(idle.pollFirst(), maker) : null;
    }

    public void giveBack(T buffer) {
        idle.addFirst(buffer);
        left.release();
    }
}
