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
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Receives the chunks of Dropzone, Resumable.js and Flow.js. */
@Component
final class ChunkedFiles implements ChunkReceiver {
    /** How long a client may still retry a request whose response it missed. */
    private static final Duration RETRY_WINDOW = Duration.ofMinutes(2);

    private final ChunkRows rows;
    private final ChunkAttempts attempts;
    private final ChunkStore chunkStore;
    private final Appender appender;
    private final ResumableCommitter committer;
    private final Purger purger;
    private final Clock clock;

    ChunkedFiles(
            ChunkRows rows,
            ChunkAttempts attempts,
            ChunkStore chunkStore,
            Appender appender,
            ResumableCommitter committer,
            Purger purger,
            Clock clock) {
        this.clock = clock;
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
            throw ErrorCode.INVALID_REQUEST.problem("A chunk's request must contain one file, not "
                    + body.files().size() + ".");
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
     * Whether the chunk starts a new file, although an earlier file had its key. Without unique identifiers, an edited
     * copy shares chunks with the earlier file, so only the chunk that completed that file can be a retry.
     */
    private boolean startsNewFile(
            Resumable earlier, Chunk chunk, ChunkStore.StagedChunk staged, FileDescription description)
            throws IOException {
        if (earlier.uploadId() == null) {
            return false;
        }
        if (ChunkRows.isRefused(earlier)) {
            return chunk.start() == 0
                    || !earlier.isCommittedAfter(clock.instant().minus(RETRY_WINDOW));
        }
        if (chunk.hasUniqueIdentifier()) {
            return chunkStore.upload(earlier).isEmpty();
        }
        return !(earlier.isCommittedAfter(clock.instant().minus(RETRY_WINDOW))
                && requireNonNullElse(earlier.lastStart(), 0L) == chunk.start()
                && earlier.description().fields().equals(description.fields())
                && chunkStore.isStored(earlier, staged));
    }

    /** Whether the client may skip the chunk. Without a unique identifier, a stored chunk may be another file's. */
    boolean has(Caller caller, Chunk chunk) {
        // The last chunk of a complete file must be sent again, so that the client gets the result of the commit.
        return chunk.hasUniqueIdentifier()
                && rows.find(chunk.key(caller))
                        .filter(file -> !file.isComplete() && ChunkRows.fits(file, chunk))
                        .flatMap(file -> chunkStore.hashAt(file, chunk.start()))
                        .isPresent();
    }

    /** May drop the chunks of an earlier attempt. */
    void recordTest(Caller caller, Chunk chunk) {
        if (!chunk.hasUniqueIdentifier()) {
            rows.recordTest(caller, chunk);
            purger.purge();
        }
    }
}
