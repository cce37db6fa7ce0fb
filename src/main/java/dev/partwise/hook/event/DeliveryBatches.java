package dev.partwise.hook.event;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Queues deliveries for built-in listeners. A batch is delayed briefly, so that a burst of events becomes one delivery. */
@Component
public final class DeliveryBatches {
    private final Database db;

    private record Waiting(long seq, String payload, long createdAt, long dueAt, int attempts) {}

    /**
     * Where a delivery goes.
     *
     * @param addressee by which its state can be looked up
     * @param account the one whose other deliveries are postponed with it
     */
    public record Target(
            String listener,
            String type,
            String addressee,
            @Nullable String account) {}

    /**
     * A delivery that has not arrived.
     *
     * @param at when it was queued, or began to fail
     */
    public record Undelivered(
            String addressee,
            String type,
            boolean failed,
            @Nullable String reason,
            Instant at) {}

    DeliveryBatches(Database db) {
        this.db = db;
    }

    /**
     * Adds to the batch's waiting delivery, or creates one. It is due after a third of the delay without a new event,
     * and after the whole delay at the latest. Must run inside a write.
     *
     * @param payload computes the new payload from the previous one, if any
     */
    public void add(Target target, String batch, Duration delay, Function<Optional<String>, String> payload) {
        long now = db.millis();
        long quiet = now + delay.toMillis() / 3;
        // This is safe because a worker reads the payload only after claiming the row, and skips locked rows.
        Optional<Waiting> found = db.sql("""
                select seq, payload, created_at, due_at, attempts from deliveries
                where batch = ? and listener = ? and claimed_by is null and due_at is not null limit 1
                """ + db.forUpdate(), batch, target.listener())
                .query((row, n) ->
                        new Waiting(row.getLong(1), row.getString(2), row.getLong(3), row.getLong(4), row.getInt(5)))
                .optional();
        String json = payload.apply(found.map(Waiting::payload));
        if (found.isEmpty()) {
            insert(List.of(Map.entry(target, json)), quiet, batch);
        } else {
            Waiting waiting = found.get();
            // A new event does not wait for the backoff that earlier failures have caused.
            long due = waiting.attempts() == 0
                    ? Math.min(quiet, waiting.createdAt() + delay.toMillis())
                    : Math.min(waiting.dueAt(), now + delay.toMillis());
            db.sql("update deliveries set payload = ?, due_at = ? where seq = ?", json, due, waiting.seq())
                    .update();
        }
    }

    /** Adds deliveries that nothing joins, each with its payload. Must run inside a write. */
    public void addEach(List<Map.Entry<Target, String>> deliveries, Instant dueAt) {
        insert(deliveries, dueAt.toEpochMilli(), null);
    }

    private void insert(List<Map.Entry<Target, String>> deliveries, long dueAt, @Nullable String batch) {
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (Map.Entry<Target, String> delivery : deliveries) {
            Target target = delivery.getKey();
            rows.add(new @Nullable Object[] {
                Ids.next(),
                "evt_" + Ids.next(),
                target.type(),
                target.listener(),
                target.addressee(),
                target.account(),
                db.millis(),
                dueAt,
                delivery.getValue(),
                batch
            });
        }
        db.updateRows(
                "insert into deliveries (id, event_id, type, listener, addressee, account, created_at, due_at, payload, batch) values %s",
                "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows);
    }

    /** Oldest first. */
    public List<Undelivered> undelivered(List<String> addressees) {
        return db.sql(
                        "select addressee, type, due_at, last_error, coalesce(failing_since, created_at) as since from deliveries where addressee in (:addressees) order by seq")
                .param("addressees", addressees)
                .query((row, n) -> new Undelivered(
                        row.getString(1),
                        row.getString(2),
                        Rows.optionalLong(row, "due_at") == null,
                        row.getString(4),
                        Rows.time(row, "since")))
                .list();
    }
}
