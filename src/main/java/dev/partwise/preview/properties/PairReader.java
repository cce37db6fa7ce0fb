package dev.partwise.preview.properties;

import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Returns a text's key-value pairs in order, including repeated keys. */
interface PairReader {
    /** A key and its value, with the line that they start on. */
    record Pair(String key, String value, long line) {}

    /** Null at the end. */
    @Nullable
    Pair next() throws IOException;

    /** A pair that spans lines has the same length limit as one line. */
    static void checkLength(long characters, long line) {
        if (characters > TextReader.LONGEST_LINE) {
            throw TextReader.unreadable(
                    line,
                    "the value that starts here is longer than the limit of " + TextReader.LONGEST_LINE
                            + " characters");
        }
    }
}
