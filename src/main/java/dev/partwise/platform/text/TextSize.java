package dev.partwise.platform.text;

import dev.partwise.platform.io.Memory;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The size of text when it is written as JSON, where a control character can take six characters. */
public final class TextSize {
    private TextSize() {}

    /** In bytes of UTF-8. */
    public static long stored(@Nullable String text) {
        long size = 0;
        for (int i = 0; text != null && i < text.length(); i++) {
            char c = text.charAt(i);
            size += c < 0x80 ? escaped(c) : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
        }
        return size;
    }

    /** Includes quotes and commas, so that empty values count too. */
    public static long stored(Map<String, List<String>> fields) {
        return texts(fields).mapToLong(text -> stored(text) + 3).sum();
    }

    /** The peak heap needed to store these. One character beyond Latin-1 doubles the size of a Java string. */
    public static long inMemory(Map<String, List<String>> fields, @Nullable String json) {
        if (fields.isEmpty() && json == null) {
            return 0;
        }
        long characters = texts(fields)
                        .flatMapToInt(String::chars)
                        .mapToLong(TextSize::escaped)
                        .sum()
                + (json == null ? 0 : json.length());
        boolean wide = Stream.concat(texts(fields), Stream.ofNullable(json))
                .anyMatch(text -> text.chars().anyMatch(c -> c > 0xff));
        return characters * (wide ? 2 * Memory.COPIES : Memory.COPIES);
    }

    private static Stream<String> texts(Map<String, List<String>> fields) {
        return Stream.concat(fields.keySet().stream(), fields.values().stream().flatMap(List::stream));
    }

    private static int escaped(int c) {
        return c == '"' || c == '\\' || c == '\n' || c == '\r' || c == '\t' ? 2 : c < ' ' ? 6 : 1;
    }
}
