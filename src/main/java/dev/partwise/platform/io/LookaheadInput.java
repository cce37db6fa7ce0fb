package dev.partwise.platform.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;

/** A buffered stream whose unread bytes, {@code bytes[start..end)}, the parsers scan in place. */
public final class LookaheadInput extends BlockInput {
    public static final int SIZE = 16 * 1024;

    public final byte[] bytes = new byte[SIZE];
    public int start;
    public int end;

    private final InputStream source;
    private boolean drained;

    public LookaheadInput(InputStream source) {
        this.source = source;
    }

    /** Makes {@code count} unread bytes available, and may move them to do so. False if the stream ends first. */
    public boolean need(int count) throws IOException {
        while (end - start < count && !drained) {
            if (start > 0) {
                System.arraycopy(bytes, start, bytes, 0, end - start);
                end -= start;
                start = 0;
            }
            int read = source.read(bytes, end, bytes.length - end);
            drained = read < 0;
            end += Math.max(read, 0);
        }
        return end - start >= count;
    }

    /** The byte at that distance ahead, or -1 past the end. */
    public int peek(int ahead) throws IOException {
        return start + ahead < end || need(ahead + 1) ? bytes[start + ahead] & 0xff : -1;
    }

    /** Consumes one byte, or returns -1. */
    public int next() throws IOException {
        return start < end || need(1) ? bytes[start++] & 0xff : -1;
    }

    /** Up to {@code count} bytes as ISO-8859-1, left unread. */
    public String preview(int count) throws IOException {
        need(count);
        return new String(bytes, start, Math.min(count, end - start), ISO_8859_1);
    }

    /** Moves {@code count} buffered bytes to the target. */
    public int take(byte[] target, int offset, int count) {
        System.arraycopy(bytes, start, target, offset, count);
        start += count;
        return count;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (start < end) {
            return take(target, offset, Math.min(length, end - start));
        }
        return drained ? -1 : source.read(target, offset, length);
    }
}
