package dev.partwise.support;

import java.net.InetAddress;
import java.util.Map;
import java.util.stream.Stream;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import no.nav.security.mock.oauth2.OAuth2Config;
import org.springframework.boot.SpringApplication;

/** An OpenID Connect provider on loopback, whose login form takes a subject and any claims, and logins through it. */
public final class Sso {
    public static final String SECRET = "the-clients-secret";

    private static MockOAuth2Server shared;

    private Sso() {}

    public static MockOAuth2Server start(int port) {
        MockOAuth2Server provider = new MockOAuth2Server(new OAuth2Config(true));
        provider.start(InetAddress.getLoopbackAddress(), port);
        return provider;
    }

    public static synchronized String issuer(String id) {
        if (shared == null) {
            shared = start(0);
            SpringApplication.getShutdownHandlers().add(shared::shutdown);
        }
        return "http://127.0.0.1:" + shared.baseUrl().port() + "/" + id;
    }

    /** The settings of one provider, and then the others. */
    public static String[] settings(String id, String issuer, String... others) {
        String client = "spring.security.oauth2.client.registration." + id;
        return Stream.concat(
                        Stream.of(
                                client + ".client-id=partwise",
                                client + ".client-secret=" + SECRET,
                                "spring.security.oauth2.client.provider." + id + ".issuer-uri=" + issuer),
                        Stream.of(others))
                .toArray(String[]::new);
    }

    /** A login on its way: the browser's cookie, and its address at the provider. */
    public record Begun(Http http, String cookie, String address) {
        /** Fills in the provider's form, and returns where that sends the browser. */
        public String answer(String subject, Map<String, ?> claims) {
            return http.post(
                            address,
                            "application/x-www-form-urlencoded",
                            "username=" + Http.encode(subject) + "&claims=" + Http.encode(Json.write(claims)))
                    .expect(302)
                    .header("Location");
        }

        public Reply finish(String subject, Map<String, ?> claims) {
            return http.get(answer(subject, claims), "Cookie", cookie, "Accept", "application/json");
        }
    }

    public static Begun begin(Http http, String target) {
        Reply reply = http.get("/login/oauth2/start/" + target).expect(303);
        return new Begun(http, reply.header("Set-Cookie").split(";", 2)[0], reply.header("Location"));
    }

    /** A client with the login that a reply has set. */
    public static Http loggedIn(Http http, Reply reply) {
        return http.with(
                "Cookie",
                reply.expect(303).headers("Set-Cookie").stream()
                        .filter(cookie -> cookie.startsWith("partwise_login="))
                        .findFirst()
                        .orElseThrow()
                        .split(";", 2)[0]);
    }

    /** At the provider "staff". */
    public static Http logIn(Http http, String subject, Map<String, ?> claims) {
        return loggedIn(http, begin(http, "staff").finish(subject, claims));
    }
}
