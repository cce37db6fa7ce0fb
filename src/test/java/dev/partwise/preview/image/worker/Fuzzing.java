package dev.partwise.preview.image.worker;

import dev.partwise.files.picture.PictureHeader;
import dev.partwise.preview.image.engine.JavaEngine;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.job.TargetSize;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/** Jazzer's target for images, from their headers to the smaller picture: any file is refused, or gives one. */
public final class Fuzzing {
    private static final Converter CONVERTER = new Converter(new JavaEngine("is not used"), new Posters(""));

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        for (String type : PictureHeader.TYPES) {
            PictureHeader.read(type, new ByteArrayInputStream(input));
        }
        String type = input.length == 0
                ? "png"
                : switch (input[0]) {
                    case 'R' -> "webp";
                    case 'G' -> "gif";
                    case (byte) 0xff -> "jpeg";
                    default -> "png";
                };
        try {
            CONVERTER.convert(
                    new Job("image/" + type, new TargetSize(8, 6, input.length % 2 == 0), null, false, 0), input);
        } catch (Refusal | OutOfMemoryError refused) {
            // A worker that runs out of memory ends, which the server reports as a refusal.
        }
    }
}
