package dev.partwise.links.signed;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.partwise.accounts.SigningKeys;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import java.text.ParseException;
import java.time.Clock;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Creates and verifies the JWTs of signed URLs. */
@Component
final class SignedUrlTokens {
    /** The docs name this logger. */
    private static final Logger log = LoggerFactory.getLogger("dev.partwise.link.signed");

    private static final long MILLISECONDS_FROM = 1_000_000_000_000L;

    private final SigningKeys keys;
    private final FileCatalog files;
    private final Clock clock;

    /** What a valid JWT allows. Only a public one may have no end. */
    record Grant(StoredFile file, @Nullable Instant until, DisplayOptions displayOptions) {}

    SignedUrlTokens(SigningKeys keys, FileCatalog files, Clock clock) {
        this.clock = clock;
        this.keys = keys;
        this.files = files;
    }

    String sign(Caller caller, Grant grant) {
        SigningKeys.Secret secret = keys.automatic(caller);
        SignedJWT jwt = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(secret.keyId()).build(),
                grant.displayOptions()
                        .claims()
                        .claim("file", grant.file().id())
                        .claim(
                                "exp",
                                grant.until() == null ? null : grant.until().getEpochSecond())
                        .build());
        try {
            jwt.sign(new MACSigner(secret.text()));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return jwt.serialize();
    }

    /** Every invalid token gets the same 404. Only the log has the reason. */
    Grant check(String token) {
        try {
            SignedJWT jwt = parse(token);
            SigningKeys.Secret secret = keys.secretOf(
                            requireNonNullElse(jwt.getHeader().getKeyID(), ""))
                    .orElseThrow(() -> refusal("its kid is missing, unknown or revoked"));
            // Base64 can encode the same bytes in several ways. Only the canonical one is accepted.
            if (!jwt.verify(new MACVerifier(secret.text()))
                    || !Base64URL.encode(jwt.getSignature().decode()).equals(jwt.getSignature())) {
                throw refusal("its signature is wrong");
            }
            JWTClaimsSet claims = jwt.getJWTClaimsSet();
            Instant now = clock.instant();
            Instant until = claims.getExpirationTime() == null
                    ? null
                    : claims.getExpirationTime().toInstant();
            if ((until == null ? !Objects.equals(claims.getClaim("public"), true) : !until.isAfter(now))
                    || (claims.getNotBeforeTime() != null
                            && claims.getNotBeforeTime().toInstant().isAfter(now))) {
                throw refusal("its exp is missing or past, or its nbf is in the future");
            }
            if (until != null && until.getEpochSecond() >= MILLISECONDS_FROM) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "exp is in seconds since 1970. This one is in milliseconds, and would never expire.");
            }
            StoredFile file = files.find(secret.owner(), requireNonNullElse(claims.getStringClaim("file"), ""))
                    .orElseThrow(() -> refusal("its file claim names no file of the key's space"));
            return new Grant(file, until, DisplayOptions.of(claims));
        } catch (ParseException | JOSEException e) {
            throw refusal("its claims cannot be read");
        }
    }

    private static SignedJWT parse(String token) {
        try {
            SignedJWT jwt = SignedJWT.parse(token);
            if (jwt.getHeader().getAlgorithm().equals(JWSAlgorithm.HS256)) {
                return jwt;
            }
        } catch (ParseException | RuntimeException malformed) {
            // Refused below.
        }
        throw refusal("it is not a JWT signed with HS256");
    }

    private static Problem refusal(String cause) {
        log.debug("A signed URL was refused: {}", cause);
        return ErrorCode.NOT_FOUND.problem("This link is wrong or has expired.");
    }
}
