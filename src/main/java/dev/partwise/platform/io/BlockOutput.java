package dev.partwise.platform.io;

import java.io.IOException;
import java.io.OutputStream;

/** An output stream that only has to say how it writes a block. */
public abstract class BlockOutput extends OutputStream {
    @Override
    public abstract void write(byte[] bytes, int offset, int length) throws IOException;

    @Override
    public final void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }
}
