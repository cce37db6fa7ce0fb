package dev.partwise.protocol.widget;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.resumable.ChunkMarks;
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
    private final ChunkMarks marks;

    ChunkAttempts(Database db, ResumableRows rows, ChunkStore chunkStore, ChunkMarks marks) {
        this.marks = marks;
        this.db = db;
        this.rows = rows;
        this.chunkStore = chunkStore;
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
    boolean isSignificant(@Nullable Resumable file, Chunk chunk) {
        return file == null
                ? chunk.count() > 1 && bit(chunk) != 0
                : bit(chunk) != 0
                        || has(file, chunk.start())
                        || marks.attempt(file).awaits(chunk.start());
    }

    /** Within a write: a test for a file that has not begun. */
    void recordEarlyTest(String key, Chunk chunk) {
        int earlier = takeEarlyTests(key);
        db.sql("""
                insert into chunk_tests (slot, chunk_key, first_tests) values (?, ?, ?)
                on conflict (slot) do update set chunk_key = excluded.chunk_key, first_tests = excluded.first_tests
                """, slot(key), key, (earlier & bit(chunk)) == 0 ? earlier | bit(chunk) : bit(chunk))
                .update();
    }

    private int takeEarlyTests(String key) {
        return db.sql("delete from chunk_tests where slot = ? and chunk_key = ? returning first_tests", slot(key), key)
                .query((row, n) -> row.getInt(1))
                .optional()
                .orElse(0);
    }

    /** Within the write that makes the file. */
    void onFileCreated(Resumable file, String key) {
        marks.setFirstTests(file, takeEarlyTests(key));
    }

    /** Within a write: a test for an unfinished file. */
    void onTest(Resumable file, Chunk chunk) {
        int earlier = marks.attempt(file).firstTests();
        // Chunks that came with no test at all are not this client's.
        boolean again = bit(chunk) != 0 && (earlier == 0 || (earlier & bit(chunk)) != 0);
        if (again || has(file, chunk.start())) {
            marks.clearRepeated(file);
            restart(file, chunk);
            earlier = 0;
        }
        marks.setFirstTests(file, earlier | bit(chunk));
        marks.stopAwaiting(file, chunk.start());
    }

    /** Within the write that records a further chunk of an unfinished file, before it does. */
    void onChunk(Resumable file, Chunk chunk, String sha256) {
        Optional<String> earlier = chunkStore.hashAt(file, chunk.start());
        if (earlier.isPresent() && earlier.get().equals(sha256)) {
            marks.markRepeated(file, chunk.start());
        } else if (earlier.isPresent()) {
            restart(file, chunk);
        }
        marks.stopAwaiting(file, chunk.start());
    }

    /** Drops all chunks but those up to about this one that have come twice, as those before an edit do where nothing is tested. */
    private void restart(Resumable file, Chunk chunk) {
        marks.clearRepeated(file, chunk.start(), chunk.start() + IN_FLIGHT * chunk.chunkSize());
        Long awaited = likeliestLostChunk(file, chunk);
        chunkStore.dropUnlessRepeated(file);
        marks.clearRepeated(file);
        marks.beginAttempt(file, awaited);
        rows.describe(file, file.description().withoutFields());
    }

    /**
     * Of the chunks to be dropped, the start of one that the new attempt has sent if it has sent any. That is the one that
     * came last, unless the attempt is so far on that it must have sent the first.
     */
    private @Nullable Long likeliestLostChunk(Resumable file, Chunk chunk) {
        return marks.unrepeated(
                        file, chunk.start(), chunk.index() < IN_FLIGHT ? requireNonNullElse(file.lastStart(), -1L) : 0L)
                .orElse(null);
    }

    /**
     * Refuses if the sender has come to the file's end and passed over a chunk that was dropped. Resumable.js repeats a
     * request that gets 409, so a chunk that is merely slow still finishes the file.
     */
    void checkNoChunkLost(Resumable file, Chunk chunk) {
        Long awaited = file.isComplete() || !has(file, chunk.lastStart())
                ? null
                : marks.attempt(file).awaited();
        // The last chunk alone does not show the end, since prioritizeFirstAndLastChunk sends it second.
        long beforeLast = chunk.lastStart() - chunk.chunkSize();
        if (awaited != null && (awaited == 0 || awaited == beforeLast || has(file, beforeLast))) {
            throw Resumable.conflict("Another attempt at " + Problem.quote(chunk.path())
                    + " overlapped with this one, and the chunk at byte " + awaited
                    + " was dropped. Send the file again.");
        }
    }
}
