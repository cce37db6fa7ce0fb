package dev.partwise.platform.db;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The result of a query in an upload's commit. On PostgreSQL the query may still be queued, and {@link #check} lets the
 * work continue without a round trip. Either way, the query sees exactly the statements before it.
 */
public final class Lookup<T> {
    private final @Nullable Transaction pending;
    private final Supplier<T> value;

    Lookup(@Nullable Transaction pending, Supplier<T> value) {
        this.pending = pending;
        this.value = value;
    }

    /** A result that is already known. */
    public static <T> Lookup<T> of(T value) {
        return new Lookup<>(null, () -> value);
    }

    /** Sends the queued statements and waits for the result. */
    public T get() {
        if (pending != null) {
            pending.flush();
        }
        return value.get();
    }

    public <U> Lookup<U> map(Function<T, U> mapper) {
        return new Lookup<>(pending, () -> mapper.apply(value.get()));
    }

    /** Runs the check before the commit. It refuses the work by throwing, and must not use the database. */
    public void check(Consumer<T> check) {
        if (pending == null || pending.isStepwise()) {
            check.accept(get());
        } else {
            pending.checkLater(() -> check.accept(value.get()));
        }
    }
}
