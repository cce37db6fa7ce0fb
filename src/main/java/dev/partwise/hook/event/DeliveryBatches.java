package dev.partwise.hook.event;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Delays deliveries briefly, so that a burst of events becomes one delivery. */
@Component
public final class DeliveryBatches {
    private final Database db;

    private record Waiting(long seq, String payload, long createdAt, long dueAt, int attempts) {}

    DeliveryBatches(Database db) {
        this.db = db;
    }

    /**
     * Adds to the batch's waiting delivery, or creates one. It is due after a third of the delay without a new event,
     * and after the whole delay at the latest. Must run inside a write.
     *
     * @param payload computes the new payload from the previous one, if any
     */
    public void add(
            String listener, String batch, String type, Duration delay, Function<Optional<String>, String> payload) {
        long now = db.millis();
        long quiet = now + delay.toMillis() / 3;
        // This is safe because a worker reads the payload only after claiming the row, and skips locked rows.
        Optional<Waiting> found = db.sql("""
                select seq, payload, created_at, due_at, attempts from deliveries
                where batch = ? and listener = ? and claimed_by is null and due_at is not null limit 1
                """ + db.forUpdate(), batch, listener)
                .query((row, n) ->
                        new Waiting(row.getLong(1), row.getString(2), row.getLong(3), row.getLong(4), row.getInt(5)))
                .optional();
        String json = payload.apply(found.map(Waiting::payload));
        if (found.isEmpty()) {
            db.sql("""
                    insert into deliveries (id, event_id, type, listener, created_at, due_at, payload, batch) values (?, ?, ?, ?, ?, ?, ?, ?)
                    """, Ids.next(), "evt_" + Ids.next(), type, listener, now, quiet, json, batch)
                    .update();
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
}
