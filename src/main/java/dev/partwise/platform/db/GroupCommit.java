package dev.partwise.platform.db;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.error.Problem;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Commits a group of jobs in one transaction. If one fails, the others are run again. Failures are rare, so that is
 * cheaper than a savepoint for each job.
 */
final class GroupCommit {
    private static final Logger log = LoggerFactory.getLogger(GroupCommit.class);
    private static final int DEADLOCK_RETRIES = 5;
    private static final String DEADLOCK = "40P01";
    private static final String READ_ONLY = "25006";

    /** SQL states that are no job's fault: a lost connection, a shutdown or a standby server. */
    private static final Pattern OUTAGE = Pattern.compile("08...|57P..|25P03|" + READ_ONLY);

    private final HikariDataSource source;
    private final boolean postgres;
    private final TransactionTemplate template;
    private final List<String> settings;

    @SuppressWarnings("ThreadLocalUsage") // The migrate command uses two databases in one thread.
    private final ThreadLocal<@Nullable Transaction> current = new ThreadLocal<>();

    GroupCommit(HikariDataSource source, boolean postgres) {
        this.source = source;
        this.postgres = postgres;
        this.settings = postgres ? PostgresSetup.transactionSettings(source) : List.of();
        this.template = new TransactionTemplate(new JdbcTransactionManager(source));
    }

    /** The transaction that this thread is running. */
    @Nullable
    Transaction current() {
        return current.get();
    }

    /** Completes every job, but only after the commit, so that a refused caller can see the conflicting write. */
    void run(List<WriteJob<?>> group, Runnable takeLock) {
        List<WriteJob<?>> ready = new ArrayList<>(group);
        ready.removeIf(job -> !job.prepare());
        commitWithRetries(ready, takeLock);
        WriteJob.completeAll(group);
    }

    private void commitWithRetries(List<WriteJob<?>> jobs, Runnable takeLock) {
        for (int deadlocks = 0; !jobs.isEmpty(); ) {
            try {
                attempt(jobs, takeLock);
                return;
            } catch (Transaction.Stopped stopped) {
                String state = state(stopped);
                if (!state.equals(DEADLOCK)) {
                    recover(jobs, takeLock, stopped, state);
                } else if (deadlocks++ < DEADLOCK_RETRIES) {
                    log.info("A write hit a deadlock and is being retried");
                    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                            ThreadLocalRandom.current().nextInt(10 << deadlocks)));
                } else {
                    failAll(jobs, Problem.unavailable("The database is too busy, so nothing was stored."));
                }
            } catch (RuntimeException | Error e) {
                failAll(jobs, e);
            }
        }
    }

    /** Removes the failed jobs from the list, and leaves those to retry. */
    private void recover(List<WriteJob<?>> jobs, Runnable takeLock, Transaction.Stopped stopped, String state) {
        WriteJob<?> culprit = stopped.job;
        if (OUTAGE.matcher(state).matches()) {
            if (state.equals(READ_ONLY)) {
                // New connections look for the primary.
                source.getHikariPoolMXBean().softEvictConnections();
            }
            failAll(jobs, stopped.reason);
        } else if (culprit != null) {
            culprit.fail(stopped.reason);
            jobs.remove(culprit);
        } else if (jobs.size() == 1 && jobs.get(0).isStepwise()) {
            failAll(jobs, stopped.reason);
        } else {
            for (WriteJob<?> job : jobs) {
                job.makeStepwise();
                commitWithRetries(new ArrayList<>(List.of(job)), takeLock);
            }
            jobs.clear();
        }
    }

    private static void failAll(List<WriteJob<?>> jobs, Throwable cause) {
        jobs.forEach(job -> job.fail(cause));
        jobs.clear();
    }

    private void attempt(List<WriteJob<?>> jobs, Runnable takeLock) {
        AtomicReference<@Nullable Transaction> committing = new AtomicReference<>();
        try {
            template.executeWithoutResult(status -> {
                try (StatementCache prepared = new StatementCache(DataSourceUtils.getConnection(source))) {
                    Transaction transaction = new Transaction(prepared, postgres);
                    current.set(transaction);
                    settings.forEach(setting -> transaction.add(new Statement<>(setting, new Object[0], null)));
                    takeLock.run();
                    transaction.run(jobs);
                    committing.set(transaction);
                } finally {
                    current.remove();
                }
            });
        } catch (RuntimeException | Error e) {
            if (committing.get() != null) {
                throw new CommitInDoubtException(e);
            }
            throw e;
        }
        requireNonNull(committing.get()).committed();
    }

    private static String state(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException sql && sql.getSQLState() != null) {
                return sql.getSQLState();
            }
        }
        return "";
    }
}
