package dev.partwise.accounts.sso;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.KeyLengthException;
import com.nimbusds.jose.crypto.Ed25519Verifier;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.EncryptedJWT;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import java.text.ParseException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks an ID token's signature and issuer, and leaves the other claims to Spring Security. Spring's decoders do not
 * support EdDSA, and must be told in advance whether the client secret is the key.
 */
final class IdTokenProcessor extends DefaultJWTProcessor<SecurityContext> {
    private final ProviderSettings.Provider provider;
    private final Supplier<String> publishedKeys;

    /** The message is safe to show to anyone. */
    static final class Rejected extends BadJOSEException {
        private static final long serialVersionUID = 1;

        Rejected(String reason) {
            super(reason);
        }
    }

    /**
     * Creates a processor for one provider.
     *
     * @param publishedKeys fetches the provider's current JWK set
     */
    IdTokenProcessor(ProviderSettings.Provider provider, Supplier<String> publishedKeys) {
        this.provider = provider;
        this.publishedKeys = publishedKeys;
    }

    @Override
    public JWTClaimsSet process(SignedJWT token, @Nullable SecurityContext unused)
            throws BadJOSEException, JOSEException {
        try {
            if (JWSAlgorithm.Family.HMAC_SHA.contains(token.getHeader().getAlgorithm())) {
                requireSignedWithSecret(token);
            } else {
                requireSignedWithPublishedKey(token);
            }
            JWTClaimsSet claims = token.getJWTClaimsSet();
            if (!provider.endpoints().issuerUri().equals(claims.getIssuer())) {
                throw new Rejected("the ID token comes from " + Problem.quote(String.valueOf(claims.getIssuer()))
                        + ", which is not " + provider.endpointSetting("issuer-uri"));
            }
            return claims;
        } catch (ParseException e) {
            throw new BadJOSEException("The token or the provider's keys are malformed: " + e.getMessage(), e);
        }
    }

    @Override
    public JWTClaimsSet process(EncryptedJWT token, @Nullable SecurityContext unused) throws BadJOSEException {
        throw new Rejected("the ID token is encrypted, which has to be turned off for this client at the provider");
    }

    private void requireSignedWithSecret(SignedJWT token) throws Rejected, JOSEException {
        String signed = "the ID token is signed with " + token.getHeader().getAlgorithm() + ", and "
                + provider.clientSetting("client-secret");
        try {
            if (!token.verify(new MACVerifier(provider.client().clientSecret()))) {
                throw new Rejected(signed + " is not its key. Correct that, or have the provider sign with RS256");
            }
        } catch (KeyLengthException e) {
            throw new Rejected(signed
                    + " is missing or too short for that. Use a longer one, or have the provider sign with RS256");
        }
    }

    private void requireSignedWithPublishedKey(SignedJWT token) throws Rejected, JOSEException, ParseException {
        JWSHeader header = token.getHeader();
        JWKMatcher fitting = JWKMatcher.forJWSHeader(header);
        List<JWK> keys = fitting == null
                ? List.of()
                : JWKSet.parse(publishedKeys.get()).filter(fitting).getKeys();
        for (JWK key : keys) {
            if (token.verify(verifier(header, key))) {
                return;
            }
        }
        throw new Rejected("the ID token's "
                + Problem.quote(header.getAlgorithm().getName()) + " signature matches none of the provider's keys ("
                + provider.endpointSetting("jwk-set-uri") + ")");
    }

    private static JWSVerifier verifier(JWSHeader header, JWK key) throws Rejected, JOSEException {
        if (!(key instanceof OctetKeyPair edwards)) {
            return new DefaultJWSVerifierFactory().createJWSVerifier(header, ((AsymmetricJWK) key).toPublicKey());
        }
        if (!edwards.getCurve().equals(Curve.Ed25519)) {
            throw new Rejected("the ID token is signed with " + edwards.getCurve()
                    + ", which is not supported. Have the provider sign with Ed25519 or RS256");
        }
        return new Ed25519Verifier(edwards.toPublicJWK());
    }
}
