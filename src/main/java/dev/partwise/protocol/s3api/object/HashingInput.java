package dev.partwise.protocol.s3api.object;

import dev.partwise.platform.io.BlockInput;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Computes what S3 needs beyond the SHA-256 that every upload gets: the MD5 for the ETag, and one checksum. */
public final class HashingInput extends BlockInput {
    private final InputStream in;
    private final @Nullable MessageDigest md5;
    private final @Nullable ChecksumAlgorithm algorithm;
    private final ChecksumAlgorithm.@Nullable Running checksum;

    /** The results. The ETag is the MD5 in hex, or empty if it was not asked for. */
    public record Hashes(String etag, @Nullable ObjectChecksum checksum) {}

    public HashingInput(InputStream in, boolean withMd5, @Nullable ChecksumAlgorithm algorithm) {
        this.in = in;
        this.md5 = withMd5 ? DigestUtils.getMd5Digest() : null;
        this.algorithm = algorithm;
        this.checksum = algorithm == null ? null : algorithm.start();
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count = in.read(target, offset, length);
        if (count > 0 && md5 != null) {
            md5.update(target, offset, count);
        }
        if (count > 0 && checksum != null) {
            checksum.update(target, offset, count);
        }
        return count;
    }

    /** Call once, at the end of the stream. */
    public Hashes finish() {
        return new Hashes(
                md5 == null ? "" : HexFormat.of().formatHex(md5.digest()),
                algorithm == null || checksum == null
                        ? null
                        : new ObjectChecksum(algorithm, Base64.getEncoder().encodeToString(checksum.finish())));
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
