package dev.partwise.files.maintenance;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Reads the sizes of the pictures that no upload has measured, such as those of earlier releases. */
@Component
final class PictureMeasurer {
    private static final Logger log = LoggerFactory.getLogger(PictureMeasurer.class);
    private static final PixelSize NONE = new PixelSize(0, 0);
    private static final Duration PER_SWEEP = Duration.ofSeconds(10);

    /** Its condition is that of the index files_to_measure. */
    private static final String BATCH = FileCatalog.columns("f.sent_path") + FileCatalog.TABLES
            + " where f.width is null and substr(f.content_type, 1, 6) = 'image/' and f.seq > ? order by f.seq limit 100";

    private final Database db;
    private final FileContents contents;

    /** Where the next batch begins, so that unreadable files hold up no others. */
    private long after;

    PictureMeasurer(Database db, FileContents contents) {
        this.db = db;
        this.contents = contents;
    }

    @EventListener(SweepEvent.class)
    public void measureSome() {
        long end = System.nanoTime() + PER_SWEEP.toNanos();
        while (end - System.nanoTime() > 0) {
            List<Map.Entry<Long, StoredFile>> batch = db.sql(BATCH, after)
                    .query((row, n) -> Map.entry(row.getLong(1), FileCatalog.file(row, n)))
                    .list();
            if (batch.isEmpty()) {
                after = 0;
                return;
            }
            Map<Long, PixelSize> sizes = new HashMap<>();
            for (Map.Entry<Long, StoredFile> file : batch) {
                after = file.getKey();
                try {
                    sizes.put(after, measure(file.getValue()));
                } catch (IOException | Problem e) {
                    log.debug(
                            "The picture {} cannot be measured now: {}",
                            file.getValue().id(),
                            e.toString());
                }
            }
            db.write(() -> {
                sizes.forEach((seq, size) -> db.sql(
                                "update files set width = ?, height = ? where seq = ?",
                                size.width(),
                                size.height(),
                                seq)
                        .update());
                return sizes;
            });
        }
    }

    private PixelSize measure(StoredFile file) throws IOException {
        if (!PictureHeader.TYPES.contains(file.contentType())) {
            return NONE;
        }
        try (InputStream in = contents.open(file)) {
            return Objects.requireNonNullElse(
                    PictureHeader.read(file.contentType(), in).upright(), NONE);
        }
    }
}
