package dev.partwise.storage.cleanup;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Knows which processes are alive. Each start is a <em>run</em> with a row in the catalog, where the nodes of a cluster
 * sign life. A run that has been ended can commit nothing, so its leftovers are safe to remove.
 */
@Component
public final class Heartbeats implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Heartbeats.class);
    static final int ID_LENGTH = 8;

    /** With a run's hash, the lock that its commits share and that whoever ends it takes alone. It spells "Part". */
    private static final int COMMIT_LOCK = 0x50617274;

    private static final int MAX_MISSED = 12;
    private static final String IS_LIVE = "select 1 from runs where id = ? and ended = 0";

    private final Database db;
    private final boolean shared;

    private final ScheduledExecutorService scheduler =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("heartbeat-"));
    private final @Nullable Future<?> heartbeatTask;
    private volatile String id;

    /** For each other run, its last sign of life and how many of our own beats have passed since. */
    private Map<String, LastSeen> others = Map.of();

    private record LastSeen(long seenAt, int missed) {}

    public Heartbeats(Database db, Settings settings) {
        this.db = db;
        this.shared = db.isPostgres() && settings.s3().isUsed();
        if (!shared) {
            // The lock on the data folder shows that every other run is over.
            Runs.heartbeats(db).keySet().forEach(this::markDead);
        }
        this.id = register(db);
        long pause = settings.nodeTimeout().toMillis() / MAX_MISSED;
        this.heartbeatTask = shared ? scheduler.scheduleWithFixedDelay(this::beat, pause, pause, TimeUnit.MILLISECONDS) : null;
    }

    private static String register(Database db) {
        String id = Ids.random(ID_LENGTH);
        db.update("insert into runs (id, seen_at) values (?, ?)", id, System.currentTimeMillis());
        return id;
    }

    /** Silence is counted in our own successful beats, so neither clocks nor an outage of the catalog end a run. */
    private void beat() {
        try {
            if (!db.write(this::writeHeartbeat)) {
                log.warn(
                        "The other nodes took this one for dead. Its uploads in flight will be refused, and it goes on as a new one");
                id = register(db);
            }
            Map<String, LastSeen> now = new HashMap<>();
            Runs.heartbeats(db).forEach((other, seenAt) -> {
                LastSeen before = others.get(other);
                now.put(
                        other,
                        new LastSeen(seenAt, before != null && before.seenAt() == seenAt ? before.missed() + 1 : 0));
            });
            now.remove(id);
            others = now;
            now.forEach((other, last) -> {
                if (last.missed() >= MAX_MISSED) {
                    // One that is in the middle of a commit is tried again at the next beat.
                    db.update(
                            "update runs set ended = 1 where id = ? and seen_at = ? and pg_try_advisory_xact_lock(?, ?)",
                            other,
                            last.seenAt(),
                            COMMIT_LOCK,
                            other.hashCode());
                }
            });
        } catch (RuntimeException e) {
            others = Map.of();
            log.warn("The heartbeat did not reach the catalog: {}", e.toString());
        }
    }

    /** Within a write. False if the run has been ended. */
    private boolean writeHeartbeat() {
        return db.sql("update runs set seen_at = ? where id = ? and ended = 0", System.currentTimeMillis(), id)
                        .update()
                > 0;
    }

    /** Whether other nodes may be running. */
    public boolean isShared() {
        return shared;
    }

    public String id() {
        return id;
    }

    /** Whether the key, or any text that begins with a run's id, belongs to another run that is still going. */
    public boolean isLiveElsewhere(String key) {
        return shared && !key.startsWith(id) && db.exists(IS_LIVE, key.substring(0, ID_LENGTH));
    }

    /** Within a write: refuses if another node may have swept any of the blobs away, and keeps that so until the commit. */
    public void checkLive(List<String> keys) {
        if (db.isPostgres()) {
            keys.forEach(key -> db.gather("alive", key.substring(0, ID_LENGTH), this::lockAndCheckLive));
        }
    }

    private void lockAndCheckLive(List<String> processes) {
        for (String process : new TreeSet<>(processes)) {
            db.queue("select pg_advisory_xact_lock_shared(?, ?)", COMMIT_LOCK, process.hashCode());
            if (shared) {
                db.lookup((row, n) -> true, IS_LIVE, process).check(live -> {
                    if (live.isEmpty()) {
                        throw Problem.unavailable(
                                "This node was cut off from the others for too long, and stored nothing of the request.");
                    }
                });
            }
        }
    }

    /** Within a write: waits for the run's commits, so that one which was in doubt has either happened or never will. */
    private void awaitCommits(String process) {
        if (db.isPostgres()) {
            db.sql("select pg_advisory_xact_lock(?, ?)", COMMIT_LOCK, process.hashCode())
                    .query()
                    .listOfRows();
        }
    }

    private void markDead(String process) {
        db.write(() -> {
            awaitCommits(process);
            return db.sql("update runs set ended = 1 where id = ?", process).update();
        });
    }

    /** The runs that are over, and this one. None of them has a commit that is still in doubt. */
    Set<String> deadAndOwnIds() {
        // In SQLite, any later commit decides one that was in doubt.
        db.write(() -> {
            awaitCommits(id);
            return writeHeartbeat();
        });
        return new HashSet<>(db.sql("select id from runs where ended = 1 or id = ?", id)
                .query((row, n) -> row.getString(1))
                .list());
    }

    /** Spares the other nodes the wait for this one's work. */
    @Override
    public void close() {
        scheduler.shutdown();
        if (heartbeatTask != null) {
            heartbeatTask.cancel(false);
            try {
                markDead(id);
            } catch (RuntimeException e) {
                log.warn("The other nodes will notice by themselves that this one has stopped: {}", e.toString());
            }
        }
    }
}
