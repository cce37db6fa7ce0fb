package dev.partwise.platform.db;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a query. Within a write on PostgreSQL it may still be to come: {@link #check} and {@link #expect} let
 * the work go on without a round trip, and either way the query sees exactly the statements before it.
 */
public final class Lookup<T> {
    private final @Nullable Transaction pending;
    private final long flight;
    private final Supplier<T> value;

    /** For a query that has just been added to the transaction. */
    Lookup(@Nullable Transaction pending, Supplier<T> value) {
        this(pending, pending == null ? 0 : pending.flight(), value);
    }

    private Lookup(@Nullable Transaction pending, long flight, Supplier<T> value) {
        this.pending = pending;
        this.flight = flight;
        this.value = value;
    }

    /** One that needs no query. */
    public static <T> Lookup<T> of(T value) {
        return new Lookup<>(null, () -> value);
    }

    /** Waits for the answer. Once it has come, that costs nothing. */
    public T get() {
        if (pending != null && pending.flight() == flight) {
            pending.flush();
        }
        return value.get();
    }

    public <U> Lookup<U> map(Function<T, U> mapper) {
        return new Lookup<>(pending, flight, () -> mapper.apply(value.get()));
    }

    /** Runs before the commit, and refuses the work by throwing. It must not use the database. */
    public void check(Consumer<T> check) {
        if (pending == null || pending.isStepwise()) {
            check.accept(get());
        } else {
            pending.checkLater(() -> check.accept(value.get()));
        }
    }

    /** Returns the guess at once. If it proves wrong, the work is undone and run again, and then gets the answer. */
    public T expect(T guess) {
        if (pending == null || pending.isStepwise()) {
            return get();
        }
        pending.checkLater(() -> {
            if (!guess.equals(value.get())) {
                throw new WrongGuess();
            }
        });
        return guess;
    }

    static final class WrongGuess extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
