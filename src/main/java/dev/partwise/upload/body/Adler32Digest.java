package dev.partwise.upload.body;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.zip.Adler32;

/** Adapts Adler-32, which ownCloud clients may send, to the MessageDigest interface. */
final class Adler32Digest extends MessageDigest {
    static final String NAME = "ADLER32";

    private final Adler32 sum = new Adler32();

    Adler32Digest() {
        super(NAME);
    }

    @Override
    protected void engineUpdate(byte input) {
        sum.update(input);
    }

    @Override
    protected void engineUpdate(byte[] input, int offset, int length) {
        sum.update(input, offset, length);
    }

    @Override
    protected byte[] engineDigest() {
        byte[] value =
                ByteBuffer.allocate(Integer.BYTES).putInt((int) sum.getValue()).array();
        sum.reset();
        return value;
    }

    @Override
    protected void engineReset() {
        sum.reset();
    }
}
