package dev.partwise.platform.io;

import java.io.IOException;
import java.io.OutputStream;

/** An output stream whose subclasses implement only the bulk write. */
public abstract class BlockOutput extends OutputStream {
    @Override
    public abstract void write(byte[] bytes, int offset, int length) throws IOException;

    @Override
    public final void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }
}
