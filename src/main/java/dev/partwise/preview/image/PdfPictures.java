package dev.partwise.preview.image;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Sizes;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** Renders the first pages of PDFs, a few at a time, and caches failures. */
@Component
final class PdfPictures {
    static final String TYPE = "application/pdf";

    private static final int AT_ONCE = 2;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(20);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

    private final OriginalImages originals;
    private final Counter started;

    /** Separate from the permits for images, so that a slow PDF does not block those. */
    private final Semaphore turns = new Semaphore(AT_ONCE, true);

    /** The cause of failure for each file. Entries expire, because a valid PDF can time out on a busy machine. */
    private final Cache<String, String> failures = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofHours(1))
            .build();

    PdfPictures(OriginalImages originals, MeterRegistry meters) {
        this.originals = originals;
        this.started = Counter.builder("partwise.pictures.pdf.processes")
                .description("Processes started to draw the first page of a PDF")
                .register(meters);
    }

    /** A JPEG of that many pixels on its longer side. */
    byte[] of(StoredFile file, int side) throws IOException {
        refuseIfFailed(file);
        awaitTurn();
        try {
            // It may have failed for another caller meanwhile.
            refuseIfFailed(file);
            try (OriginalImages.Local pdf = originals.open(file)) {
                started.increment();
                return PdfProcess.draw(pdf.path(), side, TIME_LIMIT);
            }
        } catch (PdfProcess.Failure failure) {
            String cause = requireNonNull(failure.getMessage());
            failures.put(file.id(), cause);
            throw refusal(file, cause);
        } finally {
            turns.release();
        }
    }

    private void awaitTurn() {
        try {
            if (!turns.tryAcquire(LONGEST_WAIT.toSeconds(), TimeUnit.SECONDS)) {
                throw Problem.unavailable("Many other PDFs are waiting for their thumbnails.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Problem.unavailable("The server is stopping.");
        }
    }

    private void refuseIfFailed(StoredFile file) {
        String cause = file.size() > OriginalImages.MOST_BYTES
                ? "it is larger than " + Sizes.format(OriginalImages.MOST_BYTES)
                : failures.getIfPresent(file.id());
        if (cause != null) {
            throw refusal(file, cause);
        }
    }

    private static Problem refusal(StoredFile file, String cause) {
        return ErrorCode.UNREADABLE.problem(
                "The file " + Problem.quote(file.path()) + " has no thumbnail: " + cause + ".");
    }
}
