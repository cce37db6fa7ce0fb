package dev.partwise.storage.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Reads and writes whole buffers at a given position, without moving the channel's own position. */
final class FileRanges {
    private FileRanges() {}

    /** Returns false if the file ends before the buffer is full. The position corresponds to the buffer's index 0. */
    static boolean fill(FileChannel file, ByteBuffer buffer, long position) throws IOException {
        while (buffer.hasRemaining()) {
            if (file.read(buffer, position + buffer.position()) < 0) {
                return false;
            }
        }
        return true;
    }

    /** The position corresponds to the buffer's index 0. */
    static void drain(FileChannel file, ByteBuffer buffer, long position) throws IOException {
        while (buffer.hasRemaining()) {
            file.write(buffer, position + buffer.position());
        }
    }
}
