package dev.partwise.preview.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the encoding of a file that does not name one. */
public final class Encodings {
    private static final int BLOCK = 64 * 1024;
    private static final int SAMPLE = 16 * 1024;
    // So much that is not UTF-8 settles the question, and the rest of the file is not read.
    private static final int ENOUGH_BLOCKS = 128;
    private static final int ENOUGH_FAULTS = 16 * 1024;
    private static final List<Charset> MARKED =
            List.of(UTF_8, Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

    private Encodings() {}

    /** Control characters that neither text nor a terminal's log holds. */
    public static boolean isBinary(int c) {
        return c < 7 || (c > 0x0F && c < 0x1A);
    }

    /** May read the whole stream: the one byte that is not UTF-8 can be the last. */
    public static Detected detect(InputStream content) throws IOException {
        BufferedInputStream in = new BufferedInputStream(content, BLOCK);
        in.mark(SAMPLE);
        byte[] head = in.readNBytes(SAMPLE);
        in.reset();
        for (Charset charset : MARKED) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return Detected.sure(charset);
            }
        }
        Charset wide = unmarkedUtf16(head);
        if (wide != null) {
            return Detected.sure(wide);
        }
        // A binary file is refused as soon as it is read, so there is no more to find out.
        return new String(head, ISO_8859_1).chars().anyMatch(Encodings::isBinary)
                ? Detected.sure(UTF_8)
                : utf8OrLegacy(in);
    }

    /** Only bytes that are no text in any other encoding are tried, and they must then read as one script or two. */
    private static @Nullable Charset unmarkedUtf16(byte[] head) {
        if (head.length % 2 != 0 || new String(head, ISO_8859_1).chars().noneMatch(Encodings::isBinary)) {
            return null;
        }
        return Stream.of(UTF_16LE, UTF_16BE)
                .filter(charset -> isWideText(new String(head, charset)))
                .max(Comparator.comparingLong(charset -> new String(head, charset)
                        .chars()
                        .filter(c -> c < 0x2000)
                        .count()))
                .orElse(null);
    }

    private static boolean isWideText(String text) {
        // The sample may end in half a pair.
        int[] points = text.replaceFirst("\uFFFD$", "").codePoints().toArray();
        long alphabetic =
                Arrays.stream(points).filter(c -> c < 0x800 && c >= '\t').count();
        boolean lined = text.contains("\n") || text.contains("\r");
        long scripts = Arrays.stream(points)
                .mapToObj(Character.UnicodeScript::of)
                .distinct()
                .count();
        return Arrays.stream(points).noneMatch(c -> isBinary(c) || c == 0xFFFD || c == 0xFFFE || c == 0xFFFF)
                && (alphabetic * 2 > points.length
                        ? points.length > 3 || text.chars().allMatch(c -> c < 128)
                        : lined && scripts <= 6);
    }

    private static Detected utf8OrLegacy(InputStream in) throws IOException {
        Utf8Check utf8 = new Utf8Check();
        Sample sample = new Sample();
        byte[] block = new byte[BLOCK];
        int kept = 0;
        int faultyBlocks = 0;
        for (boolean last = false; !last && faultyBlocks < ENOUGH_BLOCKS && utf8.invalid() < ENOUGH_FAULTS; ) {
            int length = kept + in.readNBytes(block, kept, BLOCK - kept);
            last = length < BLOCK;
            int end = last ? length : cut(block);
            long before = utf8.invalid();
            utf8.add(block, end);
            if (utf8.invalid() > before) {
                faultyBlocks++;
                sample.add(block, end);
            }
            kept = length - end;
            System.arraycopy(block, end, block, 0, kept);
        }
        Charset announced = utf8.announced();
        if (announced != null && utf8.valid() + utf8.invalid() == 0) {
            return Detected.sure(announced);
        }
        // Damaged UTF-8 stays UTF-8, so that reading it names the line and does not garble the rest.
        return utf8.valid() >= utf8.invalid() ? Detected.sure(UTF_8) : Guess.of(sample);
    }

    /** Where to end a full block: after a blank or a line, or failing that between two UTF-8 characters. */
    private static int cut(byte[] block) {
        for (int end = BLOCK; end > BLOCK / 2; end--) {
            // Other ASCII may be part of a double-byte character or of an escape sequence.
            if (block[end - 1] == ' ' || block[end - 1] == '\n' || block[end - 1] == ',') {
                return end;
            }
        }
        for (int end = BLOCK - 1; end > BLOCK - 4; end--) {
            if ((block[end] & 0xC0) != 0x80) {
                return end;
            }
        }
        return BLOCK;
    }
}
