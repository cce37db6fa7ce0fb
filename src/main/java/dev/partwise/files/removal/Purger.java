package dev.partwise.files.removal;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Removes the bytes that a request has discarded. What it cannot remove is left to the sweeper. */
@Component
public final class Purger implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Purger.class);

    private final FileContents contents;
    private final boolean remote;

    private final ExecutorService background = Threads.passes("purge-");

    Purger(FileContents contents, Settings settings) {
        this.contents = contents;
        this.remote = settings.s3().isUsed();
    }

    /** On a disk the space is free when this returns. Nobody waits for a bucket. */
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
            log.warn("Deleted bytes are left for the sweeper: {}", e.toString());
        }
    }

    @Override
    public void close() {
        background.shutdownNow();
    }
}
