package dev.partwise.upload.resumable;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;

/** Jazzer's target for Upload-Metadata: any header is refused, or names a path that can be looked up. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        try {
            Metadata metadata = Metadata.parse(new String(input, ISO_8859_1));
            if (!FilePaths.clean(metadata.path()).equals(metadata.path())
                    || metadata.description().fields().containsKey("hold")) {
                throw new AssertionError(metadata);
            }
        } catch (Problem refused) {
            // The one allowed way to fail.
        }
    }
}
