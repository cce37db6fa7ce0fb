package dev.partwise.platform.db;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.apache.commons.io.function.IORunnable;
import org.jspecify.annotations.Nullable;

/** One caller's work, which may take several attempts. */
final class WriteJob<T> {
    private final IORunnable preparation;
    private final Supplier<T> work;
    private final CompletableFuture<T> outcome = new CompletableFuture<>();
    private @Nullable T result;
    private @Nullable Throwable failure;
    private boolean stepwise;
    private @Nullable WriteJob<?> nextToComplete;

    WriteJob(IORunnable preparation, Supplier<T> work) {
        this.preparation = preparation;
        this.work = work;
    }

    /** Runs the preparation, and returns whether it succeeded. */
    boolean prepare() {
        try {
            preparation.run();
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

    /** Whether it runs without batching, to find out which job of a group caused a failed statement. */
    boolean isStepwise() {
        return stepwise;
    }

    void makeStepwise() {
        stepwise = true;
    }

    void fail(Throwable cause) {
        failure = cause;
    }

    /**
     * Wakes the first caller, and each caller wakes the next. If the writer woke them all, each could preempt it and
     * leave the disk idle.
     */
    static void completeAll(List<WriteJob<?>> group) {
        for (int i = 1; i < group.size(); i++) {
            group.get(i - 1).nextToComplete = group.get(i);
        }
        group.get(0).complete();
    }

    private void complete() {
        if (failure == null) {
            outcome.complete(result);
        } else {
            outcome.completeExceptionally(failure);
        }
    }

    /** Whoever submits a job must call this, because it wakes the next caller in the group. */
    T await() {
        try {
            return outcome.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            if (nextToComplete != null) {
                nextToComplete.complete();
            }
        }
    }
}
