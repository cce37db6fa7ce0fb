package dev.partwise.upload.resumable;

import dev.partwise.files.removal.Purger;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.commit.HeldFiles;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.commit.UploadCommitter;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.stereotype.Component;

/** Commits complete resumable uploads, at once or later after a crash or an outage. Also removes expired ones. */
@Component
public final class ResumableCommitter implements SchedulingConfigurer {
    private static final Logger log = LoggerFactory.getLogger(ResumableCommitter.class);

    /**
     * Lets the request with the last byte commit before the sweep does. Otherwise, if the upload is rejected, that
     * request would get a 404 instead of the reason.
     */
    private static final Duration SWEEP_GRACE = Duration.ofSeconds(1);

    private final ResumableRows rows;
    private final SegmentWriters writers;
    private final StagingArea stagingArea;
    private final UploadCommitter uploadCommitter;
    private final Purger purger;
    private final Heartbeats heartbeats;
    private final Duration interval;

    ResumableCommitter(
            ResumableRows rows,
            SegmentWriters writers,
            StagingArea stagingArea,
            UploadCommitter uploadCommitter,
            Purger purger,
            Heartbeats heartbeats,
            Settings settings) {
        this.rows = rows;
        this.writers = writers;
        this.stagingArea = stagingArea;
        this.uploadCommitter = uploadCommitter;
        this.purger = purger;
        this.heartbeats = heartbeats;
        this.interval = settings.sweepInterval();
    }

    /** Commits the upload if it is complete and not held, and returns its new state. A rejected upload is removed. */
    public Resumable commitIfDue(Resumable resumable) throws IOException {
        if (resumable.hold() || !resumable.isComplete() || resumable.uploadId() != null) {
            return resumable;
        }
        String id = resumable.id();
        ReentrantLock lock = writers.lock(id);
        lock.lock();
        try {
            store(resumable);
        } catch (Problem problem) {
            // The failure is ignored if another request or node has committed it.
            if (rows.current(id).uploadId() == null) {
                if (problem.status() < 500) {
                    rows.remove(id);
                }
                throw problem;
            }
        } finally {
            lock.unlock();
            purger.purge();
        }
        return rows.current(id);
    }

    private void store(Resumable resumable) throws IOException {
        Body reference = new Body(
                "raw", Map.of(), null, List.of(), List.of(new Body.Option(HeldFiles.OPTION, resumable.id(), 0)));
        try (Staging staging = stagingArea.open(resumable.caller())) {
            uploadCommitter.store(
                    staging,
                    reference,
                    resumable.kind() == Resumable.Kind.FILEPOND ? resumable.id() : Ids.clustered(),
                    () -> {});
        }
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar tasks) {
        tasks.addFixedDelayTask(this::sweep, interval);
    }

    private void sweep() {
        try {
            rows.removeExpired();
            rows.dueForCommit().stream()
                    .filter(resumable ->
                            Math.abs(rows.expiry() - resumable.expiresAt().toEpochMilli()) > SWEEP_GRACE.toMillis())
                    .filter(resumable -> !writers.lock(resumable.id()).isLocked()
                            && (resumable.writer() == null || !heartbeats.isLiveElsewhere(resumable.writer())))
                    .forEach(this::commitQuietly);
        } catch (RuntimeException e) {
            log.warn("Sweeping resumable uploads failed and will be tried again: {}", e.toString());
        }
    }

    private void commitQuietly(Resumable resumable) {
        try {
            commitIfDue(resumable);
        } catch (IOException | RuntimeException e) {
            log.warn("A complete resumable upload was not committed: {}", e.toString());
        }
    }
}
