package dev.partwise.preview.xlsx;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.Memory;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The zip around a workbook. Part names ignore case, and decompressed bytes count against a limit. */
final class Archive implements Closeable {
    private static final int OLE_SIGNATURE = 0xD0CF11E0;

    private final ZipFile zip;
    private final WorkbookBudget workbookBudget;
    private final Map<String, ZipArchiveEntry> entries = new HashMap<>();

    Archive(Path file, WorkbookBudget workbookBudget) throws IOException {
        this.workbookBudget = workbookBudget;
        Source source = new Source(Files.newByteChannel(file));
        try {
            zip = list(source);
        } catch (RuntimeException e) {
            source.close();
            throw e;
        }
        for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
            entries.put(key(entry.getName()), entry);
        }
    }

    private static ZipFile list(Source source) {
        ByteBuffer start = ByteBuffer.allocate(4);
        source.read(start);
        if (start.getInt(0) == OLE_SIGNATURE) {
            throw ErrorCode.UNREADABLE.problem("The file is an older Office file, such as .xls, or has a password."
                    + " Save it as .xlsx without a password, or as CSV.");
        }
        try {
            ZipFile zip = ZipFile.builder()
                    .setSeekableByteChannel(source)
                    .setIgnoreLocalFileHeader(true)
                    .get();
            source.listing = false;
            return zip;
        } catch (Problem | UncheckedIOException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw ErrorCode.UNREADABLE.problem(
                    start.get(0) == 'P' && start.get(1) == 'K'
                            ? "The file is a workbook or ZIP archive that is damaged or cut short."
                            : "The file is not an .xlsx workbook.");
        }
    }

    static Problem damaged(String cause) {
        return ErrorCode.UNREADABLE.problem("The workbook is damaged: " + cause + ".");
    }

    private static String key(String name) {
        return (name.startsWith("/") ? name.substring(1) : name)
                .replace('\\', '/')
                .toLowerCase(Locale.ROOT);
    }

    boolean has(String name) {
        return entries.containsKey(key(name));
    }

    /** The part's bytes. Corrupt data causes an IOException, at the latest at the end of the stream. */
    InputStream open(String name) throws IOException {
        ZipArchiveEntry entry = entries.get(key(name));
        if (entry == null) {
            throw damaged("its part " + Problem.quote(name) + " is missing");
        }
        if (entry.getGeneralPurposeBit().usesEncryption()
                || (entry.getMethod() != ZipEntry.DEFLATED && entry.getMethod() != ZipEntry.STORED)) {
            throw ErrorCode.UNREADABLE.problem("The file is a ZIP archive with a password or an unusual compression."
                    + " Save it as .xlsx without a password, or as CSV.");
        }
        InputStream packed = zip.getInputStream(entry);
        return new BlockInput() {
            private final CRC32 checksum = new CRC32();
            private long position;

            @Override
            protected int readBlock(byte[] target, int offset, int length) throws IOException {
                int count = packed.read(target, offset, length);
                if (count > 0) {
                    checksum.update(target, offset, count);
                    position += count;
                    workbookBudget.unpacked(entry.getName(), count, position);
                } else if (count < 0 && checksum.getValue() != entry.getCrc()) {
                    throw new IOException("wrong checksum");
                }
                return count;
            }

            @Override
            public void close() throws IOException {
                packed.close();
            }
        };
    }

    Xml xml(String name) {
        return new Xml(this, name, workbookBudget);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    /** Reserves memory for the zip's directory as it is read, and distinguishes disk errors from a damaged file. */
    private static final class Source implements SeekableByteChannel {
        private static final int HELD_PER_LISTED_BYTE = 16;

        private final SeekableByteChannel file;
        private boolean listing = true;

        Source(SeekableByteChannel file) {
            this.file = file;
        }

        @Override
        public int read(ByteBuffer target) {
            try {
                int count = file.read(target);
                if (listing && count > 0) {
                    Memory.current().reserve((long) count * HELD_PER_LISTED_BYTE);
                }
                return count;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public long position() throws IOException {
            return file.position();
        }

        @Override
        public SeekableByteChannel position(long position) throws IOException {
            if (position < 0 || position > file.size()) {
                throw new IOException("an offset outside the file");
            }
            file.position(position);
            return this;
        }

        @Override
        public long size() throws IOException {
            return file.size();
        }

        @Override
        public int write(ByteBuffer source) {
            throw new UnsupportedOperationException();
        }

        @Override
        public SeekableByteChannel truncate(long size) {
            throw new UnsupportedOperationException();
        }

        @Override
        public boolean isOpen() {
            return file.isOpen();
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
