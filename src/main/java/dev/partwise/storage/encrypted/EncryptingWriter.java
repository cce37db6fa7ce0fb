package dev.partwise.storage.encrypted;

import dev.partwise.platform.crypto.CipherStreams;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobWriter;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes one blob as its encrypted streams. */
final class EncryptingWriter extends BlobWriter {
    /** With a path of this length, the encrypted label still fits in S3 metadata. */
    private static final int LONGEST_PATH = 600;

    private final BlobWriter stored;
    private final String key;
    private final MasterKey master;
    private final CipherStreams streams;
    private @Nullable OutputStream stream;
    private long streamCount;
    private long remaining;

    /** {@code whole} is the number of full streams that the blob already has. */
    EncryptingWriter(BlobWriter stored, String key, MasterKey master, long whole) {
        this.stored = stored;
        this.key = key;
        this.master = master;
        this.streams = CipherStreams.of(key);
        this.streamCount = whole;
    }

    /** Only the time stays readable. The path field holds the whole label, encrypted. */
    static BlobLabel encryptLabel(BlobLabel label, String key, MasterKey master) {
        return new BlobLabel("", label.createdAt(), "", master.encryptToText(label.toBytes(), key));
    }

    @Override
    public void describe(BlobLabel label) {
        stored.describe(encryptLabel(label.shortened(LONGEST_PATH), key, master));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int at = offset, end = offset + length; at < end; ) {
            OutputStream out = stream == null || remaining == 0 ? next() : stream;
            int count = (int) Math.min(end - at, remaining);
            out.write(bytes, at, count);
            at += count;
            remaining -= count;
        }
    }

    private OutputStream next() throws IOException {
        if (stream != null) {
            stream.close();
        }
        stream = master.encrypt(CloseShieldOutputStream.wrap(stored), streams.nameOf(streamCount++));
        remaining = streams.plain();
        return stream;
    }

    @Override
    public long bytesUntilBoundary() {
        return stream == null ? streams.plain() : remaining;
    }

    @Override
    public void close() throws IOException {
        if (stream != null) {
            stream.close();
        } else if (streamCount == 0) {
            next().close();
        }
        stored.close();
    }

    @Override
    public void abandon() {
        stored.abandon();
    }
}
