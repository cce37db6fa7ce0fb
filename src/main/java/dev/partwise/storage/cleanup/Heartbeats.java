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
 * Tracks which processes are alive. Each server start adds a row to the table {@code runs}, and the nodes of a cluster
 * write heartbeats to it. A process that is marked as dead cannot commit, so its unsettled blobs are safe to clean up.
 */
@Component
public final class Heartbeats implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Heartbeats.class);
    static final int ID_LENGTH = 8;

    /**
     * With a process id's hash, this names an advisory lock. The process's commits share it, and marking the process as
     * dead takes it exclusively. The number is "Part" in ASCII.
     */
    private static final int COMMIT_LOCK = 0x50617274;

    private static final int MAX_MISSED = 12;
    private static final String IS_LIVE = "select 1 from runs where id = ? and ended = 0";

    private final Database db;
    private final boolean shared;

    private final ScheduledExecutorService scheduler =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("heartbeat-"));
    private final @Nullable Future<?> heartbeatTask;
    private volatile String id;

    /** For each other process, its latest heartbeat and how many of our own have passed since then. */
    private Map<String, LastSeen> others = Map.of();

    private record LastSeen(long seenAt, int missed) {}

    public Heartbeats(Database db, Settings settings) {
        this.db = db;
        this.shared = db.isPostgres() && settings.s3().isUsed();
        if (!shared) {
            // We hold the data folder's lock, so every other process is dead.
            Runs.heartbeats(db).keySet().forEach(this::markDead);
        }
        this.id = register(db);
        long pause = settings.nodeTimeout().toMillis() / MAX_MISSED;
        this.heartbeatTask =
                shared ? scheduler.scheduleWithFixedDelay(this::beat, pause, pause, TimeUnit.MILLISECONDS) : null;
    }

    private static String register(Database db) {
        String id = Ids.random(ID_LENGTH);
        db.update("insert into runs (id, seen_at) values (?, ?)", id, db.millis());
        return id;
    }

    /** Missed heartbeats are counted by our own successful ones, so clock skew or a database outage kills no node. */
    private void beat() {
        try {
            if (!db.write(this::writeHeartbeat)) {
                log.warn(
                        "Other nodes marked this one as dead. Its running uploads will be refused, and it continues under a new id");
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
                    // If it is in the middle of a commit, we try again at the next heartbeat.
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
            log.warn("The heartbeat could not be written to the database: {}", e.toString());
        }
    }

    /** Within a write. Returns false if this process has been marked as dead. */
    private boolean writeHeartbeat() {
        return db.sql("update runs set seen_at = ? where id = ? and ended = 0", db.millis(), id)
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

    /** Whether the key, or any text that begins with a process id, belongs to another live process. */
    public boolean isLiveElsewhere(String key) {
        return shared && !key.startsWith(id) && db.exists(IS_LIVE, key.substring(0, ID_LENGTH));
    }

    /**
     * Within a write: refuses if the process that wrote a blob is marked as dead, because another node may have removed
     * the blob. Otherwise the process cannot be marked until the commit.
     */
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
                                "This node was cut off from the others for too long, so nothing was stored.");
                    }
                });
            }
        }
    }

    /** Within a write: waits for the process's commits, so that the outcome of any in-doubt commit is final. */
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

    /** The ids of all dead processes and of this one. None of them has a commit that is still in doubt. */
    Set<String> deadAndOwnIds() {
        // In SQLite, any later commit makes the outcome of an in-doubt commit final.
        db.write(() -> {
            awaitCommits(id);
            return writeHeartbeat();
        });
        return new HashSet<>(db.sql("select id from runs where ended = 1 or id = ?", id)
                .query((row, n) -> row.getString(1))
                .list());
    }

    /** Marks this process as dead, so that other nodes can take over its work without waiting for the timeout. */
    @Override
    public void close() {
        scheduler.shutdown();
        if (heartbeatTask != null) {
            heartbeatTask.cancel(false);
            try {
                markDead(id);
            } catch (RuntimeException e) {
                log.warn("The shutdown was not recorded, so other nodes will wait for the timeout: {}", e.toString());
            }
        }
    }
}
