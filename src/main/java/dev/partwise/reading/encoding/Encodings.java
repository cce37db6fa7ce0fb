package dev.partwise.reading.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the encoding of a file that does not name one. */
public final class Encodings {
    private static final int BLOCK = 64 * 1024;
    private static final int SAMPLE = 16 * 1024;
    private static final int CONTEXT = 60;
    private static final List<Charset> MARKED =
            List.of(UTF_8, Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

    private Encodings() {}

    /** Control characters that neither text nor a terminal's log holds. */
    public static boolean isBinary(int c) {
        return c < 7 || (c > 0x0F && c < 0x1A);
    }

    /** May read the whole stream: the one byte that is not UTF-8 can be the last. */
    public static Detected detect(InputStream content) throws IOException {
        return Detected.sure(charset(content));
    }

    private static Charset charset(InputStream content) throws IOException {
        BufferedInputStream in = new BufferedInputStream(content, BLOCK);
        in.mark(SAMPLE);
        byte[] head = in.readNBytes(SAMPLE);
        in.reset();
        for (Charset charset : MARKED) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return charset;
            }
        }
        Charset wide = unmarkedUtf16(head);
        if (wide != null) {
            return wide;
        }
        // A binary file is refused as soon as it is read, so there is no more to find out.
        return new String(head, ISO_8859_1).chars().anyMatch(Encodings::isBinary) ? UTF_8 : utf8OrCodePage(in);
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

    private static Charset utf8OrCodePage(InputStream in) throws IOException {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer bytes = ByteBuffer.allocate(BLOCK);
        CharBuffer chars = CharBuffer.allocate(BLOCK);
        ByteArrayOutputStream sample = new ByteArrayOutputStream();
        long valid = 0;
        long invalid = 0;
        for (boolean last = false; !last && sample.size() < SAMPLE; bytes.compact()) {
            bytes.position(bytes.position() + in.readNBytes(bytes.array(), bytes.position(), bytes.remaining()));
            last = bytes.hasRemaining();
            bytes.flip();
            int sampledTo = 0;
            CoderResult result = decoder.decode(bytes, chars, last);
            for (; result.isError(); result = decoder.decode(bytes, chars, last)) {
                invalid++;
                if (bytes.position() >= sampledTo && sample.size() < SAMPLE) {
                    sampledTo = addSurroundings(bytes, sampledTo, last, sample);
                }
                bytes.position(bytes.position() + result.length());
            }
            for (int i = 0; i < chars.position(); i++) {
                valid += chars.get(i) >= 128 ? 1 : 0;
            }
            chars.clear();
        }
        // Damaged UTF-8 stays UTF-8, so that reading it names the line and does not garble the rest.
        return valid >= invalid ? UTF_8 : CodePages.guess(sample.toByteArray());
    }

    /** Copies the words around the buffer's position, and returns where they end. */
    private static int addSurroundings(ByteBuffer bytes, int earliest, boolean last, ByteArrayOutputStream sample) {
        int from = bytes.position();
        while (from > earliest && (bytes.position() - from < CONTEXT || !isBreak(bytes.get(from - 1)))) {
            from--;
        }
        int to = bytes.position();
        while (to < bytes.limit() && (to - bytes.position() < CONTEXT || !isBreak(bytes.get(to)))) {
            to++;
        }
        // Words at the edge of a block may be cut inside a character.
        if (sample.size() == 0 || (from > 0 && (last || to < bytes.limit()))) {
            sample.write(bytes.array(), bytes.arrayOffset() + from, to - from);
            sample.write(' ');
        }
        return to;
    }

    /** No multi-byte encoding uses these inside a character. */
    private static boolean isBreak(byte b) {
        return b >= 0 && b < '0';
    }
}
