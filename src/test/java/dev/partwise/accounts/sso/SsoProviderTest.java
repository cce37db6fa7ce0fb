package dev.partwise.accounts.sso;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.Ed25519Signer;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.gen.OctetKeyPairGenerator;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Sso;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The ways in which well-known providers differ. Every address that the server calls is the scripted provider's. */
class SsoProviderTest {
    private static final String SECRET = "a client secret of more than 32 bytes";
    private static final String GOOGLE = "https://accounts.google.com";
    private static final Map<String, Object> ANN = Map.of("email", "ann@example.org", "email_verified", true);

    private static ScriptedProvider provider;
    private static TestServer server;

    @BeforeAll
    static void start() throws IOException, JOSEException {
        provider = new ScriptedProvider();
        server = TestServer.withYaml("""
                spring.security.oauth2.client:
                  registration:
                    own: {client-id: partwise, client-secret: '%2$s'}
                    brief: {client-id: partwise, client-secret: 'short', provider: own}
                    entra: {client-id: partwise, client-secret: '%2$s'}
                    google: {client-id: partwise, client-secret: '%2$s'}
                  provider:
                    own.issuer-uri: %1$s
                    entra.issuer-uri: %1$s/common/v2.0
                    google: {issuer-uri: '%3$s', authorization-uri: '%1$s/authorize', token-uri: '%1$s/token', jwk-set-uri: '%1$s/keys'}
                partwise.sso:
                  claim: email
                  allowed: '@example.org,kim@example.net'
                  admin-claim: groups
                  admins: ops
                  admin-providers: own
                """.formatted(provider.url(), SECRET, GOOGLE));
    }

    @AfterAll
    static void stop() {
        server.close();
        provider.close();
    }

    @BeforeEach
    void reset() throws JOSEException {
        provider.reset();
    }

    private static Reply logIn(String subject, Map<String, ?> claims) throws JOSEException {
        return provider.logIn(server.http(), "own", subject, claims);
    }

    private static Reply atGoogle(String address, Map<String, ?> more) throws JOSEException {
        Map<String, Object> claims = new HashMap<>(Map.of("iss", GOOGLE, "email", address, "email_verified", true));
        claims.putAll(more);
        return provider.logIn(server.http(), "google", address, claims);
    }

    @Test
    void anEdDsaSignatureMustFitAPublishedKey() throws JOSEException {
        logIn("ann", ANN).expect(303);

        provider.signWith(JWSAlgorithm.EdDSA, new Ed25519Signer(new OctetKeyPairGenerator(Curve.Ed25519).generate()));
        assertThat(logIn("ann", ANN).problem(403, "forbidden")).contains("EdDSA", "provider.own.jwk-set-uri");
    }

    @Test
    void anHs256SignatureMustFitTheClientSecret() throws JOSEException {
        provider.signWith(JWSAlgorithm.HS256, new MACSigner(SECRET));
        logIn("ann", ANN).expect(303);
        assertThat(provider.logIn(server.http(), "brief", "ann", ANN).problem(403, "forbidden"))
                .contains("HS256", "registration.brief.client-secret", "too short");

        provider.signWith(JWSAlgorithm.HS256, new MACSigner(SECRET + "?"));
        assertThat(logIn("ann", ANN).problem(403, "forbidden"))
                .contains("HS256", "registration.own.client-secret")
                .doesNotContain(SECRET);
    }

    @Test
    void refusedUserInfoStopsOnlyALoginThatNeedsIt() throws JOSEException {
        logIn("ann", ANN).expect(303);
        assertThat(logIn("bob", Map.of("upn", "bob@example.org")).problem(403, "forbidden"))
                .contains("bob@example.org", "no user info", "partwise.sso.claim");

        provider.answerUserInfo(200, Map.of("sub", "bob", "email", "bob@example.org", "email_verified", true));
        logIn("bob", Map.of()).expect(303);
        logIn("ann", ANN).expect(403);
    }

    @Test
    void anOutageOfTheUserInfoCostsNobodyTheirRights() throws JOSEException {
        provider.answerUserInfo(200, Map.of("sub", "boss", "groups", List.of("ops")));
        Http boss = Sso.loggedIn(server.http(), logIn("boss", ANN));

        provider.answerUserInfo(503, Map.of());
        logIn("boss", ANN).problem(503, "unavailable");
        logIn("boss", Map.of()).problem(503, "unavailable");
        boss.get("/api/users").expect(200);
        logIn("ann", ANN).expect(303);
    }

    @Test
    void atGoogleADomainMeansItsWorkspace() throws JOSEException {
        atGoogle("ann@example.org", Map.of("hd", "example.org")).expect(303);
        atGoogle("kim@example.net", Map.of()).expect(303);
        for (Map<String, ?> other : List.of(Map.<String, String>of(), Map.of("hd", "example.net"))) {
            assertThat(atGoogle("gone@example.org", other).problem(403, "forbidden"))
                    .contains("\"hd\"", "partwise.sso.allowed");
        }
    }

    @Test
    void anAddressThatIsNotSaidToBeVerifiedIsRefusedWithTheWayOut() throws JOSEException {
        String address = "eve@example.org";
        for (Map<String, ?> claims : List.<Map<String, ?>>of(
                Map.of("email", address),
                Map.of("email", address, "email_verified", false),
                Map.of("email", address, "xms_edov", false))) {
            assertThat(logIn("eve", claims).problem(403, "forbidden"))
                    .contains("email_verified", "xms_edov", "partwise.sso.claim");
        }
        logIn("eve", Map.of("email", address, "xms_edov", true)).expect(303);
    }

    @Test
    void anIssuerForAllTenantsIsNamedWithItsSetting() {
        assertThat(server.http()
                        .get("/login/oauth2/start/entra", "Accept", "application/json")
                        .problem(503, "unavailable"))
                .contains("provider.entra.issuer-uri", "{tenantid}", "your tenant's ID");
    }
}
