package dev.partwise.upload.body;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Verifies the checksums that a client sent for a body, a part or a file. */
public final class Checksums {
    private final String what;
    private final List<Checksum> expected;
    private final Map<String, MessageDigest> digests = new HashMap<>();

    public Checksums(List<Checksum> expected, String what) {
        this.what = what;
        this.expected = expected;
        for (Checksum checksum : expected) {
            digests.computeIfAbsent(
                    checksum.algorithm(),
                    name -> name.equals(Adler32Digest.NAME) ? new Adler32Digest() : DigestUtils.getDigest(name));
        }
    }

    public boolean isEmpty() {
        return expected.isEmpty();
    }

    /** Wraps a stream so that everything read from it is hashed. */
    public InputStream watch(InputStream in) {
        InputStream watched = in;
        for (MessageDigest digest : digests.values()) {
            watched = new DigestInputStream(watched, digest);
        }
        return watched;
    }

    /** Call once, when the watched stream has been read to its end. */
    public void verify() {
        Map<String, String> actual = new HashMap<>();
        digests.forEach(
                (algorithm, digest) -> actual.put(algorithm, HexFormat.of().formatHex(digest.digest())));
        for (Checksum checksum : expected) {
            if (!checksum.hex().equals(actual.get(checksum.algorithm()))) {
                throw mismatch(
                        checksum.header(),
                        what,
                        checksum.algorithm(),
                        String.valueOf(actual.get(checksum.algorithm())));
            }
        }
    }

    /** Verifies the {@code sha256} sent with a {@code base64_file}, in hex or base64. An empty value is ignored. */
    public static void verifySha256(@Nullable String stated, BodyFile file) {
        String expectedHash = stated == null ? "" : stated.strip().replace(' ', '+');
        if (!expectedHash.isEmpty()
                && !expectedHash.equalsIgnoreCase(file.sha256())
                && !expectedHash.equals(
                        Base64.getEncoder().encodeToString(HexFormat.of().parseHex(file.sha256())))) {
            throw mismatch("sha256", "the file " + Problem.quote(file.path()), "SHA-256", file.sha256());
        }
    }

    private static Problem mismatch(String source, String what, String algorithm, String actualHex) {
        return ErrorCode.CHECKSUM_MISMATCH.problem(
                "The " + source + " of " + what + " does not match what arrived, whose " + algorithm + " is "
                        + actualHex + " in hex. Check the checksum and send it again.");
    }
}
