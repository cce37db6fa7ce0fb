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
 * A login that has been sent to a provider. Only the browser keeps it, in a cookie, so any node can finish it and
 * strangers cost the catalog nothing. State, nonce and PKCE verifier are each a hash of the whole, so none gives away
 * another, and a changed cookie fits no login.
 *
 * @param begun in seconds
 * @param base the public address at the start. A provider's redirect may show less of it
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

    /** As PKCE's S256 has it, and Spring Security for the nonce. */
    static String hash(String text) {
        return encodeBase64URLSafeString(DigestUtils.sha256(text));
    }

    @Override
    public String toString() {
        return "A login at " + provider;
    }
}
