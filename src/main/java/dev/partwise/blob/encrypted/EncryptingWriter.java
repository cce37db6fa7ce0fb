package dev.partwise.blob.encrypted;

import dev.partwise.blob.BlobWriter;
import dev.partwise.blob.Label;
import dev.partwise.cipher.MasterKey;
import java.io.IOException;
import java.io.OutputStream;

/** Writes one blob as one encrypted stream. */
final class EncryptingWriter extends BlobWriter {
    /** Encrypted, a label with such a path still fits an object's metadata. */
    private static final int LONGEST_PATH = 600;

    private final BlobWriter stored;
    private final String key;
    private final MasterKey master;
    private final OutputStream out;

    EncryptingWriter(BlobWriter stored, String key, MasterKey master) throws IOException {
        this.stored = stored;
        this.key = key;
        this.master = master;
        try {
            this.out = master.encrypt(stored, key);
        } catch (IOException | RuntimeException e) {
            stored.abandon();
            throw e;
        }
    }

    /** Only the time stays readable. The rest stands in the place of the path. */
    static Label hide(Label label, String key, MasterKey master) {
        return new Label("", label.createdAt(), "", master.encryptToText(label.toBytes(), key));
    }

    @Override
    public void describe(Label label) {
        stored.describe(hide(label.shortened(LONGEST_PATH), key, master));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    @Override
    public void abandon() {
        stored.abandon();
    }
}
