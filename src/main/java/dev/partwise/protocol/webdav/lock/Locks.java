package dev.partwise.protocol.webdav.lock;

import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.storage.cleanup.SweepEvent;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** The rows of locks. An account has few, so they are looked up by owner. Changes run in its transaction. */
@Component
public final class Locks {
    private static final int MAX_LOCKS = 1000;

    /** Takes a {@link #key}. */
    private static final String AT_OR_ABOVE = "substr(?, 1, length(root)) = root";

    /** Takes a {@link #key} twice. */
    private static final String AT_OR_BELOW = "substr(root, 1, length(?)) = ?";

    private final Database db;

    Locks(Database db) {
        this.db = db;
    }

    /** Puts a slash at each end, so that a path is inside another exactly if its key starts with the other's. */
    private static String key(String path) {
        return path.isEmpty() ? "/" : "/" + path + "/";
    }

    /** The live locks on the path and on the folders above it. */
    public List<Lock> above(String owner, String path) {
        return select(owner, AT_OR_ABOVE, key(path));
    }

    /** The live locks on the path, above it and below it. */
    public List<Lock> around(String owner, String path) {
        return select(owner, AT_OR_ABOVE + " or " + AT_OR_BELOW, key(path), key(path), key(path));
    }

    private List<Lock> select(String owner, String where, Object... keys) {
        return db.sql(
                        "select * from dav_locks where owner = ? and expires_at > ? and (" + where + ") order by token",
                        owner,
                        db.millis())
                .params(keys)
                .query(Locks::lock)
                .list();
    }

    /** Rejects a lock that conflicts with an existing one or exceeds the account's limit. */
    public void checkRoom(String owner, Lock wanted) {
        for (Lock other : around(owner, wanted.path())) {
            if ((other.exclusive() || wanted.exclusive())
                    && (other.covers(wanted.path()) || wanted.covers(other.path()))) {
                throw refusal(other);
            }
        }
        if (db.sql("select count(*) from dav_locks where owner = ? and expires_at > ?", owner, db.millis())
                        .query((row, n) -> row.getInt(1))
                        .single()
                >= MAX_LOCKS) {
            throw ErrorCode.STORAGE_FULL.problem("The account has " + MAX_LOCKS
                    + " locks, which is the limit. Close some files, or wait until their locks expire.");
        }
    }

    public static Problem refusal(Lock lock) {
        return Problem.of(
                423,
                Problem.quote("/" + lock.path()) + " is locked until "
                        + lock.expiresAt().truncatedTo(ChronoUnit.SECONDS)
                        + ". Close it in the program that has it open, or send that lock's token in an If header.");
    }

    public void add(String owner, Lock lock) {
        checkRoom(owner, lock);
        db.sql(
                        "insert into dav_locks (token, owner, root, deep, is_exclusive, holder, expires_at) values (?, ?, ?, ?, ?, ?, ?)",
                        lock.token(),
                        owner,
                        key(lock.path()),
                        lock.deep() ? 1 : 0,
                        lock.exclusive() ? 1 : 0,
                        lock.holder(),
                        lock.expiresAt().toEpochMilli())
                .update();
    }

    public Lock extend(Lock lock, Instant until) {
        db.sql("update dav_locks set expires_at = ? where token = ?", until.toEpochMilli(), lock.token())
                .update();
        return new Lock(lock.token(), lock.path(), lock.deep(), lock.exclusive(), lock.holder(), until);
    }

    public void remove(Lock lock) {
        db.sql("delete from dav_locks where token = ?", lock.token()).update();
    }

    /** Removes the locks below the path and, if {@code andAt} is set, those on the path itself. */
    public void removeBelow(String owner, String path, boolean andAt) {
        db.sql(
                        "delete from dav_locks where owner = ? and " + AT_OR_BELOW + " and root <> ?",
                        owner,
                        key(path),
                        key(path),
                        andAt ? "" : key(path))
                .update();
    }

    /** Reads first, since a transaction would cost a sync at every sweep. */
    @EventListener(SweepEvent.class)
    public void removeExpired() {
        long now = db.millis();
        for (String owner : db.sql("select distinct owner from dav_locks where expires_at <= ?", now)
                .query((row, n) -> row.getString(1))
                .list()) {
            db.updateFor(owner, "delete from dav_locks where owner = ? and expires_at <= ?", owner, now);
        }
    }

    @EventListener
    public void removeAllOf(SpaceRemoved space) {
        db.sql("delete from dav_locks where owner = ?", space.id()).update();
    }

    private static Lock lock(ResultSet row, int number) throws SQLException {
        String key = row.getString("root");
        String holder = row.getString("holder");
        // This reserves nothing in a transaction, since the few writer threads must not wait for memory.
        Memory.current().reserveAtMost(2L * (key.length() + holder.length()));
        return new Lock(
                row.getString("token"),
                key.equals("/") ? "" : key.substring(1, key.length() - 1),
                row.getInt("deep") == 1,
                row.getInt("is_exclusive") == 1,
                holder,
                Rows.time(row, "expires_at"));
    }
}
