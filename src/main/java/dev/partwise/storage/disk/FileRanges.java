package dev.partwise.storage.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Reads and writes whole buffers at a place in a file, which leaves the channel's position alone. */
final class FileRanges {
    private FileRanges() {}

    /** Reads until the buffer is full or the file ends. The place is that of the buffer's first byte. */
    static boolean fill(FileChannel file, ByteBuffer buffer, long position) throws IOException {
        while (buffer.hasRemaining()) {
            if (file.read(buffer, position + buffer.position()) < 0) {
                return false;
            }
        }
        return true;
    }

    /** The place is that of the buffer's first byte. */
    static void drain(FileChannel file, ByteBuffer buffer, long position) throws IOException {
        while (buffer.hasRemaining()) {
            file.write(buffer, position + buffer.position());
        }
    }
}
