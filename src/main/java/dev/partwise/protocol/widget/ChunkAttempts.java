package dev.partwise.protocol.widget;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.resumable.ChunkStore;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableRows;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Keeps two attempts at a file apart whose identifier does not, since the file may have been edited in between. A widget
 * starts its chunks in order, three at a time, and tests each once before it sends it. So a second test of one of the first
 * three shows a new attempt before any of its chunks arrive, and the file starts again. So does the test of a chunk that is
 * here, and a repeat that differs.
 *
 * <p>Those can come after some of the new attempt's chunks. If such a chunk is dropped, its sender gets an error at the end.
 */
@Component
final class ChunkAttempts {
    /** The default of simultaneousUploads in both widgets. */
    private static final int IN_FLIGHT = 3;

    private static final int SLOTS = 1 << 16;

    private final Database db;
    private final ResumableRows rows;
    private final ChunkStore chunkStore;

    /**
     * @param firstTests a bit for each of the first chunks that this attempt has tested
     * @param awaited the start of a dropped chunk that may have been the new attempt's, until it is tested or sent again
     */
    private record Signs(int firstTests, @Nullable Long awaited) {
        boolean awaits(Chunk chunk) {
            return awaited != null && awaited == chunk.start();
        }
    }

    ChunkAttempts(Database db, ResumableRows rows, ChunkStore chunkStore) {
        this.db = db;
        this.rows = rows;
        this.chunkStore = chunkStore;
    }

    private Signs signs(Resumable file) {
        return db.sql("select first_tests, awaited_start from resumables where id = ?", file.id())
                .query((row, n) -> new Signs(row.getInt(1), Rows.optionalLong(row, "awaited_start")))
                .optional()
                .orElse(new Signs(0, null));
    }

    private boolean has(Resumable file, long start) {
        return chunkStore.hashAt(file, start).isPresent();
    }

    private static int bit(Chunk chunk) {
        return chunk.index() < IN_FLIGHT ? 1 << chunk.index() : 0;
    }

    private static int slot(String key) {
        return Math.floorMod(key.hashCode(), SLOTS);
    }

    /** Whether a test tells anything, and so needs a write. The file is null if none has begun. */
    boolean isTelling(@Nullable Resumable file, Chunk chunk) {
        return file == null
                ? chunk.count() > 1 && bit(chunk) != 0
                : bit(chunk) != 0 || has(file, chunk.start()) || signs(file).awaits(chunk);
    }

    /** Within a write: a test for a file that has not begun. */
    void testedAhead(String key, Chunk chunk) {
        int earlier = takeTestsAhead(key);
        db.sql("""
                insert into chunk_tests (slot, chunk_key, first_tests) values (?, ?, ?)
                on conflict (slot) do update set chunk_key = excluded.chunk_key, first_tests = excluded.first_tests
                """, slot(key), key, (earlier & bit(chunk)) == 0 ? earlier | bit(chunk) : bit(chunk))
                .update();
    }

    private int takeTestsAhead(String key) {
        return db.sql("delete from chunk_tests where slot = ? and chunk_key = ? returning first_tests", slot(key), key)
                .query((row, n) -> row.getInt(1))
                .optional()
                .orElse(0);
    }

    /** Within the write that makes the file. */
    void begun(Resumable file, String key) {
        setTests(file, takeTestsAhead(key));
    }

    private void setTests(Resumable file, int firstTests) {
        db.sql("update resumables set first_tests = ? where id = ?", firstTests, file.id())
                .update();
    }

    /** Within a write: a test for an unfinished file. */
    void tested(Resumable file, Chunk chunk) {
        int earlier = signs(file).firstTests();
        // Chunks that came with no test at all are not this client's.
        boolean again = bit(chunk) != 0 && (earlier == 0 || (earlier & bit(chunk)) != 0);
        if (again || has(file, chunk.start())) {
            db.sql("update segments set repeated = 0 where resumable = ?", file.id())
                    .update();
            restart(file, chunk);
            earlier = 0;
        }
        setTests(file, earlier | bit(chunk));
        stopAwaiting(file, chunk);
    }

    private void stopAwaiting(Resumable file, Chunk chunk) {
        db.sql(
                        "update resumables set awaited_start = null where id = ? and awaited_start = ?",
                        file.id(),
                        chunk.start())
                .update();
    }

    /** Within the write that records a further chunk of an unfinished file, before it does. */
    void arriving(Resumable file, Chunk chunk, String sha256) {
        Optional<String> earlier = chunkStore.hashAt(file, chunk.start());
        if (earlier.isPresent() && earlier.get().equals(sha256)) {
            db.sql("update segments set repeated = 1 where resumable = ? and start = ?", file.id(), chunk.start())
                    .update();
        } else if (earlier.isPresent()) {
            restart(file, chunk);
        }
        stopAwaiting(file, chunk);
    }

    /** Drops all chunks but those up to about this one that have come twice, as those before an edit do where nothing is tested. */
    private void restart(Resumable file, Chunk chunk) {
        db.sql(
                        "update segments set repeated = 0 where resumable = ? and (start = ? or start >= ?)",
                        file.id(),
                        chunk.start(),
                        chunk.start() + IN_FLIGHT * chunk.chunkSize())
                .update();
        Long awaited = likeliestLoss(file, chunk);
        chunkStore.dropUnlessRepeated(file);
        db.sql("update segments set repeated = 0 where resumable = ?", file.id())
                .update();
        db.sql(
                        "update resumables set last_start = null, awaited_start = coalesce(?, awaited_start) where id = ?",
                        awaited,
                        file.id())
                .update();
        rows.describe(file, file.description().withoutFields());
    }

    /**
     * Of the chunks to be dropped, the start of one that the new attempt has sent if it has sent any. That is the one that
     * came last, unless the attempt is so far on that it must have sent the first.
     */
    private @Nullable Long likeliestLoss(Resumable file, Chunk chunk) {
        return db.sql("""
                select start from segments where resumable = :id and repeated = 0 and (start < :own or (start = :last and start > :own))
                order by case when start = :preferred then 0 else 1 end, start limit 1
                """)
                .param("id", file.id())
                .param("own", chunk.start())
                .param("last", requireNonNullElse(file.lastStart(), -1L))
                .param("preferred", chunk.index() < IN_FLIGHT ? requireNonNullElse(file.lastStart(), -1L) : 0L)
                .query((row, n) -> row.getLong(1))
                .optional()
                .orElse(null);
    }

    /**
     * Refuses if the sender has come to the file's end and passed over a chunk that was dropped. Resumable.js repeats a
     * request that gets 409, so a chunk that is merely slow still finishes the file.
     */
    void checkNotStranded(Resumable file, Chunk chunk) {
        Long awaited = file.isComplete() || !has(file, chunk.lastStart())
                ? null
                : signs(file).awaited();
        // The last chunk alone does not show the end, since prioritizeFirstAndLastChunk sends it second.
        long beforeLast = chunk.lastStart() - chunk.chunkSize();
        if (awaited != null && (awaited == 0 || awaited == beforeLast || has(file, beforeLast))) {
            throw Resumable.conflict("Another attempt at " + Problem.quote(chunk.path())
                    + " overlapped with this one, and the chunk at byte " + awaited
                    + " was dropped. Send the file again.");
        }
    }
}
