package dev.partwise.preview.encoding;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Counts what speaks for and against UTF-8, without decoding. Every byte of a valid file passes through here. */
final class Utf8Check {
    private static final VarHandle EIGHT = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH = 0x0101010101010101L;
    private static final int ESCAPE = 0x1B;

    private long valid;
    private long invalid;
    private @Nullable Charset announced;

    /** The well-formed characters beyond ASCII. */
    long valid() {
        return valid;
    }

    long invalid() {
        return invalid;
    }

    /** The 7-bit encoding that the first ISO 2022 escape sequence names. */
    @Nullable
    Charset announced() {
        return announced;
    }

    /** The bytes must not end inside a character, unless the file does. */
    void add(byte[] bytes, int end) {
        for (int at = skipPlain(bytes, 0, end); at < end; ) {
            if (bytes[at] < 0) {
                at = run(bytes, at, end);
            } else {
                if (bytes[at] == ESCAPE && announced == null && at + 3 < end && bytes[at + 1] == '$') {
                    announced = iso2022(bytes[at + 2], bytes[at + 3]);
                }
                at = skipPlain(bytes, at + 1, end);
            }
        }
    }

    /** Passes over ASCII other than escape, eight bytes at a time. */
    private static int skipPlain(byte[] bytes, int from, int end) {
        int at = from;
        for (; at < end - 7; at += 8) {
            long eight = (long) EIGHT.get(bytes, at);
            long stops = (eight | ((eight ^ (EACH * ESCAPE)) - EACH)) & (EACH << 7);
            if (stops != 0) {
                return at + Long.numberOfTrailingZeros(stops) / 8;
            }
        }
        return at;
    }

    /** Counts a stretch of bytes beyond ASCII and returns its end. */
    private int run(byte[] bytes, int start, int end) {
        long validBefore = valid;
        long invalidBefore = invalid;
        int at = start;
        int damagedPlaces = 0;
        for (boolean damaged = false; at < end && bytes[at] < 0; ) {
            long before = invalid;
            at = character(bytes, at, end);
            damagedPlaces += invalid > before && !damaged ? 1 : 0;
            damaged = invalid > before;
        }
        // Thai and the double-byte encodings are often well-formed by chance, but then in between faults.
        if (damagedPlaces > 1 && valid - validBefore < 3 * (invalid - invalidBefore)) {
            valid = validBefore;
        }
        return at;
    }

    /** Counts one sequence and returns its end. Overlong forms and surrogates are invalid (Unicode, table 3-7). */
    private int character(byte[] bytes, int start, int end) {
        int lead = bytes[start] & 0xFF;
        int stop = start + (lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4);
        int low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        int at = start + 1;
        if (lead >= 0xC2 && lead <= 0xF4 && at < end && (bytes[at] & 0xFF) >= low && (bytes[at] & 0xFF) <= high) {
            do {
                at++;
            } while (at < stop && at < end && (bytes[at] & 0xC0) == 0x80);
        }
        if (at == stop) {
            valid++;
        } else {
            invalid++;
        }
        return at;
    }

    private static @Nullable Charset iso2022(byte first, byte second) {
        if (first == 'B' || first == '@') {
            return Charset.forName("ISO-2022-JP");
        }
        return switch ("" + (char) first + (char) second) {
            case "(D" -> Charset.forName("ISO-2022-JP-2");
            case ")C" -> Charset.forName("ISO-2022-KR");
            case ")A", ")G", "*H" -> Charset.forName("ISO-2022-CN");
            default -> null;
        };
    }
}
