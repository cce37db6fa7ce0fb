package dev.partwise.storage.disk;

import static dev.partwise.storage.disk.DiskBlobWriter.LARGEST_UNBUFFERED;

import dev.partwise.platform.io.BufferPool;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Writes one pack's file. The caller holds the pack's lock. */
final class PackFile implements Closeable {
    private static final BufferPool<ByteBuffer> BUFFERS =
            new BufferPool<>(8, () -> ByteBuffer.allocateDirect(256 * 1024));

    private final Path path;
    private FileChannel channel;
    private PackTable table;
    private int end;
    /** The bytes before {@link #end} that are not written yet. */
    private @Nullable ByteBuffer tail;
    /** The numbers whose entries are not written yet. Number 0 is the format header. */
    private final BitSet changed = new BitSet();

    PackFile(Path path) throws IOException {
        this.path = path;
        this.channel =
                FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        try {
            long size = channel.size();
            this.table = size == 0 ? new PackTable() : PackTable.read(channel);
            long last = size == 0 ? PackTable.SIZE : table.end();
            if (last < 0) {
                throw new IOException("The pack " + path.getFileName() + " is damaged, and is left as it is");
            }
            this.end = Math.toIntExact(Math.max(last, size));
            if (size == 0) {
                changed.set(0);
            }
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    PackTable table() {
        return table;
    }

    /** An interrupt of any thread that uses the channel closes it for all. */
    FileChannel channel() throws IOException {
        if (!channel.isOpen()) {
            channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
        }
        return channel;
    }

    void set(int number, PackTable.Entry entry) {
        table.set(number, entry);
        changed.set(number);
    }

    /** Where the next bytes will go. */
    PackTable.Extent next(int length) {
        return new PackTable.Extent(end, length);
    }

    /** Call this after {@link #set}, so that the file never holds bytes that its table does not list. */
    void append(byte[] bytes, int length) throws IOException {
        int start = end;
        try {
            if (tail != null && tail.remaining() < length) {
                flush();
            }
        } finally {
            end += length;
        }
        tail = tail == null ? BUFFERS.take() : tail;
        if (tail != null) {
            tail.put(bytes, 0, length);
            return;
        }
        writeTable();
        for (int at = 0; at < length; at += LARGEST_UNBUFFERED) {
            FileRanges.drain(channel(), ByteBuffer.wrap(bytes, at, Math.min(LARGEST_UNBUFFERED, length - at)), start);
        }
    }

    /** If this fails, everything that was appended since the last flush may be lost. */
    void flush() throws IOException {
        ByteBuffer bytes = tail;
        tail = null;
        try {
            writeTable();
            if (bytes != null) {
                FileRanges.drain(channel(), bytes.flip(), end - bytes.limit());
            }
        } finally {
            if (bytes != null) {
                BUFFERS.release(bytes.clear());
            }
        }
    }

    void writeTable() throws IOException {
        if (!changed.isEmpty()) {
            FileRanges.drain(
                    channel(),
                    table.bytes
                            .duplicate()
                            .limit(changed.length() * PackTable.ENTRY)
                            .position(changed.nextSetBit(0) * PackTable.ENTRY),
                    0);
            changed.clear();
        }
    }

    /** Zeroes an erased entry's bytes. Write the entry first, because readers check it again after reading. */
    void blank(PackTable.Entry entry) throws IOException {
        long size = channel().size();
        for (PackTable.Extent extent : entry.extents()) {
            long stop = Math.min(size, extent.end());
            for (long at = extent.start(); at < stop; at += LARGEST_UNBUFFERED) {
                FileRanges.drain(channel(), ByteBuffer.allocate((int) Math.min(LARGEST_UNBUFFERED, stop - at)), at);
            }
        }
    }

    long unlistedBytes() throws IOException {
        return Math.max(0, channel().size() - PackTable.SIZE - table.length(entry -> true));
    }

    /** Replaces the file with a copy of its live entries. A reader that has the old file open can keep reading it. */
    void rewrite(Path scratch) throws IOException {
        PackTable fresh = new PackTable();
        try {
            try (FileChannel copy = FileChannel.open(
                    scratch,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.WRITE)) {
                copy.position(PackTable.SIZE);
                for (int number : table.numbers(PackTable.Entry::isLive).toArray()) {
                    PackTable.Entry entry = table.get(number);
                    PackTable.Extent content = move(entry.content(), copy);
                    fresh.set(number, new PackTable.Entry(entry.state(), move(entry.label(), copy), content));
                }
                FileRanges.drain(copy, fresh.bytes.duplicate(), 0);
                copy.force(false);
            }
            // Windows cannot replace a file that is open for writing.
            channel.close();
            Files.move(scratch, path, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(scratch);
        }
        table = fresh;
        end = Math.toIntExact(fresh.end());
        changed.clear();
    }

    private PackTable.Extent move(PackTable.Extent extent, FileChannel copy) throws IOException {
        int start = (int) copy.position();
        for (long at = extent.start(); at < extent.end(); ) {
            long count = channel().transferTo(at, extent.end() - at, copy);
            if (count == 0) {
                throw new EOFException("The pack " + path.getFileName() + " is shorter than its table says");
            }
            at += count;
        }
        return extent.exists() ? new PackTable.Extent(start, extent.length()) : extent;
    }

    @Override
    public void close() throws IOException {
        if (tail != null) {
            BUFFERS.release(tail.clear());
            tail = null;
        }
        channel.close();
    }
}
