package dev.partwise.protocol.s3api.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.protocol.s3api.http.S3Error;
import java.security.MessageDigest;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/** The signatures of one request under Signature Version 4. Each chunk's is chained to the one before it. */
public final class Signer {
    static final String ALGORITHM = "AWS4-HMAC-SHA256";
    static final String EMPTY_HASH = DigestUtils.sha256Hex("");

    private final HmacUtils mac;
    private final String timeAndScope;
    private String previous = "";

    /** The scope is DATE/REGION/s3/aws4_request. */
    Signer(String secret, String time, String scope) {
        byte[] key = ("AWS4" + secret).getBytes(UTF_8);
        for (String step : scope.split("/", -1)) {
            key = new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmac(step);
        }
        this.mac = new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key);
        this.timeAndScope = "\n" + time + "\n" + scope + "\n";
    }

    static boolean same(String expected, String given) {
        return MessageDigest.isEqual(expected.getBytes(UTF_8), given.getBytes(UTF_8));
    }

    boolean signs(String text, String signature) {
        previous = signature;
        return same(mac.hmacHex(text), signature);
    }

    boolean signsRequest(String canonical, String signature) {
        return signs(ALGORITHM + timeAndScope + DigestUtils.sha256Hex(canonical.getBytes(ISO_8859_1)), signature);
    }

    public void checkChunk(String sha256, String signature) {
        check("-PAYLOAD", EMPTY_HASH + "\n" + sha256, signature);
    }

    /** Each trailer is a line such as "name:value" with a line feed. */
    public void checkTrailers(String trailers, String signature) {
        check("-TRAILER", DigestUtils.sha256Hex(trailers), signature);
    }

    private void check(String kind, String hashes, String signature) {
        if (!signs(ALGORITHM + kind + timeAndScope + previous + "\n" + hashes, signature)) {
            throw S3Error.SignatureDoesNotMatch.because(
                    "The signature of a chunk or trailer is missing or does not match it. Nothing was stored.");
        }
    }
}
