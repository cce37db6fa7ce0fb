package dev.partwise.preview.image;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.commit.UploadStored;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Makes the thumbnails of new files before anyone asks, once uploads have paused. */
@Component
final class ThumbnailPreparer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(ThumbnailPreparer.class);
    private static final Duration PAUSE = Duration.ofSeconds(2);

    /** Further files get their thumbnails when they are first shown. */
    private static final int MOST_WAITING = 2000;

    private final Resizer resizer;
    private final PictureCache cache;
    private final boolean wanted;
    private final BlockingQueue<StoredFile> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
    private final Thread thread = Threads.daemons("thumbnails-").newThread(this::work);
    private volatile long lastUpload;

    ThumbnailPreparer(Resizer resizer, PictureCache cache, Settings settings) {
        this.resizer = resizer;
        this.cache = cache;
        this.wanted = settings.pictures().ahead();
        thread.start();
    }

    @EventListener
    public void queue(UploadStored stored) {
        lastUpload = System.nanoTime();
        for (StoredFile file : stored.upload().files()) {
            if (wanted && resizer.canShow(file) && !waiting.offer(file)) {
                return;
            }
        }
    }

    private void work() {
        try {
            while (true) {
                StoredFile file = waiting.take();
                while (System.nanoTime() - lastUpload < PAUSE.toNanos()) {
                    Thread.sleep(PAUSE.toMillis() / 4);
                }
                try {
                    cache.prepare(file, Variant.THUMBNAIL);
                } catch (IOException | RuntimeException e) {
                    log.debug("The file {} gets no thumbnail ahead: {}", file.id(), e.toString());
                }
            }
        } catch (InterruptedException stopping) {
            // The queue is not kept.
        }
    }

    @Override
    public void close() {
        waiting.clear();
        thread.interrupt();
    }
}
