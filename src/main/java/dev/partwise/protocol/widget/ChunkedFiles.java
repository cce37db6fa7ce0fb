package dev.partwise.protocol.widget;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.removal.Purger;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.commit.ChunkReceiver;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.UploadResult;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.ChunkStore;
import dev.partwise.upload.resumable.FileDescription;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableCommitter;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** The chunks of Dropzone, Resumable.js and Flow.js. */
@Component
final class ChunkedFiles implements ChunkReceiver {
    /** For how long a client may still be repeating a request whose reply it missed. */
    private static final Duration RETRY_WINDOW = Duration.ofMinutes(2);

    private final ChunkRows rows;
    private final ChunkAttempts attempts;
    private final ChunkStore chunkStore;
    private final Appender appender;
    private final ResumableCommitter committer;
    private final Purger purger;

    ChunkedFiles(
            ChunkRows rows,
            ChunkAttempts attempts,
            ChunkStore chunkStore,
            Appender appender,
            ResumableCommitter committer,
            Purger purger) {
        this.purger = purger;
        this.attempts = attempts;
        this.rows = rows;
        this.chunkStore = chunkStore;
        this.appender = appender;
        this.committer = committer;
    }

    @Override
    public boolean isChunkField(String field) {
        return Stream.of(Widget.values()).anyMatch(widget -> widget.identifier.equals(field));
    }

    @Override
    public boolean isChunk(Map<String, List<String>> fields) {
        return !fields.isEmpty() && Widget.of(fields).isPresent();
    }

    @Override
    public Optional<Long> chargedBytes(Caller caller) {
        return rows.chargedBytes(caller);
    }

    @Override
    public UploadResult take(Staging staging, Body body) throws IOException {
        if (body.files().size() != 1) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A chunk's request holds one file, not " + body.files().size() + ".");
        }
        BodyFile bytes = body.files().get(0);
        Chunk chunk = Chunk.of(body.fields(), bytes.path());
        appender.checkSize(staging.rules(), chunk.size());
        chunk.checkLength(bytes.size());
        FileDescription description =
                FileDescription.of(bytes.field(), chunk.path(), body.with(chunk.ownFields(body.fields()), List.of()));
        ChunkStore.StagedChunk staged = new ChunkStore.StagedChunk(chunk.start(), bytes);
        Resumable known = rows.find(chunk.key(staging.caller())).orElse(null);
        Resumable superseded = known != null && startsNewFile(known, chunk, staged, description) ? known : null;
        try {
            chunkStore.checkType(staging, staged, chunk.path());
        } catch (Problem problem) {
            if (problem.code() == ErrorCode.TYPE_NOT_ALLOWED) {
                rows.refuse(staging.caller(), chunk, description, superseded);
            }
            throw problem;
        }
        Resumable file = committer.commitIfDue(chunkStore.add(
                staging, staged, () -> rows.open(staging.caller(), chunk, bytes.sha256(), description, superseded)));
        if (known != null && file.received() <= known.received()) {
            purger.purge();
        }
        if (!chunk.hasUniqueIdentifier()) {
            attempts.checkNoChunkLost(file, chunk);
        }
        return new UploadResult(chunkStore.upload(file).orElse(null), file.received(), chunk.size(), null);
    }

    /**
     * Whether the chunk begins a new file, though an earlier one had its key. Where identifiers are shared, an edited copy
     * has chunks in common with the earlier file, so only the chunk whose reply told of the commit can be a repeat.
     */
    private boolean startsNewFile(Resumable earlier, Chunk chunk, ChunkStore.StagedChunk staged, FileDescription description)
            throws IOException {
        if (earlier.uploadId() == null) {
            return false;
        }
        if (ChunkRows.isRefused(earlier)) {
            return chunk.start() == 0 || !earlier.isCommittedWithin(RETRY_WINDOW);
        }
        if (chunk.hasUniqueIdentifier()) {
            return chunkStore.upload(earlier).isEmpty();
        }
        return !(earlier.isCommittedWithin(RETRY_WINDOW)
                && requireNonNullElse(earlier.lastStart(), 0L) == chunk.start()
                && earlier.description().fields().equals(description.fields())
                && chunkStore.isStored(earlier, staged));
    }

    /** Whether the client may skip the chunk. What is kept under an identifier that is not unique may be another file's. */
    boolean has(Caller caller, Chunk chunk) {
        // The last chunk of a file whose commit is due has to come again, so that its sender hears how that went.
        return chunk.hasUniqueIdentifier()
                && rows.find(chunk.key(caller))
                        .filter(file -> !file.isComplete() && ChunkRows.fits(file, chunk))
                        .flatMap(file -> chunkStore.hashAt(file, chunk.start()))
                        .isPresent();
    }

    /** May drop what an earlier attempt has left. */
    void recordTest(Caller caller, Chunk chunk) {
        if (!chunk.hasUniqueIdentifier()) {
            rows.recordTest(caller, chunk);
            purger.purge();
        }
    }
}
