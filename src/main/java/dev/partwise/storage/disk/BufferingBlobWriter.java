package dev.partwise.storage.disk;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.BufferPool;
import dev.partwise.storage.blob.BlobWriter;
import java.io.IOException;
import org.apache.commons.io.function.IOBiConsumer;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Holds a blob's start in memory until it is known whether the blob is small enough for a pack. */
final class BufferingBlobWriter extends BlobWriter {
    private static final BufferPool<byte[]> BUFFERS = new BufferPool<>(128, () -> new byte[Packs.LARGEST]);

    private final IOSupplier<BlobWriter> openFile;
    private final IOBiConsumer<byte[], Integer> addToPack;
    private byte @Nullable [] start;
    private int length;
    private @Nullable BlobWriter file;

    private BufferingBlobWriter(
            IOSupplier<BlobWriter> openFile, IOBiConsumer<byte[], Integer> addToPack, byte[] buffer) {
        this.openFile = openFile;
        this.addToPack = addToPack;
        this.start = buffer;
    }

    /** If no buffer is free, the blob gets its own file, whatever its size. */
    static BlobWriter open(IOSupplier<BlobWriter> openFile, IOBiConsumer<byte[], Integer> addToPack)
            throws IOException {
        byte[] buffer = BUFFERS.take();
        return buffer == null ? openFile.get() : new BufferingBlobWriter(openFile, addToPack, buffer);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        if (start != null && count <= start.length - length) {
            System.arraycopy(bytes, offset, start, length, count);
            length += count;
            return;
        }
        if (start != null) {
            file = openFile.get();
            file.write(start, 0, length);
            release();
        }
        requireNonNull(file).write(bytes, offset, count);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        } else if (start != null) {
            addToPack.accept(start, length);
            release();
        }
    }

    @Override
    public void abandon() {
        release();
        if (file != null) {
            file.abandon();
        }
    }

    private void release() {
        if (start != null) {
            BUFFERS.release(start);
            start = null;
        }
    }
}
