package dev.partwise.upload.resumable;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.BlockOutput;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.upload.resumable.Resumable.Segment;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Writes the bytes of one PATCH. The request may block on a dead connection at any time, so other threads can make the
 * writer record its bytes, or stop it.
 */
final class SegmentWriter extends BlockOutput {
    /** The interval between checkpoints, and so the most that a crash loses of a long PATCH. */
    private static final Duration CHECKPOINT = Duration.ofSeconds(5);

    /** An encrypted blob can be extended only at the end of a stream, so a checkpoint is taken early at one. */
    private static final Duration AT_BOUNDARY = CHECKPOINT.minusSeconds(1);

    private final ReentrantLock lock = new ReentrantLock();
    private final SegmentRows rows;
    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final String owner;
    private final String id;
    private final String token;

    /** Set for a body with a checksum, whose bytes are recorded only once all have arrived. */
    private final boolean allOrNothing;

    private @Nullable OpenSegment open;
    private long position;
    private boolean stopped;
    private volatile long recordedAt = System.nanoTime();

    private record OpenSegment(String key, long start, BlobWriter blob, boolean isNew) {}

    SegmentWriter(Resumable resumable, boolean allOrNothing, SegmentRows rows, BlobStore blobs, BlobKeys blobKeys) {
        this.owner = resumable.sender().owner();
        this.id = resumable.id();
        this.token = requireNonNull(resumable.writer());
        this.position = resumable.received();
        this.allOrNothing = allOrNothing;
        this.rows = rows;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
    }

    boolean isDue() {
        return hasWaited(CHECKPOINT);
    }

    private boolean hasWaited(Duration time) {
        return System.nanoTime() - recordedAt > time.toNanos();
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        lock.lock();
        try {
            checkRunning();
            long room = opened().bytesUntilBoundary();
            int first = room < length && hasWaited(AT_BOUNDARY) ? (int) room : length;
            add(bytes, offset, first);
            if (first < length) {
                checkpoint(false);
                add(bytes, offset + first, length - first);
            }
        } catch (IOException | RuntimeException e) {
            stop();
            throw e;
        } finally {
            lock.unlock();
        }
    }

    private void add(byte[] bytes, int offset, int length) throws IOException {
        opened().write(bytes, offset, length);
        position += length;
    }

    private BlobWriter opened() throws IOException {
        if (open == null) {
            open = begin();
        }
        return open.blob();
    }

    private OpenSegment begin() throws IOException {
        for (Segment last : rows.segments(id, 1, true)) {
            // A blob that contains a later writer's bytes must not be truncated, so it cannot be extended.
            Optional<BlobWriter> extended =
                    last.start() + last.size() == position ? blobs.extend(last.key(), last.size()) : Optional.empty();
            if (extended.isPresent()) {
                return new OpenSegment(last.key(), last.start(), extended.get(), false);
            }
        }
        String key = blobKeys.newPieceKey();
        try {
            return new OpenSegment(key, position, blobs.create(key), true);
        } catch (IOException | RuntimeException e) {
            blobKeys.release(key);
            throw e;
        }
    }

    /**
     * Syncs and records the bytes so far. Writing can continue afterwards.
     *
     * @param evenIfNothing whether to update the row even if there are no new bytes
     */
    void checkpoint(boolean evenIfNothing) throws IOException {
        lock.lock();
        try {
            recordedAt = System.nanoTime();
            if (!stopped && open != null && !allOrNothing) {
                record(null, false);
            } else if (!stopped && evenIfNothing) {
                rows.record(owner, id, token, null, null, false);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Syncs and records the bytes so far, and stops. The hash covers the upload from its start, if it is known. */
    void finish(@Nullable String sha256) throws IOException {
        lock.lock();
        try {
            checkRunning();
            record(sha256, true);
        } finally {
            stop();
            lock.unlock();
        }
    }

    private void record(@Nullable String sha256, boolean last) throws IOException {
        OpenSegment written = open;
        try {
            if (written != null) {
                written.blob().close();
                blobs.sync(List.of(written.key()));
            }
            rows.record(
                    owner,
                    id,
                    token,
                    written == null ? null : new Segment(written.key(), written.start(), position - written.start()),
                    sha256,
                    last);
            if (written != null && written.isNew()) {
                blobs.settleSoon(List.of(written.key()));
            }
            releaseBlob();
        } catch (IOException | RuntimeException e) {
            stop();
            throw e;
        }
    }

    /** Discards unrecorded bytes. After this returns, the writer touches no blob. */
    void stop() {
        lock.lock();
        try {
            stopped = true;
            releaseBlob();
        } finally {
            lock.unlock();
        }
    }

    /** A new blob that is still unsettled is left to the sweeper, which checks whether the database lists it. */
    private void releaseBlob() {
        if (open != null) {
            open.blob().abandon();
            blobKeys.release(open.key());
            open = null;
        }
    }

    private void checkRunning() {
        if (stopped) {
            throw Resumable.conflict(
                    "This request was taken over, or its bytes could not be kept. Get the offset with HEAD and continue from there.");
        }
    }
}
