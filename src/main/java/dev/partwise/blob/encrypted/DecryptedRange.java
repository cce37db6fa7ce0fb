package dev.partwise.blob.encrypted;

import dev.partwise.blob.BlobStore;
import dev.partwise.blob.DamagedBlob;
import dev.partwise.cipher.MasterKey;
import dev.partwise.io.BlockInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.commons.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A range of an encrypted blob. It fetches the header and the range's segments, and gives no byte that it has not checked. */
final class DecryptedRange extends BlockInput {
    private static final Logger log = LoggerFactory.getLogger(DecryptedRange.class);

    private final String key;
    private final Segments segments;
    private final SeekableByteChannel plain;
    private long left;

    /** The size is the blob's as it is stored, and the length is not zero. */
    DecryptedRange(BlobStore store, String key, long size, MasterKey master, long offset, long length)
            throws IOException {
        this.key = key;
        this.left = length;
        if (MasterKey.plainSize(size) < offset + length) {
            throw damaged();
        }
        long start = MasterKey.segmentOf(offset);
        long end = Math.min(size, MasterKey.segmentOf(offset + length - 1) + MasterKey.SEGMENT);
        byte[] header = {};
        if (start > 0) {
            try (InputStream in = store.open(key, 0, MasterKey.HEADER)) {
                header = in.readAllBytes();
            }
        }
        this.segments = new Segments(
                new SequenceInputStream(new ByteArrayInputStream(header), store.open(key, start, end - start)), size);
        try {
            this.plain = master.decrypt(segments, key).position(offset);
        } catch (IOException e) {
            segments.close();
            throw damaged();
        }
    }

    private DamagedBlob damaged() {
        log.error("The blob {} does not decrypt: its bytes have been changed", key);
        return new DamagedBlob(key);
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (left == 0) {
            return -1;
        }
        int count;
        try {
            count = plain.read(ByteBuffer.wrap(target, offset, (int) Math.min(length, left)));
        } catch (IOException e) {
            throw segments.isReading ? e : damaged();
        }
        if (count <= 0) {
            throw damaged();
        }
        left -= count;
        return count;
    }

    @Override
    public void close() throws IOException {
        plain.close();
    }

    /** Tink seeks, but in just the order in which the stream has the bytes. Any others would fail their check. */
    private static final class Segments implements SeekableByteChannel {
        private final InputStream in;
        private final long size;
        private long position;

        /** Stays set if the store fails, which is no sign of damage. */
        boolean isReading;

        Segments(InputStream in, long size) {
            this.in = in;
            this.size = size;
        }

        @Override
        public int read(ByteBuffer target) throws IOException {
            isReading = true;
            int count = target.remaining();
            IOUtils.readFully(in, target.array(), target.arrayOffset() + target.position(), count);
            isReading = false;
            target.position(target.position() + count);
            position += count;
            return count;
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public SeekableByteChannel position(long place) {
            position = place;
            return this;
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        public int write(ByteBuffer bytes) {
            throw new NonWritableChannelException();
        }

        @Override
        public SeekableByteChannel truncate(long length) {
            throw new NonWritableChannelException();
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
