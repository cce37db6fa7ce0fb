package dev.partwise.removal;

import dev.partwise.catalog.Contents;
import dev.partwise.io.Threads;
import dev.partwise.settings.Settings;
import java.io.IOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Removes the bytes that a request has discarded. What it cannot remove is left to the sweeper. */
@Component
public final class Purger implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Purger.class);

    private final Contents contents;
    private final boolean remote;

    /** One pass may wait behind the running one. It finds all that was discarded by then, so further ones are dropped. */
    private final ExecutorService background = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(1),
            Threads.daemons("purge-"),
            new ThreadPoolExecutor.DiscardPolicy());

    Purger(Contents contents, Settings settings) {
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
