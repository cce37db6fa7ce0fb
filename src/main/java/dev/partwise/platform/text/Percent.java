package dev.partwise.platform.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Percent-decoding as browsers do it: a % that starts no valid escape is kept. */
public final class Percent {
    private Percent() {}

    /** Decodes part of a URL, as UTF-8 or failing that as windows-1252. A plus stays a plus. */
    public static String decode(String text) {
        return text.indexOf('%') < 0 ? text : Charsets.guess(toBytes(text), null);
    }

    /** The pairs of a query string, in order. */
    public static Map<String, List<String>> decodeQuery(@Nullable String query) {
        Map<String, List<String>> pairs = new LinkedHashMap<>();
        forEachPair(
                query,
                (name, value) ->
                        pairs.computeIfAbsent(name, key -> new ArrayList<>()).add(value));
        return pairs;
    }

    public static void forEachPair(@Nullable String query, BiConsumer<String, String> consumer) {
        for (String pair : requireNonNullElse(query, "").replace('+', ' ').split("&", -1)) {
            if (!pair.isEmpty()) {
                String[] halves = pair.split("=", 2);
                consumer.accept(decode(halves[0]), halves.length == 1 ? "" : decode(halves[1]));
            }
        }
    }

    public static byte[] toBytes(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        int length = 0;
        int at = 0;
        while (at < bytes.length) {
            int escaped = bytes[at] == '%' && at + 2 < bytes.length ? hexPair(bytes[at + 1], bytes[at + 2]) : -1;
            bytes[length++] = escaped < 0 ? bytes[at] : (byte) escaped;
            at += escaped < 0 ? 1 : 3;
        }
        return Arrays.copyOf(bytes, length);
    }

    /** The byte that two hex digits stand for, or -1. */
    public static int hexPair(int high, int low) {
        return HexFormat.isHexDigit(high) && HexFormat.isHexDigit(low)
                ? (HexFormat.fromHexDigit(high) << 4) | HexFormat.fromHexDigit(low)
                : -1;
    }
}
