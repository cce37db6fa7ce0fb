package dev.partwise.db;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One caller's work, which may take several attempts. */
final class Job<T> {
    private final Precursor first;
    private final Supplier<T> work;
    private final CompletableFuture<T> outcome = new CompletableFuture<>();
    private @Nullable T result;
    private @Nullable Throwable failure;
    private boolean stepwise;

    Job(Precursor first, Supplier<T> work) {
        this.first = first;
        this.work = work;
    }

    /** False if it has failed already. */
    boolean prepare() {
        try {
            first.run();
        } catch (IOException e) {
            fail(new UncheckedIOException(e));
        } catch (RuntimeException | Error e) {
            fail(e);
        }
        return failure == null;
    }

    void run() {
        result = work.get();
    }

    /** Whether it waits for each answer of the database, since going ahead of them has failed. */
    boolean isStepwise() {
        return stepwise;
    }

    void goStepwise() {
        stepwise = true;
    }

    void fail(Throwable cause) {
        failure = cause;
    }

    void answer() {
        if (failure == null) {
            outcome.complete(result);
        } else {
            outcome.completeExceptionally(failure);
        }
    }

    T await() {
        try {
            return outcome.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
