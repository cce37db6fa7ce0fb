package dev.partwise.reading.source;

import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.encoding.Encodings;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import org.jspecify.annotations.Nullable;

/** A file's characters, with every line end as LF and no byte-order mark. What is not text is refused with its line. */
public final class TextReader extends Reader {
    /** In characters. It also bounds a row and a JSON string. */
    public static final int LONGEST_LINE = 1_000_000;

    private static final char UNDECODABLE = '\uFFFF';
    private static final char DOS_END = 0x1A;

    private final Reader source;
    private final Charset charset;
    private final char[] buffer = new char[8192];
    private int start;
    private int end;
    private char previous = '\n';
    private long line = 1;

    public TextReader(InputStream bytes, Charset charset) {
        this.charset = charset;
        // A mark in place of an exception, which would come ahead of the text before it.
        this.source = new InputStreamReader(
                bytes,
                charset.newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODABLE)));
    }

    public static Problem unreadable(long line, String cause) {
        return Code.UNREADABLE.problem("The file cannot be read at line " + line + ": " + cause + ".");
    }

    /** The number of the line that the next character is on. */
    public long line() {
        return line;
    }

    /** The next line without its end, or null. */
    public @Nullable String readLine() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int c; (c = read()) != '\n'; text.append((char) c)) {
            if (c < 0) {
                return text.isEmpty() ? null : text.toString();
            }
            if (text.length() == LONGEST_LINE) {
                throw unreadable(line, "the line is longer than the limit of " + LONGEST_LINE + " characters");
            }
        }
        return text.toString();
    }

    @Override
    public int read() throws IOException {
        while (start < end || fill()) {
            char c = buffer[start++];
            char before = previous;
            if (c == '\uFEFF' && (before == '\n' || before == '\r')) {
                continue; // Also where files were joined.
            }
            previous = c;
            if (c >= ' ' && c != UNDECODABLE) {
                return c;
            }
            if (c == '\r' || (c == '\n' && before != '\r')) {
                line++;
                return '\n';
            }
            if (c != '\n' && (c != DOS_END || start < end || fill())) {
                return checked(c);
            }
        }
        return -1;
    }

    private char checked(char c) {
        if (Encodings.isBinary(c) || c == UNDECODABLE) {
            throw unreadable(
                    line,
                    (c == UNDECODABLE ? "it is binary, or not valid " + charset : "it is binary")
                            + ". If it is text in another encoding, name that with ?encoding=");
        }
        return c;
    }

    private boolean fill() throws IOException {
        start = 0;
        end = source.read(buffer);
        return end > 0;
    }

    /** Reads no further than a line's end, so that a parser on top fails at the first fault. */
    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        int count = 0;
        for (int c = 0; count < length && c != '\n' && (c = read()) >= 0; ) {
            target[offset + count++] = (char) c;
        }
        return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
