package dev.partwise.hook.event;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.partwise.files.catalog.Event;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.storage.cleanup.Runs;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Stores the events that have not yet reached a listener. A row is deleted once it is delivered. */
@Component
final class Deliveries implements MeterBinder {
    private static final int BATCH = 20;
    private static final Duration POSTPONEMENT = Duration.ofMinutes(1);

    private static final String COLUMNS = "seq, id, event_id, type, listener, attempts, last_error, created_at, due_at";

    /** A claim on a delivery lasts as long as the process that made it is alive. */
    private static final String DUE = """
            where listener = :listener and due_at <= :now
            and (claimed_by is null or claimed_by = :run or claimed_by not in %s)
            """.formatted(Runs.LIVE);

    private final Database db;
    private final Heartbeats heartbeats;

    /**
     * A delivery as the API shows it.
     *
     * @param state waiting or failed
     */
    record Delivery(
            @JsonIgnore long seq,
            String id,
            String eventId,
            String type,
            String listener,
            String state,
            int attempts,
            @Nullable String lastError,
            Instant createdAt,
            @Nullable Instant nextAttemptAt) {}

    Deliveries(Database db, Heartbeats heartbeats) {
        this.db = db;
        this.heartbeats = heartbeats;
    }

    /** Must run inside a write. */
    void add(DeliveryWorker worker, String eventId, Event event, String json) {
        long now = db.millis();
        db.queue("""
                insert into deliveries (id, event_id, type, listener, created_at, due_at, payload)
                values (?, ?, ?, ?, ?, ?, ?)
                """, Ids.next(), eventId, event.type(), worker.listener().name(), now, now, json);
        db.afterCommit(worker::wake);
    }

    /** The names of the listeners for which deliveries wait. */
    List<String> listenersWithBacklog() {
        return db.sql("select distinct listener from deliveries where due_at is not null")
                .query((row, n) -> row.getString(1))
                .list();
    }

    boolean anyDue(String listener) {
        return due("select 1 from deliveries " + DUE + "limit 1", listener)
                .query()
                .optionalValue()
                .isPresent();
    }

    /** Claims a batch of due deliveries for this process, oldest first. */
    List<Delivery> claim(String listener) {
        return db.write(() ->
                due("""
                update deliveries set claimed_by = :run
                where seq in (select seq from deliveries %s order by due_at, seq limit %d%s)
                returning %s
                """.formatted(DUE, BATCH, db.skipLocked(), COLUMNS), listener)
                        .query(Deliveries::delivery)
                        .list()
                        .stream()
                        .sorted(Comparator.comparingLong(Delivery::seq))
                        .toList());
    }

    private JdbcClient.StatementSpec due(String statement, String listener) {
        return db.sql(statement)
                .param("listener", listener)
                .param("now", db.millis())
                .param("run", heartbeats.id());
    }

    /** Empty if the delivery has been deleted meanwhile. */
    Optional<String> payload(Delivery delivery) {
        return db.sql("select payload from deliveries where seq = ?", delivery.seq())
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** Records a failure. Without a next attempt, the delivery stays failed until it is retried through the API. */
    void failed(Delivery delivery, String error, @Nullable Long nextAttempt, Duration giveUpAfter) {
        long now = db.millis();
        db.update("""
                update deliveries
                set attempts = attempts + 1, last_error = ?, claimed_by = null,
                    failing_since = coalesce(failing_since, ?),
                    due_at = case when coalesce(failing_since, ?) > ? then cast(? as bigint) end
                where seq = ?
                """, error, now, now, now - giveUpAfter.toMillis(), nextAttempt, delivery.seq());
    }

    /** One statement moves all that wait for the same account, so that a long queue is not tried row by row. */
    void postpone(Delivery delivery, String reason) {
        long now = db.millis();
        db.update(
                """
                update deliveries set due_at = ?, last_error = ?, claimed_by = null where seq = ? or seq in (
                  select seq from deliveries where listener = ? and due_at <= ? and claimed_by is null
                  and account = (select account from deliveries where seq = ?)%s)
                """.formatted(db.skipLocked()),
                now + POSTPONEMENT.toMillis(),
                reason,
                delivery.seq(),
                delivery.listener(),
                now,
                delivery.seq());
    }

    Paging.Page<Delivery> list(@Nullable String state, Paging paging) {
        String filter = state == null ? "true" : state.equals("failed") ? "due_at is null" : "due_at is not null";
        return paging.read(
                db, Deliveries::delivery, Delivery::seq, "select " + COLUMNS + " from deliveries where " + filter);
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        for (String state : List.of("waiting", "failed")) {
            Gauge.builder("partwise.deliveries", () -> count(state.equals("failed")))
                    .tag("state", state)
                    .description("Events that have not reached a listener")
                    .register(meters);
        }
    }

    private long count(boolean failed) {
        return db.sql("select count(*) from deliveries where due_at is " + (failed ? "null" : "not null"))
                .query((row, n) -> row.getLong(1))
                .single();
    }

    boolean retry(String id) {
        return Ids.isPlausible(id)
                && db.update("update deliveries set due_at = ?, failing_since = null where id = ?", db.millis(), id)
                        > 0;
    }

    boolean delete(String id) {
        return Ids.isPlausible(id) && db.update("delete from deliveries where id = ?", id) > 0;
    }

    private static Delivery delivery(ResultSet row, int number) throws SQLException {
        Instant due = Rows.optionalTime(row, "due_at");
        return new Delivery(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("event_id"),
                row.getString("type"),
                row.getString("listener"),
                due == null ? "failed" : "waiting",
                row.getInt("attempts"),
                row.getString("last_error"),
                Rows.time(row, "created_at"),
                due);
    }
}
