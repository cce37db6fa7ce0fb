package dev.partwise.preview.image;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.withSettings;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.support.Fuzz;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;

/** Jazzer's target for images, from their headers to the smaller picture: any file is refused, or gives one. */
public final class Fuzzing {
    private static Path path = Path.of("");
    private static final Resizer RESIZER = new Resizer(
            mock(
                    OriginalImages.class,
                    withSettings().stubOnly().defaultAnswer(call -> new OriginalImages.Local(path, false))),
            mock(PdfPictures.class),
            new SimpleMeterRegistry());

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        String type = input.length == 0
                ? "png"
                : switch (input[0]) {
                    case 'R' -> "webp";
                    case 'G' -> "gif";
                    case (byte) 0xff -> "jpeg";
                    default -> "png";
                };
        path = Fuzz.file(input);
        StoredFile file = new StoredFile("f", "u", null, "a", "image/" + type, input.length, "", Instant.EPOCH, null);
        unlessRefused(() -> RESIZER.of(file, new TargetSize(8, 6, input.length % 2 == 0)));
    }
}
