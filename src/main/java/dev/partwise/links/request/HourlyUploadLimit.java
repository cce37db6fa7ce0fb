package dev.partwise.links.request;

import dev.partwise.links.FileRequest;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.storage.cleanup.SweepEvent;
import java.time.Duration;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Enforces max_per_hour. The counts are in the database, so they cover all nodes. */
@Component
final class HourlyUploadLimit {
    private static final long HOUR = Duration.ofHours(1).toMillis();
    private final Database db;

    HourlyUploadLimit(Database db) {
        this.db = db;
    }

    void check(FileRequest link, String address, long max) {
        long now = db.millis();
        db.lookup(
                        (row, n) -> (row.getLong(1) + HOUR - now) / 1000 + 1,
                        "select arrived_at from arrivals where sender = ? and arrived_at > ? order by arrived_at desc limit 1 offset ?",
                        sender(link, address),
                        now - HOUR,
                        max - 1)
                .check(wait -> wait.ifPresent(seconds -> {
                    throw ErrorCode.RATE_LIMITED
                            .problem("This link takes " + max + (max == 1 ? " upload" : " uploads")
                                    + " an hour from one IP address (max_per_hour). Try again in "
                                    + ((seconds + 59) / 60)
                                    + " min.")
                            .withHeader("Retry-After", String.valueOf(seconds));
                }));
    }

    /** Must run inside a write. */
    void add(String id, FileRequest link, String address) {
        db.queue(
                "insert into arrivals (id, sender, arrived_at) values (?, ?, ?)",
                id,
                sender(link, address),
                db.millis());
    }

    /** Must run inside a write. */
    void remove(String id) {
        db.sql("delete from arrivals where id = ?", id).update();
    }

    private static String sender(FileRequest link, String address) {
        return DigestUtils.sha256Hex(link.id() + " " + address);
    }

    @EventListener(SweepEvent.class)
    public void removeOld() {
        long before = db.millis() - HOUR;
        if (db.exists("select 1 from arrivals where arrived_at <= ? limit 1", before)) {
            db.update("delete from arrivals where arrived_at <= ?", before);
        }
    }
}
