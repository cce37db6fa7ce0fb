package dev.partwise.platform.io;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** An input stream whose subclasses implement only the bulk read. */
public abstract class BlockInput extends InputStream {
    /** Reads at least one byte and at most {@code length}, which is not zero, or returns -1 at the end. */
    protected abstract int readBlock(byte[] target, int offset, int length) throws IOException;

    @Override
    public final int read(byte[] target, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, target.length);
        return length == 0 ? 0 : readBlock(target, offset, length);
    }

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readBlock(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }
}
