package dev.partwise.upload.resumable;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores the state of a widget's upload in its row and its chunks' rows. Changes must run in a transaction. */
@Component
public final class ChunkMarks {
    private final Database db;

    /**
     * The state of the current attempt to upload a file.
     *
     * @param firstTests a bit for each of the first chunks that the client has tested
     * @param awaited the offset of a dropped chunk that may belong to this attempt, until it is tested or sent again
     */
    public record Attempt(int firstTests, @Nullable Long awaited) {
        public boolean awaits(long start) {
            return awaited != null && awaited == start;
        }
    }

    ChunkMarks(Database db) {
        this.db = db;
    }

    /** Returns the id of the file with this key, unless it has expired. */
    public Optional<String> fileOf(String key) {
        return db.sql("select id from resumables where chunk_key = ? and expires_at > ?", key, db.millis())
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** The key has to be {@linkplain #freeKey free}. */
    public void setKey(Resumable file, String key) {
        db.sql("update resumables set chunk_key = ? where id = ?", key, file.id())
                .update();
    }

    public void freeKey(String key) {
        db.sql("update resumables set chunk_key = null where chunk_key = ?", key)
                .update();
    }

    public Attempt attempt(Resumable file) {
        return db.sql("select first_tests, awaited_start from resumables where id = ?", file.id())
                .query((row, n) -> new Attempt(row.getInt(1), Rows.optionalLong(row, "awaited_start")))
                .optional()
                .orElse(new Attempt(0, null));
    }

    public void setFirstTests(Resumable file, int firstTests) {
        db.sql("update resumables set first_tests = ? where id = ?", firstTests, file.id())
                .update();
    }

    public void stopAwaiting(Resumable file, long start) {
        db.sql("update resumables set awaited_start = null where id = ? and awaited_start = ?", file.id(), start)
                .update();
    }

    /** Forgets which chunk came last. If {@code awaited} is null, the previous value is kept. */
    public void beginAttempt(Resumable file, @Nullable Long awaited) {
        db.sql(
                        "update resumables set last_start = null, awaited_start = coalesce(?, awaited_start) where id = ?",
                        awaited,
                        file.id())
                .update();
    }

    public void markRepeated(Resumable file, long start) {
        db.sql("update segments set repeated = 1 where resumable = ? and start = ?", file.id(), start)
                .update();
    }

    public void clearRepeated(Resumable file) {
        clearRepeated(file, 0, 0);
    }

    /** Clears the mark of the chunk at {@code start}, and of all chunks at or after {@code from}. */
    public void clearRepeated(Resumable file, long start, long from) {
        db.sql(
                        "update segments set repeated = 0 where resumable = ? and (start = ? or start >= ?)",
                        file.id(),
                        start,
                        from)
                .update();
    }

    /**
     * Finds a chunk that is not marked as repeated, and either lies before {@code start} or arrived last. Returns the
     * preferred offset if it qualifies, and otherwise the lowest.
     */
    public Optional<Long> unrepeated(Resumable file, long start, long preferred) {
        return db.sql("""
                        select start from segments where resumable = :id and repeated = 0 and (start < :own or (start = :last and start > :own))
                        order by case when start = :preferred then 0 else 1 end, start limit 1
                        """)
                .param("id", file.id())
                .param("own", start)
                .param("last", requireNonNullElse(file.lastStart(), -1L))
                .param("preferred", preferred)
                .query((row, n) -> row.getLong(1))
                .optional();
    }

    /** Returns the bytes charged for the caller's widget uploads, or empty if there are none. */
    public Optional<Long> chargedBytes(Caller caller) {
        return db.sql("""
                        select sum(case when link_id is null then length else received end) from resumables
                        where owner = ? and coalesce(link_id, '') = ? and kind <> 'TUS' having count(*) > 0
                        """, caller.owner(), requireNonNullElse(caller.sender().linkId(), ""))
                .query((row, n) -> row.getLong(1))
                .optional();
    }
}
