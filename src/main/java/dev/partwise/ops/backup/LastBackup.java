package dev.partwise.ops.backup;

import dev.partwise.platform.db.Database;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Instant;
import org.springframework.stereotype.Component;

/** The time of the last good backup, which the command records and every node reports. */
@Component
final class LastBackup implements MeterBinder {
    private final Database db;

    LastBackup(Database db) {
        this.db = db;
    }

    void record(Instant taken) {
        db.update(
                "insert into last_backup (id, taken_at) values (1, ?) on conflict (id) do update set taken_at = excluded.taken_at",
                taken.toEpochMilli());
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        Gauge.builder("partwise.backup.last.success.timestamp", this::seconds)
                .baseUnit("seconds")
                .description("When the newest backup without faults began, or 0")
                .register(meters);
    }

    private long seconds() {
        return db.sql("select coalesce(max(taken_at), 0) / 1000 from last_backup")
                .query((row, n) -> row.getLong(1))
                .single();
    }
}
