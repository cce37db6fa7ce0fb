package dev.partwise.accounts.sso;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.Ed25519Signer;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.gen.OctetKeyPairGenerator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.Sso;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An OpenID Connect provider on loopback whose signatures and user info the test decides. It serves one login at a time. */
final class ScriptedProvider implements AutoCloseable {
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final OctetKeyPair key = new OctetKeyPairGenerator(Curve.Ed25519).generate();

    private JWSAlgorithm algorithm;
    private JWSSigner signer;
    private volatile String idToken;
    private volatile int userInfoStatus;
    private volatile Map<String, ?> userInfo;

    ScriptedProvider() throws IOException, JOSEException {
        reset();
        server.createContext("/keys", call -> reply(call, 200, new JWKSet(key).toJSONObject()));
        server.createContext("/userinfo", call -> reply(call, userInfoStatus, userInfo));
        server.createContext(
                "/token",
                call -> reply(
                        call, 200, Map.of("token_type", "Bearer", "access_token", "opaque", "id_token", idToken)));
        server.createContext("/.well-known", call -> reply(call, 200, configuration(url())));
        server.createContext(
                "/common/v2.0/.well-known", call -> reply(call, 200, configuration(url() + "/{tenantid}/v2.0")));
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** It signs with its published Ed25519 key, and refuses the user info. */
    void reset() throws JOSEException {
        signWith(JWSAlgorithm.EdDSA, new Ed25519Signer(key));
        answerUserInfo(401, Map.of());
    }

    void signWith(JWSAlgorithm algorithm, JWSSigner signer) {
        this.algorithm = algorithm;
        this.signer = signer;
    }

    void answerUserInfo(int status, Map<String, ?> claims) {
        userInfoStatus = status;
        userInfo = claims;
    }

    /** A whole login, with these claims in the ID token. */
    Reply logIn(Http http, String registration, String subject, Map<String, ?> claims) throws JOSEException {
        Sso.Begun begun = Sso.begin(http, registration);
        long now = Instant.now().getEpochSecond();
        Map<String, Object> all = new HashMap<>(Map.of(
                "iss",
                url(),
                "sub",
                subject,
                "aud",
                "partwise",
                "iat",
                now,
                "exp",
                now + 300,
                "nonce",
                parameter(begun, "nonce")));
        all.putAll(claims);
        JWSObject token = new JWSObject(new JWSHeader(algorithm), new Payload(all));
        token.sign(signer);
        idToken = token.serialize();
        return http.get(
                "/login/oauth2/code/" + registration + "?code=the-code&state=" + parameter(begun, "state"),
                "Cookie",
                begun.cookie(),
                "Accept",
                "application/json");
    }

    private static String parameter(Sso.Begun begun, String name) {
        return begun.address().replaceFirst(".*[?&]" + name + "=([^&]+).*", "$1");
    }

    private Map<String, ?> configuration(String issuer) {
        return Map.of(
                "issuer", issuer,
                "authorization_endpoint", url() + "/authorize",
                "token_endpoint", url() + "/token",
                "userinfo_endpoint", url() + "/userinfo",
                "jwks_uri", url() + "/keys",
                "subject_types_supported", List.of("public"));
    }

    private static void reply(HttpExchange call, int status, Object json) throws IOException {
        try (call) {
            call.getRequestBody().readAllBytes();
            call.getResponseHeaders().set("Content-Type", "application/json");
            call.sendResponseHeaders(status, 0);
            call.getResponseBody().write(Json.write(json).getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
