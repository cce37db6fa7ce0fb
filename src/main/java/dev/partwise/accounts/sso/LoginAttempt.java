package dev.partwise.accounts.sso;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.codec.binary.Base64.encodeBase64URLSafeString;

import dev.partwise.accounts.LoginPages;
import dev.partwise.platform.db.Ids;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * A login that has been sent to a provider. It is stored only in a cookie, so any node can finish it and anonymous
 * requests write nothing to the database. State, nonce and PKCE verifier are separate hashes of the whole record, so
 * none reveals another, and a modified cookie matches no login.
 *
 * @param begun in seconds since 1970
 * @param base the server's public URL when the login began. The provider's redirect may not carry all of it
 */
record LoginAttempt(String secret, long begun, String provider, String base, String next) {
    static final Duration LIFETIME = Duration.ofMinutes(10);

    static LoginAttempt begin(String provider, String base, String next) {
        return new LoginAttempt(Ids.random(52), Instant.now().getEpochSecond(), provider, base, next);
    }

    static Optional<LoginAttempt> decode(String cookie) {
        try {
            String[] parts = new String(Base64.getUrlDecoder().decode(cookie), UTF_8).split(" ", -1);
            return parts.length == 5 && parts[1].length() <= 12
                    ? Optional.of(new LoginAttempt(
                            parts[0], Long.parseLong(parts[1]), parts[2], parts[3], LoginPages.localPath(parts[4])))
                    : Optional.empty();
        } catch (IllegalArgumentException notOurs) {
            return Optional.empty();
        }
    }

    String encode() {
        return encodeBase64URLSafeString(String.join(" ", secret, String.valueOf(begun), provider, base, next)
                .getBytes(UTF_8));
    }

    Instant end() {
        return Instant.ofEpochSecond(begun).plus(LIFETIME);
    }

    String state() {
        return hash("state " + encode());
    }

    String nonce() {
        return hash("nonce " + encode());
    }

    String verifier() {
        return hash("verifier " + encode());
    }

    /** The hash of PKCE's S256 method, which Spring Security also uses for the nonce. */
    static String hash(String text) {
        return encodeBase64URLSafeString(DigestUtils.sha256(text));
    }

    @Override
    public String toString() {
        return "A login at " + provider;
    }
}
