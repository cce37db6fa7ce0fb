package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.codec.digest.DigestUtils;

public final class Bytes {
    private static final AtomicLong SEED = new AtomicLong();

    private Bytes() {}

    /** Bytes that differ from those of every other call. */
    public static byte[] fresh(int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(SEED.incrementAndGet()).nextBytes(bytes);
        return bytes;
    }

    /** Joins byte arrays and strings, the strings as UTF-8. */
    public static byte[] join(Object... pieces) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (Object piece : pieces) {
            all.writeBytes(
                    piece instanceof byte[] bytes ? bytes : piece.toString().getBytes(UTF_8));
        }
        return all.toByteArray();
    }

    public static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }

    public static String sha256(byte[] bytes) {
        return DigestUtils.sha256Hex(bytes);
    }

    public static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }
}
