package dev.partwise.hook.event;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Deliveries that wait a little, so that a burst of events becomes one. */
@Component
public final class DeliveryBatches {
    private final Database db;

    private record Waiting(long seq, String payload, long createdAt, long dueAt, int attempts) {}

    DeliveryBatches(Database db) {
        this.db = db;
    }

    /**
     * Within a write: joins the batch's delivery if one is waiting, and else begins one. It is due once a third of the delay
     * has passed with no event, and after the whole delay at the latest.
     *
     * @param payload gives the new payload from the one so far
     */
    public void add(
            String listener, String batch, String type, Duration delay, Function<Optional<String>, String> payload) {
        long now = System.currentTimeMillis();
        long quiet = now + delay.toMillis() / 3;
        // A courier reads the payload only after its claim, and claims no row that is locked.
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
            // A new event does not sit out the pause that earlier failures have earned.
            long due = waiting.attempts() == 0
                    ? Math.min(quiet, waiting.createdAt() + delay.toMillis())
                    : Math.min(waiting.dueAt(), now + delay.toMillis());
            db.sql("update deliveries set payload = ?, due_at = ? where seq = ?", json, due, waiting.seq())
                    .update();
        }
    }
}
