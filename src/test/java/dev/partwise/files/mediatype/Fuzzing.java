package dev.partwise.files.mediatype;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Fuzz;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.mime.MimeTypes;

/** Jazzer's target for type signatures: any bytes under any name have a type, and our shortcut says what Tika says. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        byte[] head = Arrays.copyOf(input, Math.min(input.length, ContentTypes.HEAD));
        assertThat(ContentTypes.of(head, Fuzz.lines(input, 2)[1])).contains("/");
        if (head.length > 0) {
            assertThat(ContentTypes.bySignature(head))
                    .isEqualTo(MimeTypes.getDefaultMimeTypes().detect(new ByteArrayInputStream(head), new Metadata()));
        }
    }
}
