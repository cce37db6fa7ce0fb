package dev.partwise.download;

import dev.partwise.catalog.StoredFile;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.X5455_ExtendedTimestamp;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/**
 * Writes a zip that streaming readers can read too. The same files always give the same bytes. Unless it is finished it
 * has no directory, so that a zip that failed cannot pass for whole.
 */
public final class ZipStream {
    private static final long FOUR_GIB = 1L << 32;
    /** More than deflating adds to 4 GiB. */
    private static final long GROWTH = 16 << 20;

    private static final int REGULAR_FILE = 0100644;
    private static final int FOLDER = 040755;
    private static final int BUFFER = 64 * 1024;

    private final ZipArchiveOutputStream zip;
    private final Source source;
    private final TreeNames names = new TreeNames();
    private final byte[] buffer = new byte[BUFFER];

    public interface Source {
        InputStream open(StoredFile file) throws IOException;
    }

    public ZipStream(OutputStream target, Source source) {
        this.zip = new ZipArchiveOutputStream(new BufferedOutputStream(target, BUFFER));
        this.source = source;
        // Java's reader goes by an entry's size to know the width of the fields after it.
        zip.setUseZip64(Zip64Mode.AsNeeded);
    }

    public void add(String path, StoredFile file) throws IOException {
        ZipArchiveEntry entry = new ZipArchiveEntry(names.next(path));
        entry.setUnixMode(REGULAR_FILE);
        entry.setSize(file.size());
        entry.setTime(file.createdAt().toEpochMilli());
        X5455_ExtendedTimestamp utc = new X5455_ExtendedTimestamp();
        utc.setModifyFileTime(FileTime.from(file.createdAt()));
        entry.addExtraField(utc);
        if (file.size() > FOUR_GIB - GROWTH && file.size() <= FOUR_GIB) {
            // Deflated, it might or might not need the wide fields. Stored, it needs its checksum first.
            entry.setMethod(ZipEntry.STORED);
            CRC32 crc = new CRC32();
            copy(file, new CheckedOutputStream(OutputStream.nullOutputStream(), crc));
            entry.setCrc(crc.getValue());
        }
        zip.setLevel(
                file.contentType().matches("text/.*|.*(json|xml)") ? Deflater.BEST_SPEED : Deflater.NO_COMPRESSION);
        zip.putArchiveEntry(entry);
        copy(file, zip);
        zip.closeArchiveEntry();
    }

    public void addEmptyFolder(String path, Instant createdAt) throws IOException {
        ZipArchiveEntry entry = new ZipArchiveEntry(names.next(path) + "/");
        entry.setUnixMode(FOLDER);
        entry.setSize(0);
        entry.setTime(createdAt.toEpochMilli());
        zip.putArchiveEntry(entry);
        zip.closeArchiveEntry();
    }

    /** In whole buffers, since the bytes of the zip depend on how its input is cut. */
    private void copy(StoredFile file, OutputStream out) throws IOException {
        try (InputStream in = source.open(file)) {
            for (int length; (length = in.readNBytes(buffer, 0, BUFFER)) > 0; ) {
                out.write(buffer, 0, length);
            }
        }
    }

    /** Closes the target too. */
    public void finish() throws IOException {
        zip.close();
    }
}
