package dev.partwise.platform.datafolder;

import dev.partwise.platform.io.BlockOutput;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A buffer that is written and then read. It overflows from memory into a {@link SpoolFile}. */
public final class SpillBuffer extends BlockOutput {
    /** The most bytes that are kept in memory. */
    public static final int MEMORY = 16 * 1024;

    private final DataFolder folder;
    private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    private @Nullable SpoolFile file;

    public SpillBuffer(DataFolder folder) {
        this.folder = folder;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        if (buffer.size() + length > MEMORY) {
            spill();
        }
        buffer.write(bytes, offset, length);
    }

    private void spill() throws IOException {
        if (file == null) {
            file = SpoolFile.inReserve(folder);
        }
        buffer.writeTo(file.output());
        buffer.reset();
    }

    /** Ends the writing, and reads from the start. It may be called again. The stream needs no closing. */
    public InputStream read() throws IOException {
        if (file == null) {
            return new ByteArrayInputStream(buffer.toByteArray());
        }
        if (buffer.size() > 0) {
            spill();
        }
        return new BufferedInputStream(file.read());
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
