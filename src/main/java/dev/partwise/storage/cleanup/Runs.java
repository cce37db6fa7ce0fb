package dev.partwise.storage.cleanup;

import dev.partwise.platform.db.Database;
import java.util.HashMap;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Queries on the table {@code runs}, which has a row for each server start. See {@link Heartbeats}. */
public final class Runs {
    /** A subquery for the ids of the processes that are not marked as dead. */
    public static final String LIVE = "(select id from runs where ended = 0)";

    private Runs() {}

    /** The latest heartbeat of each process that is not marked as dead. */
    public static Map<String, Long> heartbeats(Database db) {
        Map<String, Long> heartbeats = new HashMap<>();
        db.sql("select id, seen_at from runs where ended = 0").query(row -> {
            heartbeats.put(row.getString(1), row.getLong(2));
        });
        return heartbeats;
    }

    /** Marks the process as dead, unless it has written a newer heartbeat. */
    public static void endIfSilent(Database db, String id, long heartbeat) {
        db.update("update runs set ended = 1 where id = ? and seen_at = ?", id, heartbeat);
    }

    public static void addEnded(Database db, String id) {
        db.update("insert into runs (id, seen_at, ended) values (?, 0, 1) on conflict do nothing", id);
    }

    public static boolean exists(Database db, String id) {
        return db.exists("select 1 from runs where id = ?", id);
    }

    /**
     * Whether a copy of a database has the same first server start, as that of this server or of its restored backup has.
     * Rows are never deleted. Those without a time are markers, which all databases share.
     */
    public static boolean isCopyOf(Database db, JdbcClient copy) {
        return copy.sql("select id from runs where seen_at > 0 order by seen_at limit 1")
                .query((row, n) -> row.getString(1))
                .optional()
                .map(first -> exists(db, first))
                .orElse(true);
    }

    public static boolean existsOtherThan(Database db, String id) {
        return db.exists("select 1 from runs where id <> ? limit 1", id);
    }
}
