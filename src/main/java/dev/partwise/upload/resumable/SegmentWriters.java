package dev.partwise.upload.resumable;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.io.Threads;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.storage.cleanup.Heartbeats;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Manages this node's writers: allows one for each upload at a time, and triggers their checkpoints. */
@Component
public final class SegmentWriters implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(SegmentWriters.class);

    private static final long TICK_MILLIS = 200;
    private static final Duration CHECKPOINT_WAIT = Duration.ofMillis(1200);

    private final ResumableRows rows;
    private final SegmentRows segments;
    private final BlobStore blobs;
    private final Heartbeats heartbeats;
    private final BlobKeys blobKeys;
    private final Map<String, SegmentWriter> active = new ConcurrentHashMap<>();
    private final Set<String> recording = ConcurrentHashMap.newKeySet();
    private final LoadingCache<String, ReentrantLock> locks =
            Caffeine.newBuilder().weakValues().build(id -> new ReentrantLock());
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("tus-watch-"));
    private final ExecutorService recorders = Executors.newCachedThreadPool(Threads.daemons("tus-record-"));
    private final Future<?> watching;

    SegmentWriters(
            ResumableRows rows, SegmentRows segments, BlobStore blobs, Heartbeats heartbeats, BlobKeys blobKeys) {
        this.rows = rows;
        this.segments = segments;
        this.blobs = blobs;
        this.heartbeats = heartbeats;
        this.blobKeys = blobKeys;
        this.watching = watcher.scheduleWithFixedDelay(this::watch, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** The lock that this node holds while it changes an upload's writer or commits the upload. */
    ReentrantLock lock(String id) {
        return locks.get(id);
    }

    /** Takes over the upload at that offset. The caller must call {@link #release} afterwards. */
    SegmentWriter takeOver(Resumable resumable, long offset, @Nullable Long length, boolean allOrNothing) {
        if (resumable.received() < offset) {
            flushWriter(resumable);
        }
        ReentrantLock lock = lock(resumable.id());
        lock.lock();
        try {
            SegmentWriter writer = new SegmentWriter(
                    segments.takeOver(
                            resumable.sender().owner(), resumable.id(), offset, length, heartbeats.id() + Ids.next()),
                    allOrNothing,
                    segments,
                    blobs,
                    blobKeys);
            SegmentWriter earlier = active.put(resumable.id(), writer);
            if (earlier != null) {
                earlier.stop();
            }
            return writer;
        } finally {
            lock.unlock();
        }
    }

    void release(String id, SegmentWriter writer) {
        writer.stop();
        active.remove(id, writer);
    }

    /** Makes the upload's writer, on any node, record its bytes. They are lost if it does not respond in time. */
    public void flushWriter(Resumable resumable) {
        SegmentWriter local = active.get(resumable.id());
        if (resumable.writer() != null && !resumable.isComplete() && heartbeats.isLiveElsewhere(resumable.writer())) {
            segments.requestCheckpoint(resumable.id());
            long deadline = System.nanoTime() + CHECKPOINT_WAIT.toNanos();
            while (System.nanoTime() - deadline < 0
                    && rows.current(resumable.id()).checkpointRequested()) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS / 4));
            }
        } else if (local != null) {
            checkpoint(resumable.id(), local, false);
        }
    }

    private void watch() {
        try {
            Set<String> requested = active.isEmpty() ? Set.of() : segments.checkpointRequests();
            active.forEach((id, writer) -> {
                if ((requested.contains(id) || writer.isDue()) && recording.add(id)) {
                    recorders.execute(() -> {
                        checkpoint(id, writer, requested.contains(id));
                        recording.remove(id);
                    });
                }
            });
        } catch (RuntimeException e) {
            log.warn("Checkpoints of resumable uploads are delayed by a database error: {}", e.toString());
        }
    }

    private static void checkpoint(String id, SegmentWriter writer, boolean requested) {
        try {
            writer.checkpoint(requested);
        } catch (IOException | RuntimeException e) {
            log.info("The latest bytes of the resumable upload {}… are dropped: {}", id.substring(0, 6), e.toString());
        }
    }

    @Override
    public void close() {
        watching.cancel(false);
        watcher.shutdown();
        recorders.shutdown();
    }
}
