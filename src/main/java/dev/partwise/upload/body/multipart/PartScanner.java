package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.upload.body.ContentTypeMismatch;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Splits a multipart body at its delimiters (RFC 2046, 5.1.1). As a stream it reads the current part, and
 * {@link #nextPart} moves to the next. It starts in the preamble. The caller does not need to close it.
 *
 * <p>The search samples one pair of bytes per delimiter length. Only around a pair that occurs in the delimiter does it
 * run Horspool's algorithm, comparing from the left. A delimiter starts with a line break and contains no other, so
 * partial matches cannot overlap and the time is linear for any content.
 */
final class PartScanner extends BlockInput {
    static final int MAX_BOUNDARY = 1024;
    private static final int MAX_PADDING = 1024;

    private final LookaheadInput in;
    private final String boundary;
    private final byte[] dashBoundary;
    private final int[] shifts = new int[256];
    private final boolean[] pairs = new boolean[4096];
    private byte[] delimiter = {};

    /** How many of the next buffered bytes are known to be content. */
    private int content;

    private boolean atPartStart = true;
    private boolean partEnded;
    private boolean started;
    private boolean closed;

    PartScanner(LookaheadInput in, String boundary) {
        this.in = in;
        this.boundary = boundary;
        this.dashBoundary = ("--" + boundary).getBytes(ISO_8859_1);
        useLineEnd("\n");
    }

    /** Skips what is left of this part. False once the closing delimiter has been read. */
    boolean nextPart() throws IOException {
        while (findContent()) {
            in.start += content;
            content = 0;
        }
        partEnded = closed;
        atPartStart = true;
        return !closed;
    }

    /**
     * Reads the header block at the start of a part, with CRLF after every line and without the empty one.
     *
     * @param sizeCheck is given the block's size as it grows
     */
    String readHeaders(IntConsumer sizeCheck) throws IOException {
        StringBuilder block = new StringBuilder(128);
        while (true) {
            if (consumeDelimiter(0)) {
                if (block.isEmpty()) {
                    return "";
                }
                throw ErrorCode.MALFORMED_BODY.problem(
                        "A part's headers run into the next delimiter. An empty line must follow them.");
            }
            int lineStart = block.length();
            for (boolean ended = false; !ended; ) {
                if (!in.need(1)) {
                    throw truncated();
                }
                int end = in.start;
                while (end < in.end && in.bytes[end] != '\n') {
                    end++;
                }
                ended = end < in.end;
                sizeCheck.accept(block.append(new String(in.bytes, in.start, end - in.start, ISO_8859_1))
                                .length()
                        - 1);
                in.start = ended ? end + 1 : end;
            }
            if (block.length() > lineStart && block.charAt(block.length() - 1) == '\r') {
                block.setLength(block.length() - 1);
            }
            if (block.length() == lineStart) {
                return block.toString();
            }
            sizeCheck.accept(block.append("\r\n").length());
        }
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (!findContent()) {
            return -1;
        }
        int count = Math.min(content, length);
        content -= count;
        return in.take(target, offset, count);
    }

    /** Makes {@link #content} positive, or consumes the delimiter that ends the part and returns false. */
    private boolean findContent() throws IOException {
        if (atPartStart && !partEnded) {
            // A delimiter here has no line break of its own: the header block used it, or the body starts here.
            atPartStart = false;
            consumeDelimiter(0);
        }
        if (partEnded || content > 0) {
            return !partEnded;
        }
        if (!in.need(delimiter.length)) {
            throw truncated();
        }
        content = search() - in.start;
        if (content == 0 && !consumeDelimiter(delimiter.length - dashBoundary.length)) {
            content = 1;
        }
        return !partEnded;
    }

    /** Returns the first position in the buffer where a delimiter starts, or could start once more bytes arrive. */
    private int search() {
        byte[] bytes = in.bytes;
        int last = delimiter.length - 1;
        int limit = in.end - last;
        int at = in.start;
        while (at < limit) {
            // A delimiter that starts at any of the next "last" positions covers this pair. The step is constant, so no
            // iteration has to wait for the previous one's result.
            while (at < limit && !pairs[pair(bytes[at + last - 1], bytes[at + last])]) {
                at += last;
            }
            for (int stop = Math.min(limit, at + 4 * last); at < stop; at += shifts[bytes[at + last] & 0xff]) {
                if (bytes[at + last] == delimiter[last]
                        && bytes[at] == delimiter[0]
                        && Arrays.equals(bytes, at, at + last, delimiter, 0, last)) {
                    return at;
                }
            }
        }
        return at;
    }

    private static int pair(byte first, byte second) {
        return ((first << 4) ^ second) & 0xfff;
    }

    /** Consumes a delimiter line whose dashes start that far ahead. A line that only starts like one is content. */
    private boolean consumeDelimiter(int ahead) throws IOException {
        int at = ahead;
        for (byte expected : dashBoundary) {
            if (in.peek(at++) != (expected & 0xff)) {
                return false;
            }
        }
        boolean closing = in.peek(at) == '-' && in.peek(at + 1) == '-';
        at += closing ? 2 : 0;
        int paddingEnd = at + MAX_PADDING;
        while (at < paddingEnd && (in.peek(at) == ' ' || in.peek(at) == '\t')) {
            at++;
        }
        boolean carriageReturn = in.peek(at) == '\r';
        at += carriageReturn ? 1 : 0;
        int last = in.peek(at);
        if (!closing && (last < 0 || (last == '-' && in.peek(at + 1) < 0))) {
            started = true;
            throw truncated();
        }
        if (last >= 0 && last != '\n') {
            return false;
        }
        in.start += last < 0 ? at : at + 1;
        if (!started && carriageReturn) {
            // The first delimiter decides between CRLF and LF, so that content may contain or end in the other.
            useLineEnd("\r\n");
        }
        started = true;
        partEnded = true;
        closed = closing;
        return true;
    }

    private void useLineEnd(String lineEnd) {
        delimiter = (lineEnd + "--" + boundary).getBytes(ISO_8859_1);
        Arrays.fill(shifts, delimiter.length);
        for (int i = 0; i < delimiter.length - 1; i++) {
            shifts[delimiter[i] & 0xff] = delimiter.length - 1 - i;
            pairs[pair(delimiter[i], delimiter[i + 1])] = true;
        }
    }

    private Problem truncated() throws IOException {
        String rest = in.preview(dashBoundary.length);
        if (started || (!rest.isEmpty() && ("--" + boundary).startsWith(rest))) {
            return ErrorCode.TRUNCATED_BODY.problem("The multipart body ends before its closing delimiter "
                    + Problem.quote("--" + boundary + "--") + ". Send the whole request again.");
        }
        return ErrorCode.MALFORMED_BODY.problem("The body never uses the boundary " + Problem.quote(boundary)
                + " that Content-Type declares. " + ContentTypeMismatch.LEAVE_TYPE_TO_CLIENT);
    }
}
