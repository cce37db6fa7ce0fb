package dev.partwise.platform.db;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.io.function.IORunnable;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Reads and writes the catalog. The writes of one account run one after another, on all nodes together, so a piece of
 * work sees all earlier ones and needs no locks for that account's rows. Work that waits together is committed
 * together. SQLite has one writer for all accounts.
 */
public final class Database implements AutoCloseable {
    /** Half of what PostgreSQL takes in one statement. */
    private static final int MAX_PARAMETERS = 30_000;

    private static final int SQLITE_ROWS = 25;
    private static final String SINGLE_QUEUE = "";

    private final JdbcClient sql;
    private final boolean postgres;
    private final GroupCommit groupCommit;
    private final WriteQueues writeQueues;

    public Database(HikariDataSource source) {
        this.postgres = DataSources.isPostgres(source.getJdbcUrl());
        this.sql = JdbcClient.create(source);
        this.groupCommit = new GroupCommit(source, postgres);
        // Some connections are left for reading.
        int writers = postgres ? Math.max(1, source.getMaximumPoolSize() * 3 / 4) : 1;
        this.writeQueues = new WriteQueues(writers, (owner, group) -> groupCommit.run(group, () -> lock(owner)));
    }

    public boolean isPostgres() {
        return postgres;
    }

    /** Whether this thread is within a write. */
    public boolean isWriting() {
        return groupCommit.current() != null;
    }

    /**
     * A statement with values for its question marks, to be run at once. One that changes anything must run inside a
     * write.
     */
    public JdbcClient.StatementSpec sql(String statement, @Nullable Object... values) {
        Transaction transaction = groupCommit.current();
        if (transaction != null) {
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
     * @param leading the values of the question marks before the list
     */
    public void updateRows(String statement, String row, List<@Nullable Object[]> rows, Object... leading) {
        add(null, statement, row, rows, leading);
        transaction().flush();
    }

    /** For an upload's commit: the first row that a statement returns. Outside a write it runs at once. */
    public <T> Lookup<Optional<T>> lookup(RowMapper<T> mapper, String statement, @Nullable Object... values) {
        Transaction transaction = groupCommit.current();
        if (transaction == null) {
            return Lookup.of(sql(statement, values).query(mapper).optional());
        }
        Statement<T> query = new Statement<>(statement, values, mapper);
        transaction.add(query);
        return new Lookup<>(transaction, () -> query.rows().stream().findFirst());
    }

    /** For an upload's commit: runs a statement in its turn, without waiting for it. */
    public void queue(String statement, @Nullable Object... values) {
        transaction().add(new Statement<>(statement, values, null));
    }

    /** As {@link #updateRows}, without waiting. */
    public void queueRows(String statement, String row, List<@Nullable Object[]> rows, Object... leading) {
        add(null, statement, row, rows, leading);
    }

    /** As {@link #queueRows}, with all that the statement returns. */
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
        // SQLite prepares a statement once and runs it often, so it gets only two lengths of list.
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
     * For an upload's commit: notes an item. Before the commit, all items that the transaction has noted under this name are
     * finished together. Names are finished in alphabetical order, so that what they lock is locked in one order.
     */
    public <T> void gather(String name, T item, Consumer<List<T>> finish) {
        transaction().gather(name, item, finish);
    }

    /** Within a write: runs a quick action that cannot fail, once others can see the write. */
    public void afterCommit(Runnable action) {
        transaction().afterCommit(action);
    }

    /** Waits for the account's turn, and keeps it until the commit. */
    private void lock(String owner) {
        if (postgres) {
            // The row is locked though nothing is updated.
            queue(
                    "insert into account_locks (owner) values (?) on conflict (owner) do update set owner = excluded.owner where false",
                    owner);
        }
    }

    /**
     * A join that looks its rows up for each row before it. PostgreSQL cannot tell how few a recursive query has, and would
     * read the whole table.
     *
     * @param table with its alias, such as "files f"
     */
    public String joinEach(String table, String condition) {
        return postgres
                ? " cross join lateral (select * from " + table + " where " + condition + " offset 0) "
                        + table.substring(table.indexOf(' ') + 1)
                : " cross join " + table + " on " + condition;
    }

    /** Ends a select that locks its rows. SQLite's one writer needs none. */
    public String forUpdate() {
        return postgres ? " for update" : "";
    }

    /** The same, leaving out rows that another write has locked. */
    public String skipLocked() {
        return postgres ? " for update skip locked" : "";
    }

    /**
     * Runs the work in the account's turn, whole or not at all, and returns once it is durable. The work runs on another
     * thread and may be run again after a rollback, so it has no effect outside the catalog and does not wait for
     * anything.
     *
     * @throws IllegalStateException if this thread is within a write already
     * @throws CommitInDoubtException if the commit itself failed; after any other exception nothing was written
     */
    public <T> T write(String owner, Supplier<T> work) {
        return writeAfter(() -> {}, owner, work);
    }

    /** The same after a quick step, which the writer's thread takes just before the transaction. That spares a wait of its own. */
    public <T> T writeAfter(IORunnable preparation, String owner, Supplier<T> work) {
        WriteJob<T> job = job(preparation, work);
        writeQueues.add(postgres ? owner : SINGLE_QUEUE, job);
        return job.await();
    }

    /** The same for rows of no account. Other writes run beside it, so it locks the rows on which it decides. */
    public <T> T write(Supplier<T> work) {
        if (!postgres) {
            return write(SINGLE_QUEUE, work);
        }
        WriteJob<T> job = job(() -> {}, work);
        groupCommit.run(List.of(job), () -> {});
        return job.await();
    }

    /** A nested write would wait for the outer one's turn for ever, or join its transaction and lose its checks. */
    private <T> WriteJob<T> job(IORunnable preparation, Supplier<T> work) {
        if (isWriting()) {
            throw new IllegalStateException("A write cannot begin within another write");
        }
        return new WriteJob<>(preparation, work);
    }

    /** Runs one statement as a write of no account, and returns how many rows it changed. */
    public int update(String statement, @Nullable Object... values) {
        return write(() -> sql(statement, values).update());
    }

    /** The same in an account's turn. */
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
