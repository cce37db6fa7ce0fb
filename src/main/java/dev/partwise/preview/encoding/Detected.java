package dev.partwise.preview.encoding;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a text.
 *
 * @param doubt a sentence for the reader if this is a guess that could be wrong
 */
public record Detected(Charset charset, @Nullable String doubt) {
    public static Detected sure(Charset charset) {
        return new Detected(charset, null);
    }
}
