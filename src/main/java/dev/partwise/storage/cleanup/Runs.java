package dev.partwise.storage.cleanup;

import dev.partwise.platform.db.Database;
import java.util.HashMap;
import java.util.Map;

/** The rows of runs, for those who only ask about them or end them. {@link Heartbeats} keeps a process's own. */
public final class Runs {
    /** A subquery: the ids of the runs that have not been ended. */
    public static final String LIVE = "(select id from runs where ended = 0)";

    private Runs() {}

    /** The last heartbeat of each run that has not been ended. */
    public static Map<String, Long> heartbeats(Database db) {
        Map<String, Long> heartbeats = new HashMap<>();
        db.sql("select id, seen_at from runs where ended = 0").query(row -> {
            heartbeats.put(row.getString(1), row.getLong(2));
        });
        return heartbeats;
    }

    /** Does nothing if the run has had a heartbeat since that one. */
    public static void endIfSilent(Database db, String id, long heartbeat) {
        db.update("update runs set ended = 1 where id = ? and seen_at = ?", id, heartbeat);
    }

    public static void addEnded(Database db, String id) {
        db.update("insert into runs (id, seen_at, ended) values (?, 0, 1) on conflict do nothing", id);
    }

    public static boolean exists(Database db, String id) {
        return db.exists("select 1 from runs where id = ?", id);
    }

    public static boolean existsOtherThan(Database db, String id) {
        return db.exists("select 1 from runs where id <> ? limit 1", id);
    }
}
