package dev.partwise.platform.db;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at a group of jobs. For PostgreSQL it holds statements back, and sends them in one round trip. */
final class Transaction {
    /** More than the sockets buffer could leave both sides sending and neither reading. */
    private static final int MAX_BATCH_BYTES = 64 * 1024;

    private final StatementCache prepared;
    private final boolean batching;
    private final List<Statement<?>> batch = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();
    private final Map<String, Gathered<?>> gathered = new TreeMap<>();
    private final List<Runnable> afterCommit = new ArrayList<>();
    private long batchBytes;

    private @Nullable WriteJob<?> running;
    private @Nullable Stopped stopped;

    private record Check(@Nullable WriteJob<?> job, Runnable test) {}

    private record Gathered<T>(List<T> items, Consumer<List<T>> finish) {
        void end() {
            finish.accept(items);
        }
    }

    /** The attempt cannot go on. The job is null if it is not known whose fault that is. */
    static final class Stopped extends RuntimeException {
        private static final long serialVersionUID = 1;

        final transient @Nullable WriteJob<?> job;
        final RuntimeException reason;

        Stopped(@Nullable WriteJob<?> job, RuntimeException reason) {
            super(null, reason, false, false);
            this.job = job;
            this.reason = reason;
        }
    }

    Transaction(StatementCache prepared, boolean batching) {
        this.prepared = prepared;
        this.batching = batching;
    }

    /** Runs the jobs and all that they have put off. Only the commit is left, unless it throws {@link Stopped}. */
    void run(List<WriteJob<?>> jobs) {
        try {
            for (WriteJob<?> job : jobs) {
                running = job;
                job.run();
            }
            running = null;
            gathered.values().forEach(Gathered::end);
        } catch (RuntimeException e) {
            // A check that is still to come may refuse the job for a better reason.
            flush();
            throw new Stopped(running, e);
        }
        flush();
    }

    boolean isStepwise() {
        return !batching || (running != null && running.isStepwise());
    }

    void add(Statement<?> statement) {
        if (!batching) {
            prepared.run(List.of(statement));
            return;
        }
        if (batchBytes + statement.size() > MAX_BATCH_BYTES) {
            flush();
        }
        batch.add(statement);
        batchBytes += statement.size();
    }

    void checkLater(Runnable test) {
        checks.add(new Check(running, test));
    }

    /** Sends what is held back, and makes the checks that waited for it. */
    void flush() {
        if (stopped != null) {
            throw stopped;
        }
        WriteJob<?> suspect = null;
        try {
            if (!batch.isEmpty()) {
                prepared.run(batch);
            }
            for (Check check : checks) {
                suspect = check.job();
                check.test().run();
            }
        } catch (RuntimeException e) {
            stopped = new Stopped(suspect, e);
            throw stopped;
        }
        batch.clear();
        batchBytes = 0;
        checks.clear();
    }

    @SuppressWarnings("unchecked") // Each name is used with one type.
    <T> void gather(String name, T item, Consumer<List<T>> finish) {
        ((Gathered<T>) gathered.computeIfAbsent(name, first -> new Gathered<>(new ArrayList<>(), finish)))
                .items()
                .add(item);
    }

    void afterCommit(Runnable action) {
        afterCommit.add(action);
    }

    void committed() {
        afterCommit.forEach(Runnable::run);
    }
}
