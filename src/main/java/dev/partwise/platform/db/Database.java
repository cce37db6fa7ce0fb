package dev.partwise.platform.db;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Reads and writes the database. The writes of one owner, which is a space or an account, run one after another, across all nodes, so each sees all earlier
 * ones and needs no locks on that owner's rows. Writes that wait at the same time share a transaction. SQLite has one
 * writer for all accounts.
 */
public final class Database implements AutoCloseable {
    /** About half of PostgreSQL's limit for one statement. */
    private static final int MAX_PARAMETERS = 30_000;

    private static final int SQLITE_ROWS = 25;
    private static final String SINGLE_QUEUE = "";

    private final JdbcClient sql;
    private final boolean postgres;
    private final Clock clock;
    private final GroupCommit groupCommit;
    private final WriteQueues writeQueues;

    public Database(HikariDataSource source, Clock clock) {
        this.clock = clock;
        this.postgres = DataSources.isPostgres(source.getJdbcUrl());
        this.sql = JdbcClient.create(source);
        this.groupCommit = new GroupCommit(source, postgres);
        // Some connections are left for reading.
        int writers = postgres ? Math.max(1, source.getMaximumPoolSize() * 3 / 4) : 1;
        this.writeQueues = new WriteQueues(writers, (owner, group) -> groupCommit.run(group, () -> lock(owner)));
    }

    /** The current time as it is stored: in milliseconds since 1970. */
    public long millis() {
        return clock.millis();
    }

    /** The current time, at the precision with which it is stored. */
    public Instant now() {
        return Instant.ofEpochMilli(millis());
    }

    public boolean isPostgres() {
        return postgres;
    }

    /** Whether this thread is within a write. */
    public boolean isWriting() {
        return groupCommit.current() != null;
    }

    /**
     * Prepares a statement to run immediately, with values for its placeholders. A statement that changes data must run
     * within a write.
     */
    public JdbcClient.StatementSpec sql(String statement, @Nullable Object... values) {
        Transaction transaction = groupCommit.current();
        if (transaction != null) {
            transaction.runDeferredBefore(statement);
            transaction.flush();
        }
        JdbcClient.StatementSpec spec = sql.sql(statement);
        for (Object value : values) {
            spec = spec.param(value);
        }
        return spec;
    }

    /** Whether a query returns a row. It must return one at most. */
    public boolean exists(String query, @Nullable Object... values) {
        return sql(query, values).query().optionalValue().isPresent();
    }

    /**
     * Within a write: runs a statement for many rows of values, in as few round trips as the database allows.
     *
     * @param statement has %s where the list of rows goes
     * @param row one item of that list, such as (?, ?)
     * @param leading the values for the placeholders before the list
     */
    public void updateRows(String statement, String row, List<@Nullable Object[]> rows, Object... leading) {
        transaction().runDeferredBefore(statement);
        add(null, statement, row, rows, leading);
        transaction().flush();
    }

    /** For an upload's commit: queues a query for one row. Outside a write it runs immediately. */
    public <T> Lookup<Optional<T>> lookup(RowMapper<T> mapper, String statement, @Nullable Object... values) {
        Transaction transaction = groupCommit.current();
        if (transaction == null) {
            return Lookup.of(sql(statement, values).query(mapper).optional());
        }
        Statement<T> query = new Statement<>(statement, values, mapper);
        transaction.add(query);
        return new Lookup<>(transaction, () -> query.rows().stream().findFirst());
    }

    /** For an upload's commit: queues a statement. Queued statements run in order. */
    public void queue(String statement, @Nullable Object... values) {
        transaction().add(new Statement<>(statement, values, null));
    }

    /** Like {@link #updateRows}, but only queues the statement. */
    public void queueRows(String statement, String row, List<@Nullable Object[]> rows, Object... leading) {
        add(null, statement, row, rows, leading);
    }

    /** Like {@link #queueRows}, and collects the rows that the statement returns. */
    public <T> Lookup<List<T>> lookupRows(
            RowMapper<T> mapper, String statement, String row, List<@Nullable Object[]> rows) {
        List<Statement<T>> parts = add(mapper, statement, row, rows);
        return new Lookup<>(
                transaction(),
                () -> parts.stream().flatMap(part -> part.rows().stream()).toList());
    }

    private <T> List<Statement<T>> add(
            @Nullable RowMapper<T> mapper,
            String statement,
            String row,
            List<@Nullable Object[]> rows,
            Object... leading) {
        // SQLite reuses prepared statements, so only two list lengths are used for it.
        int batchSize = postgres && !rows.isEmpty() ? MAX_PARAMETERS / rows.get(0).length : SQLITE_ROWS;
        Map<Integer, String> texts = new HashMap<>();
        List<Statement<T>> parts = new ArrayList<>();
        for (int from = 0; from < rows.size(); ) {
            int left = rows.size() - from;
            int count = left >= batchSize ? batchSize : postgres ? left : 1;
            List<@Nullable Object> values = new ArrayList<>(Arrays.asList(leading));
            for (int end = from + count; from < end; from++) {
                Collections.addAll(values, rows.get(from));
            }
            Statement<T> part = new Statement<>(
                    texts.computeIfAbsent(
                            count,
                            times -> statement.replace("%s", String.join(", ", Collections.nCopies(times, row)))),
                    values.toArray(),
                    mapper);
            transaction().add(part);
            parts.add(part);
        }
        return parts;
    }

    /**
     * For an upload's commit: collects an item. Just before the commit, {@code finish} is called once with all items
     * that the transaction collected under this name. Names are handled alphabetically, which fixes the lock order.
     */
    public <T> void gather(String name, T item, Consumer<List<T>> finish) {
        transaction().gather(name, item, finish);
    }

    /**
     * As {@link #gather}, but the items are also finished before the next statement that is not queued and could see their
     * effect, so that later work in the group does.
     *
     * @param tables finds the names of the tables that finishing writes
     */
    public <T> void defer(Pattern tables, T item, Consumer<List<T>> finish) {
        transaction().defer(tables, item, finish);
    }

    /** Within a write: schedules an action for after the commit. The action must be quick and not throw. */
    public void afterCommit(Runnable action) {
        transaction().afterCommit(action);
    }

    /** Within a write: takes a further owner's lock, which is held until the commit. */
    public void lock(String owner) {
        if (postgres) {
            // This locks the row although it updates nothing.
            queue(
                    "insert into account_locks (owner) values (?) on conflict (owner) do update set owner = excluded.owner where false",
                    owner);
        }
    }

    /**
     * A join that does one lookup for each row on its left. PostgreSQL overestimates the rows of a recursive query, and
     * would otherwise scan the whole table.
     *
     * @param table with its alias, such as "files f"
     */
    public String joinEach(String table, String condition) {
        return postgres
                ? " cross join lateral (select * from " + table + " where " + condition + " offset 0) "
                        + table.substring(table.indexOf(' ') + 1)
                : " cross join " + table + " on " + condition;
    }

    /** The suffix that makes a text compare by its bytes, as it always does on SQLite. */
    public String bytewise() {
        return postgres ? " collate \"C\"" : "";
    }

    /** The suffix that makes a select lock its rows. SQLite has one writer and needs none. */
    public String forUpdate() {
        return postgres ? " for update" : "";
    }

    /** Like {@link #forUpdate}, but skips rows that another write has locked. */
    public String skipLocked() {
        return postgres ? " for update skip locked" : "";
    }

    /**
     * Runs the work atomically under the account's lock, and returns once it is durable. The work runs on another
     * thread and may be repeated after a rollback, so it must not block or have effects outside the database.
     *
     * @throws IllegalStateException if this thread is within a write already
     * @throws CommitInDoubtException if the commit itself failed; after any other exception nothing was written
     */
    public <T> T write(String owner, Supplier<T> work) {
        return writeAfter(() -> {}, owner, work);
    }

    /**
     * Like {@link #write(String, Supplier)}, after a quick step that must succeed. The writer's thread runs the step
     * just before the transaction, which saves the caller a separate wait.
     */
    public <T> T writeAfter(IORunnable preparation, String owner, Supplier<T> work) {
        WriteJob<T> job = job(preparation, work);
        writeQueues.add(postgres ? owner : SINGLE_QUEUE, job);
        return job.await();
    }

    /** Like {@link #write(String, Supplier)}, under two locks. They are taken in a fixed order. */
    public <T> T write(String owner, String other, Supplier<T> work) {
        return write(ObjectUtils.min(owner, other), () -> {
            if (!owner.equals(other)) {
                lock(ObjectUtils.max(owner, other));
            }
            return work.get();
        });
    }

    /** Writes rows that belong to no account. Such writes run concurrently, so the work must lock what it checks. */
    public <T> T write(Supplier<T> work) {
        if (!postgres) {
            return write(SINGLE_QUEUE, work);
        }
        WriteJob<T> job = job(() -> {}, work);
        groupCommit.run(List.of(job), () -> {});
        return job.await();
    }

    /** A nested write would deadlock on the outer one, or join its transaction and lose its own checks. */
    private <T> WriteJob<T> job(IORunnable preparation, Supplier<T> work) {
        if (isWriting()) {
            throw new IllegalStateException("A write cannot begin within another write");
        }
        return new WriteJob<>(preparation, work);
    }

    /** Runs one statement as a write without an account, and returns the number of changed rows. */
    public int update(String statement, @Nullable Object... values) {
        return write(() -> sql(statement, values).update());
    }

    /** Like {@link #update}, under the account's lock. */
    public int updateFor(String owner, String statement, @Nullable Object... values) {
        return write(owner, () -> sql(statement, values).update());
    }

    private Transaction transaction() {
        return requireNonNull(groupCommit.current(), "Only within a write");
    }

    @Override
    public void close() throws InterruptedException {
        writeQueues.close();
    }
}
