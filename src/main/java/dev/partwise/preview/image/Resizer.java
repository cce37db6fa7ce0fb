package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.job.TargetSize;
import dev.partwise.storage.cleanup.SweepEvent;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Has the workers make a file's picture, and remembers for a while which ones they could not. */
@Component
public final class Resizer implements AutoCloseable {
    /** A worker holds the whole file, unless it is a video. */
    private static final long MOST_BYTES = 100 << 20;

    private static final int AT_ONCE = 2;
    private static final Duration LONGEST_IDLE = Duration.ofMinutes(10);

    /** A GIF of one pixel. */
    private static final byte[] SAMPLE = Base64.getDecoder().decode("R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAkQBADs=");

    private final FileContents contents;
    private final PictureTools tools;
    private final Counter decoded;
    private final WorkerPool images;

    /** Separate, so that a slow PDF or video does not block the images. */
    private final WorkerPool documents;

    private final WorkerPool background;
    private final Map<PictureFormat, Boolean> writable = new ConcurrentHashMap<>();

    /** The cause for each file and variant. Entries expire, because a sound file can time out on a busy machine. */
    private final Cache<List<Object>, String> failures = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofHours(1))
            .build();

    Resizer(FileContents contents, PictureTools tools, DataFolder folder, MeterRegistry meters) {
        this.contents = contents;
        this.tools = tools;
        this.decoded = Counter.builder("partwise.pictures.decoded")
                .description("Files decoded to make a picture")
                .register(meters);
        Counter started = Counter.builder("partwise.pictures.pdf.processes")
                .description("Processes started for PDFs and videos")
                .register(meters);
        this.images = new WorkerPool(AT_ONCE, LONGEST_IDLE, () -> start(folder, false));
        this.documents = new WorkerPool(AT_ONCE, LONGEST_IDLE, () -> {
            started.increment();
            return start(folder, false);
        });
        this.background = new WorkerPool(1, Duration.ofSeconds(30), () -> start(folder, true));
    }

    private Worker start(DataFolder folder, boolean inBackground) throws IOException {
        return new Worker(Worker.command(tools.arguments(), folder.work(), inBackground));
    }

    /** Why the file has no picture, as the end of a sentence, or null if it may have one. */
    public @Nullable String obstacle(StoredFile file) {
        String obstacle = tools.obstacle(file.contentType());
        return obstacle == null && file.size() > MOST_BYTES && !PictureTools.isVideo(file.contentType())
                ? "it is larger than " + Sizes.format(MOST_BYTES)
                : obstacle;
    }

    /** Whether it is worth trying. */
    public boolean canShow(StoredFile file) {
        return file.size() > 0 && obstacle(file) == null;
    }

    /** Refuses what cannot work, without reading the file. */
    public void check(StoredFile file, Variant variant) {
        String obstacle = obstacle(file);
        if (obstacle != null) {
            throw refusal(file, obstacle);
        }
        PictureFormat format = variant.format();
        if (format != null && format.needsLibvips() && !tools.hasLibvips()) {
            throw refusal(file, "writing " + format.wireName() + " needs libvips, which is not installed");
        }
    }

    /** libvips can be built without some encoders, so each is tried once. */
    public boolean canWrite(PictureFormat format) throws IOException {
        if (!format.needsLibvips() || !tools.hasLibvips()) {
            return !format.needsLibvips();
        }
        if (!writable.containsKey(format)) {
            try {
                Job trial = new Job("image/gif", TargetSize.UNCHANGED, format, false, 0);
                images.run(trial, () -> new ByteArrayInputStream(SAMPLE), SAMPLE.length);
                writable.put(format, true);
            } catch (Refusal refusal) {
                writable.put(format, false);
            }
        }
        return writable.getOrDefault(format, false);
    }

    /** The engines' pictures differ slightly, so they are cached apart. */
    String nameOf(Variant variant) {
        return variant.name() + (tools.hasLibvips() ? "-vips" : "-java");
    }

    /** A failure in the background is not remembered, since the worker may only have had no processor time. */
    Picture make(StoredFile file, Variant variant, boolean inBackground) throws IOException {
        check(file, variant);
        List<Object> key = List.of(file.id(), variant);
        String earlier = failures.getIfPresent(key);
        if (earlier != null) {
            throw refusal(file, earlier);
        }
        Job job = new Job(
                file.contentType(), variant.box(), variant.format(), variant.onlyPreferred(), variant.quality());
        WorkerPool pool = inBackground ? background : job.isImage() ? images : documents;
        decoded.increment();
        try {
            if (!PictureTools.isVideo(job.type())) {
                return pool.run(job, () -> contents.open(file), (int) file.size());
            }
            try (VideoProxy proxy = new VideoProxy(file, contents)) {
                byte[] url = proxy.url().getBytes(UTF_8);
                return pool.run(job, () -> new ByteArrayInputStream(url), url.length);
            }
        } catch (Refusal refusal) {
            String cause = requireNonNull(refusal.getMessage());
            if (!inBackground) {
                failures.put(key, cause);
            }
            throw refusal(file, cause);
        }
    }

    private static Problem refusal(StoredFile file, String cause) {
        return ErrorCode.UNREADABLE.problem(
                "No picture can be made of " + Problem.quote(file.filename()) + ": " + cause + ".");
    }

    @EventListener(SweepEvent.class)
    public void endIdleWorkers() {
        List.of(images, documents, background).forEach(WorkerPool::endIdle);
    }

    @Override
    public void close() {
        List.of(images, documents, background).forEach(WorkerPool::close);
    }
}
