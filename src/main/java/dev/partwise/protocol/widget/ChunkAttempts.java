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
 * Tells two attempts to upload a file apart when they share an identifier, since the file may have been edited in
 * between. A widget starts its chunks in order, three at a time, and tests each once before it sends it. A second test
 * of one of the first three therefore reveals a new attempt before any of its chunks arrive, and the file is restarted.
 * A test of a stored chunk, or a repeated chunk with different content, also restarts it.
 *
 * <p>Those two can come after some of the new attempt's chunks. If such a chunk is dropped, the client gets an error at
 * the end.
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

    /** Whether a test has to be recorded, which takes a transaction. The file is null if no chunk has arrived. */
    boolean isSignificant(@Nullable Resumable file, Chunk chunk) {
        return file == null
                ? chunk.count() > 1 && bit(chunk) != 0
                : bit(chunk) != 0
                        || has(file, chunk.start())
                        || marks.attempt(file).awaits(chunk.start());
    }

    /** Records a test for a file that has no chunks yet. Runs in the caller's transaction. */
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

    /** Runs in the transaction that creates the file. */
    void onFileCreated(Resumable file, String key) {
        marks.setFirstTests(file, takeEarlyTests(key));
    }

    /** Records a test for an unfinished file. Runs in the caller's transaction. */
    void onTest(Resumable file, Chunk chunk) {
        int earlier = marks.attempt(file).firstTests();
        // Chunks that arrived without any test are not from this client.
        boolean again = bit(chunk) != 0 && (earlier == 0 || (earlier & bit(chunk)) != 0);
        if (again || has(file, chunk.start())) {
            marks.clearRepeated(file);
            restart(file, chunk);
            earlier = 0;
        }
        marks.setFirstTests(file, earlier | bit(chunk));
        marks.stopAwaiting(file, chunk.start());
    }

    /** Call in the transaction that adds a chunk to an unfinished file, before the chunk is recorded. */
    void onChunk(Resumable file, Chunk chunk, String sha256) {
        Optional<String> earlier = chunkStore.hashAt(file, chunk.start());
        if (earlier.isPresent() && earlier.get().equals(sha256)) {
            marks.markRepeated(file, chunk.start());
        } else if (earlier.isPresent()) {
            restart(file, chunk);
        }
        marks.stopAwaiting(file, chunk.start());
    }

    /**
     * Drops the earlier attempt's chunks. Those up to about this one are kept if they have arrived twice, as the chunks
     * before an edit do when the client sends no tests.
     */
    private void restart(Resumable file, Chunk chunk) {
        marks.clearRepeated(file, chunk.start(), chunk.start() + IN_FLIGHT * chunk.chunkSize());
        Long awaited = likeliestLostChunk(file, chunk);
        chunkStore.dropUnlessRepeated(file);
        marks.clearRepeated(file);
        marks.beginAttempt(file, awaited);
        rows.describe(file, file.description().withoutFields());
    }

    /**
     * Returns the offset of a chunk to be dropped that the new attempt has sent, if it has sent any. That is the chunk
     * that arrived last, unless the attempt is so far along that it must have sent the first.
     */
    private @Nullable Long likeliestLostChunk(Resumable file, Chunk chunk) {
        return marks.unrepeated(
                        file, chunk.start(), chunk.index() < IN_FLIGHT ? requireNonNullElse(file.lastStart(), -1L) : 0L)
                .orElse(null);
    }

    /**
     * Throws if the client has reached the end of the file without resending a dropped chunk. Resumable.js retries a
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
