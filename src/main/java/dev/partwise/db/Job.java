package dev.partwise.db;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One caller's work, which may take several attempts. */
final class Job<T> {
    private final Supplier<T> work;
    private final CompletableFuture<T> outcome = new CompletableFuture<>();
    private @Nullable T result;
    private @Nullable Throwable failure;
    private boolean stepwise;

    Job(Supplier<T> work) {
        this.work = work;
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
