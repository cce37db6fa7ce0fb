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

/** Compares the checksums that a client stated for a body, a part or a file with what arrived. */
public final class Checksums {
    private final String what;
    private final List<Checksum> claims;
    private final Map<String, MessageDigest> digests = new HashMap<>();

    public Checksums(List<Checksum> claims, String what) {
        this.what = what;
        this.claims = claims;
        for (Checksum claim : claims) {
            digests.computeIfAbsent(
                    claim.algorithm(),
                    name -> name.equals(Adler32Digest.NAME) ? new Adler32Digest() : DigestUtils.getDigest(name));
        }
    }

    public boolean isEmpty() {
        return claims.isEmpty();
    }

    /** Returns the stream to read in place of this one. */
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
        for (Checksum claim : claims) {
            if (!claim.hex().equals(actual.get(claim.algorithm()))) {
                throw mismatch(claim.header(), what, claim.algorithm(), String.valueOf(actual.get(claim.algorithm())));
            }
        }
    }

    /** Checks a {@code sha256} that stands beside {@code base64_file}, in hex or base64. Empty states nothing. */
    public static void verifySha256(@Nullable String stated, BodyFile file) {
        String claim = stated == null ? "" : stated.strip().replace(' ', '+');
        if (!claim.isEmpty()
                && !claim.equalsIgnoreCase(file.sha256())
                && !claim.equals(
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
