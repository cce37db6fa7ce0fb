package dev.partwise.files.removal;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Deletes the blobs that a request has discarded. After a failure the sweeper tries again. */
@Component
public final class Purger implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Purger.class);

    private final FileContents contents;
    private final boolean remote;
    private final ApplicationEventPublisher application;

    private final ExecutorService background = Threads.coalescing("purge-");

    Purger(FileContents contents, Settings settings, ApplicationEventPublisher application) {
        this.application = application;
        this.contents = contents;
        this.remote = settings.s3().isUsed();
    }

    /** Call after the transaction that erased these files. */
    void purge(List<StoredFile> erased) {
        if (!erased.isEmpty()) {
            application.publishEvent(new FilesRemoved(erased));
            purge();
        }
    }

    /** On a disk, the space is free when this returns. S3 objects are deleted in the background. */
    public void purge() {
        if (remote) {
            background.execute(this::purgeNow);
        } else {
            purgeNow();
        }
    }

    private void purgeNow() {
        try {
            contents.purge();
        } catch (IOException | RuntimeException e) {
            log.warn("Could not remove deleted blobs. The sweeper will try again: {}", e.toString());
        }
    }

    @Override
    public void close() {
        background.shutdownNow();
    }
}
