package dev.partwise.protocol.widget;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.resumable.ChunkMarks;
import dev.partwise.upload.resumable.FileDescription;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableRows;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Finds the resumable upload to which a chunk belongs. */
@Component
final class ChunkRows {
    /** Stored instead of an upload id if the file's type was rejected, so that its later chunks are rejected too. */
    private static final String REFUSED = "";

    private final Database db;
    private final ResumableRows rows;
    private final ChunkMarks marks;
    private final ChunkAttempts attempts;

    ChunkRows(Database db, ResumableRows rows, ChunkMarks marks, ChunkAttempts attempts) {
        this.marks = marks;
        this.attempts = attempts;
        this.db = db;
        this.rows = rows;
    }

    Optional<Resumable> find(String key) {
        return marks.fileOf(key).flatMap(rows::find);
    }

    static boolean isRefused(Resumable file) {
        return REFUSED.equals(file.uploadId());
    }

    /** Finds the chunk's file, or creates one if there is none or only the superseded one. Runs in a transaction. */
    Resumable open(
            Caller caller, Chunk chunk, String sha256, FileDescription description, @Nullable Resumable superseded) {
        String key = chunk.key(caller);
        Optional<Resumable> known =
                find(key).filter(file -> superseded == null || !file.id().equals(superseded.id()));
        if (known.isEmpty()) {
            marks.freeKey(key);
            Resumable file = rows.insert(
                    Ids.next(),
                    caller,
                    new Resumable.Plan(
                            Resumable.Kind.CHUNKS, description.toJson(), chunk.layout(), false, chunk.size()));
            marks.setKey(file, key);
            if (!chunk.hasUniqueIdentifier()) {
                attempts.onFileCreated(file, key);
            }
            return file;
        }
        Resumable file = known.get();
        if (isRefused(file)) {
            throw ErrorCode.TYPE_NOT_ALLOWED.problem(
                    "The file " + Problem.quote(chunk.path()) + " is of a type that is not accepted here.");
        }
        if (!fits(file, chunk)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The chunk contradicts an earlier one of " + Problem.quote(chunk.path())
                            + ": they differ in the file's size, or the size or number of its chunks.");
        }
        if (!chunk.hasUniqueIdentifier() && isOpen(file)) {
            attempts.onChunk(file, chunk, sha256);
            file = rows.current(file.id());
        }
        return rows.describe(file, file.description().mergedWith(description));
    }

    static boolean fits(Resumable file, Chunk chunk) {
        return file.protocolState().equals(chunk.layout()) && Objects.equals(file.length(), chunk.size());
    }

    /** Frees the file's chunks and marks it as refused, so that later chunks do not use a link's quota for a day. */
    void refuse(Caller caller, Chunk chunk, FileDescription description, @Nullable Resumable superseded) {
        db.write(caller.owner(), () -> {
            Resumable file = open(caller, chunk, "", description, superseded);
            if (file.uploadId() == null) {
                rows.consume(file, REFUSED);
            }
            return file;
        });
    }

    /** A client tests a chunk only before first sending it, so a test can reveal a new file with this identifier. */
    void recordTest(Caller caller, Chunk chunk) {
        String key = chunk.key(caller);
        Resumable seen = find(key).orElse(null);
        if (seen != null && isOpen(seen) && !fits(seen, chunk)) {
            rows.remove(seen.id());
        }
        if (attempts.isSignificant(seen, chunk) || (seen != null && !isOpen(seen))) {
            db.write(caller.owner(), () -> {
                Optional<Resumable> file = find(key).filter(ChunkRows::isOpen);
                if (file.isPresent()) {
                    attempts.onTest(file.get(), chunk);
                } else {
                    marks.freeKey(key);
                    attempts.recordEarlyTest(key, chunk);
                }
                return key;
            });
        }
    }

    private static boolean isOpen(Resumable file) {
        return file.uploadId() == null && !file.isComplete();
    }

    Optional<Long> chargedBytes(Caller caller) {
        return marks.chargedBytes(caller);
    }
}
