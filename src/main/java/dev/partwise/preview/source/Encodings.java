package dev.partwise.preview.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ibm.icu.text.CharsetDetector;
import com.ibm.icu.text.CharsetMatch;
import dev.partwise.platform.text.Charsets;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.lang3.ArrayUtils;

/** Finds a file's encoding: the one that its byte-order mark names, UTF-8 if it is valid UTF-8, or else ICU's guess. */
final class Encodings {
    private static final int BUFFER = 64 * 1024;
    private static final int ASCII_BLOCK = 1024;

    /** ICU examines this many bytes. */
    private static final int SAMPLE = 8000;

    /** The confidence that ICU gives to an encoding which merely could fit. Random bytes get it for UTF-16. */
    private static final int NO_EVIDENCE = 10;

    record Detected(Charset charset, boolean guessed) {}

    private Encodings() {}

    /** May read the whole stream, because the only byte that is not UTF-8 can be the last. The caller closes it. */
    static Detected detect(InputStream content) throws IOException {
        BufferedInputStream in = new BufferedInputStream(content, BUFFER);
        in.mark(SAMPLE);
        String marked = BOMInputStream.builder()
                .setInputStream(in)
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get()
                .getBOMCharsetName();
        if (marked != null) {
            return new Detected(Charset.forName(marked), false);
        }
        in.reset();
        skipAscii(in);
        in.mark(SAMPLE);
        byte[] sample = in.readNBytes(SAMPLE);
        in.reset();
        // UTF-16 without a byte-order mark can be valid UTF-8, but its NUL bytes are not text in UTF-8.
        if (!ArrayUtils.contains(sample, (byte) 0) && isValidUtf8(in)) {
            return new Detected(UTF_8, false);
        }
        CharsetMatch match = new CharsetDetector().setText(sample).detect();
        Charset guess = match == null || match.getConfidence() <= NO_EVIDENCE ? null : Charsets.find(match.getName());
        // Without a guess the default applies, and reading fails with the number of the first invalid line.
        return guess == null || guess.equals(UTF_8) ? new Detected(UTF_8, false) : new Detected(guess, true);
    }

    /** Skips the leading blocks of ASCII text, so that ICU sees the first accent however late it comes. */
    private static void skipAscii(InputStream in) throws IOException {
        byte[] block = new byte[ASCII_BLOCK];
        do {
            in.mark(ASCII_BLOCK);
        } while (in.readNBytes(block, 0, ASCII_BLOCK) == ASCII_BLOCK && isAsciiText(block));
        in.reset();
    }

    private static boolean isAsciiText(byte[] block) {
        for (byte b : block) {
            if (b <= 0) {
                return false;
            }
        }
        return true;
    }

    private static boolean isValidUtf8(InputStream in) throws IOException {
        try {
            new InputStreamReader(in, UTF_8.newDecoder()).transferTo(Writer.nullWriter());
            return true;
        } catch (CharacterCodingException invalid) {
            return false;
        }
    }
}
