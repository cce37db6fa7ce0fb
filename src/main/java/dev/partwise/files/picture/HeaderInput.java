package dev.partwise.files.picture;

import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.apache.commons.io.IOUtils;

/**
 * Reads a header forwards only, in bounded pieces. Running out throws {@link BufferUnderflowException}, as it does within a
 * piece, so an IOException is always the stream's own.
 */
final class HeaderInput {
    private static final int LARGEST_PIECE = 256 * 1024;

    /** A TIFF's directory and a WebP's EXIF data can follow the pixels. */
    private static final long FARTHEST = 100 << 20;

    private final InputStream in;
    private long position;

    HeaderInput(InputStream in) {
        this.in = in;
    }

    long position() {
        return position;
    }

    int nextByte() throws IOException {
        int next = in.read();
        require(next >= 0 && ++position <= FARTHEST);
        return next;
    }

    /** In big-endian order. */
    ByteBuffer next(long length) throws IOException {
        require(length >= 0 && length <= LARGEST_PIECE && position + length <= FARTHEST);
        byte[] bytes = in.readNBytes((int) length);
        position += bytes.length;
        require(bytes.length == length);
        return ByteBuffer.wrap(bytes);
    }

    /** The bytes are read all the same, since the stream may be copying them. */
    void skip(long length) throws IOException {
        require(length >= 0 && position + length <= FARTHEST && IOUtils.skip(in, length) == length);
        position += length;
    }

    static void require(boolean holds) {
        if (!holds) {
            throw new BufferUnderflowException();
        }
    }
}
