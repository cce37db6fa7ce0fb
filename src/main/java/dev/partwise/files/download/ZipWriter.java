package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.datafolder.SpillBuffer;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipUtil;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.output.CountingOutputStream;

/**
 * Writes a zip (PKWARE's APPNOTE 6.3) that streaming readers can read too. The central directory is kept in a
 * {@link SpillBuffer}, so memory does not grow with the entries. The same files always give the same bytes. Only
 * {@link #finish} writes the directory, so a failed zip cannot look complete.
 */
final class ZipWriter implements Closeable {
    static final int BUFFER = 32 * 1024;

    /** In a field of four bytes, it says that the value is in a Zip64 field. */
    private static final long WIDE = 0xFFFFFFFFL;

    /** An upper bound on what deflating adds to 4 GiB. */
    private static final long GROWTH = 16 << 20;

    private static final int MOST_NARROW_ENTRIES = 0xFFFF;
    private static final int UTF8_NAME = 1 << 11;
    private static final int HAS_DESCRIPTOR = 1 << 3;
    private static final int VERSION = 20;
    private static final int VERSION_64 = 45;
    private static final int MADE_ON_UNIX = 3 << 8;
    private static final int REGULAR_FILE = 0100644 << 16;
    private static final int FOLDER = (040755 << 16) | 0x10;

    private final CountingOutputStream out;
    private final SpillBuffer directory;
    private final Deflater deflater = new Deflater(Deflater.NO_COMPRESSION, true);
    private final byte[] plain = new byte[BUFFER];
    private final byte[] deflated = new byte[BUFFER / 2];
    private long entries;

    private record Header(String name, Instant time, long size, int method, long offset) {
        int flags() {
            return UTF8_NAME | (method == ZipEntry.DEFLATED ? HAS_DESCRIPTOR : 0);
        }

        boolean isWide() {
            return size >= WIDE;
        }
    }

    /** {@link #close} closes the directory's buffer. Only {@link #finish} closes the target. */
    ZipWriter(OutputStream target, SpillBuffer directory) {
        this.out = new CountingOutputStream(new BufferedOutputStream(target, BUFFER));
        this.directory = directory;
    }

    void addFile(String name, Instant time, long size, boolean compress, IOSupplier<InputStream> content)
            throws IOException {
        // Deflated, a file of just under 4 GiB might or might not need Zip64 fields. So it is stored, which needs the
        // checksum first.
        if (size > WIDE - GROWTH && size <= WIDE) {
            Header header = new Header(name, time, size, ZipEntry.STORED, out.getByteCount());
            long crc = copy(content, OutputStream.nullOutputStream());
            begin(header, crc, size);
            copy(content, out);
            list(header, crc, size);
            return;
        }
        Header header = new Header(name, time, size, ZipEntry.DEFLATED, out.getByteCount());
        begin(header, 0, 0);
        long crc = deflate(content, compress);
        long packed = deflater.getBytesWritten();
        ByteBuffer descriptor = record(0x08074b50, 24).putInt((int) crc);
        write(
                out,
                header.isWide()
                        ? descriptor.putLong(packed).putLong(size)
                        : descriptor.putInt((int) packed).putInt((int) size));
        list(header, crc, packed);
    }

    void addEmptyFolder(String name, Instant time) throws IOException {
        Header header = new Header(name + "/", time, 0, ZipEntry.STORED, out.getByteCount());
        begin(header, 0, 0);
        list(header, 0, 0);
    }

    private static long copy(IOSupplier<InputStream> content, OutputStream target) throws IOException {
        CRC32 crc = new CRC32();
        try (InputStream in = content.get()) {
            in.transferTo(new CheckedOutputStream(target, crc));
        }
        return crc.getValue();
    }

    /** Deflates whole buffers, since the output depends on how the input is split. */
    private long deflate(IOSupplier<InputStream> content, boolean compress) throws IOException {
        CRC32 crc = new CRC32();
        deflater.reset();
        deflater.setLevel(compress ? Deflater.BEST_SPEED : Deflater.NO_COMPRESSION);
        try (InputStream in = content.get()) {
            for (int length; (length = in.readNBytes(plain, 0, BUFFER)) > 0; ) {
                crc.update(plain, 0, length);
                deflater.setInput(plain, 0, length);
                while (!deflater.needsInput()) {
                    out.write(deflated, 0, deflater.deflate(deflated));
                }
            }
        }
        deflater.finish();
        while (!deflater.finished()) {
            out.write(deflated, 0, deflater.deflate(deflated));
        }
        return crc.getValue();
    }

    /** Writes the local header. */
    private void begin(Header header, long crc, long size) throws IOException {
        byte[] name = header.name().getBytes(UTF_8);
        byte[] extra = header.isWide() ? extra(header, size, size) : extra(header);
        long narrow = header.isWide() ? WIDE : size;
        ByteBuffer local = record(0x04034b50, 30 + name.length + extra.length);
        describe(local, header, crc).putInt((int) narrow).putInt((int) narrow);
        write(
                out,
                local.putShort((short) name.length)
                        .putShort((short) extra.length)
                        .put(name)
                        .put(extra));
    }

    /** Adds the entry to the directory. */
    private void list(Header header, long crc, long packed) throws IOException {
        byte[] name = header.name().getBytes(UTF_8);
        byte[] extra = extra(
                header,
                LongStream.of(header.size(), packed, header.offset())
                        .filter(value -> value >= WIDE)
                        .toArray());
        ByteBuffer central =
                record(0x02014b50, 46 + name.length + extra.length).putShort((short) (MADE_ON_UNIX | VERSION_64));
        describe(central, header, crc).putInt(narrow(packed)).putInt(narrow(header.size()));
        central.putShort((short) name.length).putShort((short) extra.length);
        // No comment, the first disk, no internal attributes.
        central.putShort((short) 0).putInt(0);
        central.putInt(header.name().endsWith("/") ? FOLDER : REGULAR_FILE).putInt(narrow(header.offset()));
        write(directory, central.put(name).put(extra));
        entries++;
    }

    /** Writes the fields that the local and the central header share. */
    private static ByteBuffer describe(ByteBuffer target, Header header, long crc) {
        return target.putShort((short) (header.isWide() || header.offset() >= WIDE ? VERSION_64 : VERSION))
                .putShort((short) header.flags())
                .putShort((short) header.method())
                .put(ZipUtil.toDosTime(Math.min(header.time().toEpochMilli(), 0xffffffffL * 1000)))
                .putInt((int) crc);
    }

    /** The extra fields: Zip64 with these values, if there are any, and the time in UTC. */
    private static byte[] extra(Header header, long... wide) {
        ByteBuffer extra = ByteBuffer.allocate(9 + (wide.length == 0 ? 0 : 4 + 8 * wide.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        if (wide.length > 0) {
            extra.putShort((short) 0x0001).putShort((short) (8 * wide.length));
            LongStream.of(wide).forEach(extra::putLong);
        }
        return extra.putShort((short) 0x5455)
                .putShort((short) 5)
                .put((byte) 1)
                .putInt((int) Math.max(0, Math.min(header.time().getEpochSecond(), 0xffffffffL)))
                .array();
    }

    /** Writes the directory, and closes the target. */
    void finish() throws IOException {
        long start = out.getByteCount();
        long length = directory.read().transferTo(out);
        if (entries >= MOST_NARROW_ENTRIES || start >= WIDE || length >= WIDE) {
            ByteBuffer end64 = record(0x06064b50, 56)
                    .putLong(44)
                    .putShort((short) VERSION_64)
                    .putShort((short) VERSION_64);
            write(
                    out,
                    end64.putLong(0)
                            .putLong(entries)
                            .putLong(entries)
                            .putLong(length)
                            .putLong(start));
            write(out, record(0x07064b50, 20).putInt(0).putLong(start + length).putInt(1));
        }
        short count = (short) Math.min(entries, MOST_NARROW_ENTRIES);
        ByteBuffer end = record(0x06054b50, 22).putInt(0).putShort(count).putShort(count);
        write(out, end.putInt(narrow(length)).putInt(narrow(start)).putShort((short) 0));
        out.close();
    }

    private static int narrow(long value) {
        return (int) Math.min(value, WIDE);
    }

    private static ByteBuffer record(int signature, int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN).putInt(signature);
    }

    @SuppressWarnings("ByteBufferBackingArray") // All come from record.
    private static void write(OutputStream target, ByteBuffer record) throws IOException {
        target.write(record.array(), 0, record.position());
    }

    @Override
    public void close() throws IOException {
        deflater.end();
        directory.close();
    }
}
