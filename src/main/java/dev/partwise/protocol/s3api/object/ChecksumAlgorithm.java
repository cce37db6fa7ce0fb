package dev.partwise.protocol.s3api.object;

import com.github.snksoft.crc.CRC;
import dev.partwise.platform.error.Problem;
import dev.partwise.protocol.s3api.http.S3Error;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** The algorithms of x-amz-checksum-NAME. */
public enum ChecksumAlgorithm {
    CRC32,
    CRC32C,
    CRC64NVME,
    SHA1,
    SHA256,
    SHA512,
    MD5;

    private static final CRC NVME = new CRC(new CRC.Parameters(64, 0xad93d23594c93659L, -1L, true, true, -1L));

    /** A checksum that is being computed. */
    interface Running {
        void update(byte[] bytes, int offset, int length);

        byte[] finish();
    }

    /** Returns null for null. */
    public static @Nullable ChecksumAlgorithm parse(@Nullable String name) {
        return name == null
                ? null
                : Stream.of(values())
                        .filter(known -> known.name().equalsIgnoreCase(name))
                        .findFirst()
                        .orElseThrow(
                                () -> S3Error.NotImplemented.because("The checksum algorithm " + Problem.quote(name)
                                        + " is not offered. Use one of " + Arrays.toString(values()) + "."));
    }

    public String header() {
        return "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);
    }

    public String element() {
        return "Checksum" + name();
    }

    /** Only these can be the checksum of a whole multipart object. */
    public boolean isCrc() {
        return name().startsWith("CRC");
    }

    Running start() {
        return switch (this) {
            case CRC32 -> of(new java.util.zip.CRC32());
            case CRC32C -> of(new java.util.zip.CRC32C());
            case CRC64NVME ->
                new Running() {
                    private long value = NVME.init();

                    @Override
                    public void update(byte[] bytes, int offset, int length) {
                        value = NVME.update(value, bytes, offset, length);
                    }

                    @Override
                    public byte[] finish() {
                        return ByteBuffer.allocate(Long.BYTES)
                                .putLong(NVME.finalCRC(value))
                                .array();
                    }
                };
            default -> of(DigestUtils.getDigest(name().replace("SHA", "SHA-")));
        };
    }

    private static Running of(java.util.zip.Checksum crc) {
        return new Running() {
            @Override
            public void update(byte[] bytes, int offset, int length) {
                crc.update(bytes, offset, length);
            }

            @Override
            public byte[] finish() {
                return ByteBuffer.allocate(Integer.BYTES)
                        .putInt((int) crc.getValue())
                        .array();
            }
        };
    }

    private static Running of(MessageDigest digest) {
        return new Running() {
            @Override
            public void update(byte[] bytes, int offset, int length) {
                digest.update(bytes, offset, length);
            }

            @Override
            public byte[] finish() {
                return digest.digest();
            }
        };
    }

    /** The checksum of several others, one after another, as a multipart object has. */
    public byte[] ofAll(Stream<byte[]> parts) {
        Running running = start();
        parts.forEach(part -> running.update(part, 0, part.length));
        return running.finish();
    }
}
