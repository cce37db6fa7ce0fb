package dev.partwise.preview.source;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file's characters, with every line end as LF and no byte-order mark. Invalid input fails with its line number. */
public final class TextReader extends Reader {
    /** In characters. It also bounds a row and a JSON string. */
    public static final int LONGEST_LINE = 1_000_000;

    /** A longer line needs a reservation from the memory budget. */
    public static final int LONG_LINE = 16 * 1024;

    private static final int BLOCK = 16 * 1024;
    private static final char UNDECODABLE = '\uFFFF';
    private static final char DOS_END = 0x1A;

    /** The multi-byte encodings whose decoder can start at any character. */
    private static final Pattern STATELESS =
            Pattern.compile("UTF-8|UTF-(16|32)[LB]E|GB.*|Big5.*|(x-)?EUC-.*|Shift_JIS|windows-31j|x-windows-9(49|50)");

    /**
     * A position from which reading can resume.
     *
     * @param block the byte at which to begin decoding
     * @param before the character in front of that byte
     * @param skip how many characters to skip from there
     */
    public record Position(long block, char before, long skip, long line) {
        public static final Position START = new Position(0, '\n', 0, 1);
    }

    /** Where a block began, in bytes and in characters. */
    private record Start(long bytes, char before, long characters) {}

    private final InputStream source;
    private final CharsetDecoder decoder;
    private final boolean stateless;
    private final Runnable onLongLine;
    private final ByteBuffer bytes = ByteBuffer.allocate(BLOCK);
    private final char[] buffer = new char[2 * BLOCK];
    private Start block;
    private Start earlierBlock;
    private long decoded;
    private long toSkip;
    private boolean ended;
    private int fault = -1;
    private int start;
    private int end;
    private char previous;
    private long line;
    private long lineStart;

    public TextReader(InputStream source, Charset charset, Position from, Runnable onLongLine) {
        this.source = source;
        this.onLongLine = onLongLine;
        // A marker character replaces invalid bytes. An exception would be thrown before the preceding text is read.
        this.decoder = charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                .replaceWith(String.valueOf(UNDECODABLE));
        this.stateless = STATELESS.matcher(charset.name()).matches()
                || (charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1);
        this.decoded = from.block();
        this.previous = from.before();
        this.toSkip = from.skip();
        this.line = from.line();
        this.block = new Start(decoded, previous, 0);
        this.earlierBlock = block;
    }

    public static Problem unreadable(long line, String cause) {
        return ErrorCode.UNREADABLE.problem("The file cannot be read at line " + line + ": " + cause + ".");
    }

    /** Whether this is a control character that occurs neither in text nor in a terminal's log. */
    static boolean isBinary(int c) {
        return c < 7 || (c > 0x0F && c < 0x1A);
    }

    /** The number of the line that the next character is on. */
    public long line() {
        return line;
    }

    /** How many characters have been read. */
    public long offset() {
        return block.characters() + start;
    }

    /** For a reader that began at the file's start: the position of a character, or null if it is over a block back. */
    @Nullable
    Position position(long offset, long itsLine) {
        Start from = !stateless ? new Start(0, '\n', 0) : offset >= block.characters() ? block : earlierBlock;
        return offset < from.characters()
                ? null
                : new Position(from.bytes(), from.before(), offset - from.characters(), itsLine);
    }

    /** The next line without its end, or null. */
    public @Nullable String readLine() throws IOException {
        StringBuilder begun = null;
        while (start < end || fill()) {
            int from = start;
            int to = lineEnd(end);
            if (begun != null && begun.length() + to - from > LONGEST_LINE) {
                throw unreadable(line, "the line is longer than the limit of " + LONGEST_LINE + " characters");
            }
            if (passTo(to, end)) {
                return begun == null
                        ? new String(buffer, from, to - from)
                        : begun.append(buffer, from, to - from).toString();
            }
            begun = (begun == null ? new StringBuilder() : begun).append(buffer, from, to - from);
        }
        return begun == null ? null : begun.toString();
    }

    /** Reads no further than a line's end, so that a parser on top fails at the first error. */
    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        if (length == 0 || (start == end && !fill())) {
            return length == 0 ? 0 : -1;
        }
        int from = start;
        int limit = from + Math.min(length, end - from);
        passTo(lineEnd(limit), limit);
        System.arraycopy(buffer, from, target, offset, start - from);
        return start - from;
    }

    private int lineEnd(int limit) {
        int at = start;
        while (at < limit && buffer[at] != '\n') {
            at++;
        }
        return at;
    }

    /** Moves to a line's end and past it, or else to the limit. True if a line has ended. */
    private boolean passTo(int lineEnd, int limit) {
        boolean whole = lineEnd < limit;
        start = whole ? lineEnd + 1 : limit;
        if (offset() - lineStart > LONG_LINE) {
            onLongLine.run();
        }
        if (whole) {
            line++;
            lineStart = offset();
        }
        return whole;
    }

    private boolean fill() throws IOException {
        while (start == end) {
            if (fault >= 0) {
                throw unreadable(
                        line,
                        fault == UNDECODABLE
                                ? "it is not valid " + decoder.charset()
                                        + ". If it is text in another encoding, name that with ?encoding="
                                : "it contains the control character U+%04X, which makes it binary".formatted(fault));
            }
            if (ended) {
                return false;
            }
            earlierBlock = block;
            block = new Start(decoded, previous, block.characters() + end);
            end = tidy(decode());
            start = (int) Math.min(toSkip, end);
            toSkip -= start;
            lineStart += start;
        }
        return true;
    }

    /** Returns how many characters the buffer holds now. */
    private int decode() throws IOException {
        bytes.position(bytes.position() + source.readNBytes(bytes.array(), bytes.position(), bytes.remaining()));
        ended = bytes.hasRemaining();
        int filled = bytes.position();
        // One byte is held back, so that the file's last character is always in the block that is known to be the last.
        bytes.flip().limit(ended ? filled : filled - 1);
        CharBuffer chars = CharBuffer.wrap(buffer);
        decoder.decode(bytes, chars, ended);
        decoded += bytes.position();
        bytes.limit(filled).compact();
        int count = chars.position();
        return ended && count > 0 && buffer[count - 1] == DOS_END ? count - 1 : count;
    }

    /** Normalizes line ends, and stops at the first invalid or binary character. Returns how many characters are left. */
    private int tidy(int count) {
        int kept = 0;
        char before = previous;
        for (int i = 0; i < count; i++) {
            char c = buffer[i];
            if (c >= ' ' && c < '\uFEFF') {
                buffer[kept++] = c;
            } else if (c == '\uFEFF' && (before == '\n' || before == '\r')) {
                continue; // Concatenated files have byte-order marks in the middle too.
            } else if (c == UNDECODABLE || isBinary(c)) {
                fault = c;
                break;
            } else if (c != '\n' || before != '\r') {
                buffer[kept++] = c == '\r' ? '\n' : c;
            }
            before = c;
        }
        previous = before;
        return kept;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
