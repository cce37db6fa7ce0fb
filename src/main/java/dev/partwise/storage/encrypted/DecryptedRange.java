package dev.partwise.storage.encrypted;

import dev.partwise.platform.crypto.CipherStreams;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.DamagedBlobException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a range of an encrypted blob. It fetches only the segments needed, and returns only authenticated bytes. */
final class DecryptedRange extends BlockInput {
    private static final Logger log = LoggerFactory.getLogger(DecryptedRange.class);

    private final String key;
    private final MasterKey master;
    private final CipherStreams streams;
    private final long size;
    private final long end;
    private final InputStream in;
    private @Nullable SeekableByteChannel plain;
    private long position;

    /** Stays set if reading from the store throws, so that such a failure is not reported as damage. */
    private boolean isReading;

    /** The size is the blob's encrypted size. The length must not be zero. */
    DecryptedRange(BlobStore store, String key, long size, MasterKey master, long offset, long length)
            throws IOException {
        this.key = key;
        this.master = master;
        this.streams = CipherStreams.of(key);
        this.size = size;
        this.position = offset;
        this.end = offset + length;
        if (streams.contentOf(size) < end) {
            throw damaged();
        }
        long start = segmentOf(offset);
        byte[] header = {};
        if (start > streamOf(offset)) {
            try (InputStream first = store.open(key, streamOf(offset), MasterKey.HEADER)) {
                header = first.readAllBytes();
            }
        }
        long stop = Math.min(segmentOf(end - 1) + MasterKey.SEGMENT, streamOf(end - 1) + streamSize(end - 1));
        this.in = new SequenceInputStream(new ByteArrayInputStream(header), store.open(key, start, stop - start));
    }

    /** The stored offset of the stream that holds this byte of plaintext. */
    private long streamOf(long index) {
        return index / streams.plain() * streams.stored();
    }

    private long streamSize(long index) {
        return Math.min(streams.stored(), size - streamOf(index));
    }

    private long segmentOf(long index) {
        return streamOf(index) + MasterKey.segmentOf(index % streams.plain());
    }

    private DamagedBlobException damaged() {
        log.error("The blob {} does not decrypt: its bytes have been changed", key);
        return new DamagedBlobException(key);
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (position == end) {
            return -1;
        }
        long within = position % streams.plain();
        int count;
        try {
            if (plain == null || within == 0) {
                plain = master.decrypt(new Segments(streamSize(position)), streams.nameOf(position / streams.plain()))
                        .position(within);
            }
            count = plain.read(ByteBuffer.wrap(target, offset, (int) Math.min(length, end - position)));
        } catch (IOException e) {
            throw isReading ? e : damaged();
        }
        if (count <= 0) {
            throw damaged();
        }
        position += count;
        return count;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    /**
     * A channel that only pretends to seek. Tink asks for bytes in the order that we fetch them, and any other bytes
     * would fail authentication.
     */
    private final class Segments implements SeekableByteChannel {
        private final long length;
        private long at;

        Segments(long length) {
            this.length = length;
        }

        @Override
        public int read(ByteBuffer target) throws IOException {
            isReading = true;
            int count = target.remaining();
            IOUtils.readFully(in, target.array(), target.arrayOffset() + target.position(), count);
            isReading = false;
            target.position(target.position() + count);
            at += count;
            return count;
        }

        @Override
        public long position() {
            return at;
        }

        @Override
        public SeekableByteChannel position(long index) {
            at = index;
            return this;
        }

        @Override
        public long size() {
            return length;
        }

        @Override
        public int write(ByteBuffer bytes) {
            throw new NonWritableChannelException();
        }

        @Override
        public SeekableByteChannel truncate(long to) {
            throw new NonWritableChannelException();
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
