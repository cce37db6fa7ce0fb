package dev.partwise.platform.db;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a query of an upload's commit. On PostgreSQL it may still be to come, and {@link #check} lets the work
 * go on without a round trip. Either way the query sees exactly the statements before it.
 */
public final class Lookup<T> {
    private final @Nullable Transaction pending;
    private final Supplier<T> value;

    Lookup(@Nullable Transaction pending, Supplier<T> value) {
        this.pending = pending;
        this.value = value;
    }

    /** One that needs no query. */
    public static <T> Lookup<T> of(T value) {
        return new Lookup<>(null, () -> value);
    }

    /** Waits for the answer. */
    public T get() {
        if (pending != null) {
            pending.flush();
        }
        return value.get();
    }

    public <U> Lookup<U> map(Function<T, U> mapper) {
        return new Lookup<>(pending, () -> mapper.apply(value.get()));
    }

    /** Runs before the commit, and refuses the work by throwing. It must not use the database. */
    public void check(Consumer<T> check) {
        if (pending == null || pending.isStepwise()) {
            check.accept(get());
        } else {
            pending.checkLater(() -> check.accept(value.get()));
        }
    }
}
