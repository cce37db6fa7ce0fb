package dev.partwise.platform.io;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** Reports the running total of bytes read, before the reader sees them. */
public final class MeteredInput extends BlockInput {
    private final InputStream source;
    private final LongConsumer check;
    private long total;

    public MeteredInput(InputStream source, LongConsumer check) {
        this.source = source;
        this.check = check;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count = source.read(target, offset, length);
        if (count > 0) {
            total += count;
            check.accept(total);
        }
        return count;
    }
}
