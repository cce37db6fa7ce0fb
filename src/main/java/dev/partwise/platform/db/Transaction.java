package dev.partwise.platform.db;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One attempt to commit a group of jobs. On PostgreSQL it batches statements to save round trips. */
final class Transaction {
    /** A batch larger than the socket buffers could deadlock, with both sides sending and neither reading. */
    private static final int MAX_BATCH_BYTES = 64 * 1024;

    private final StatementCache prepared;
    private final boolean batching;
    private final List<Statement<?>> batch = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();
    private final Map<String, Gathered<?>> gathered = new TreeMap<>();
    private final Map<Pattern, Gathered<?>> deferred = new LinkedHashMap<>();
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

    /** The attempt has failed. The job that caused it is null if it is unknown. */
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

    /** Runs the jobs and all their deferred work, up to the commit. Throws {@link Stopped} if any of it fails. */
    void run(List<WriteJob<?>> jobs) {
        try {
            for (WriteJob<?> job : jobs) {
                running = job;
                job.run();
            }
            running = null;
            runDeferred();
            gathered.values().forEach(Gathered::end);
        } catch (RuntimeException e) {
            // A pending check may refuse the job with a better reason.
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

    /** Sends the batch, and runs the checks that waited for its results. */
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

    <T> void gather(String name, T item, Consumer<List<T>> finish) {
        collect(gathered, name, item, finish);
    }

    <T> void defer(Pattern tables, T item, Consumer<List<T>> finish) {
        collect(deferred, tables, item, finish);
    }

    @SuppressWarnings("unchecked") // Each name is used with one type.
    private static <K, T> void collect(Map<K, Gathered<?>> into, K name, T item, Consumer<List<T>> finish) {
        ((Gathered<T>) into.computeIfAbsent(name, first -> new Gathered<>(new ArrayList<>(), finish)))
                .items()
                .add(item);
    }

    void runDeferredBefore(String statement) {
        if (deferred.keySet().stream()
                .anyMatch(tables -> tables.matcher(statement).find())) {
            runDeferred();
        }
    }

    /** The items may be those of earlier jobs, so a failure is not blamed on the running one. */
    private void runDeferred() {
        if (deferred.isEmpty()) {
            return;
        }
        List<Gathered<?>> due = List.copyOf(deferred.values());
        deferred.clear();
        WriteJob<?> interrupted = running;
        running = null;
        try {
            due.forEach(Gathered::end);
        } catch (RuntimeException e) {
            flush();
            stopped = new Stopped(null, e);
            throw stopped;
        } finally {
            running = interrupted;
        }
    }

    void afterCommit(Runnable action) {
        afterCommit.add(action);
    }

    void committed() {
        afterCommit.forEach(Runnable::run);
    }
}
