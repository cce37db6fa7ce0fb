package dev.partwise.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProxyLoginTest {
    private final Http plain = Guarded.server().http();
    private final String name = Guarded.newName(plain, "");

    private Form login() {
        return new Form().field("username", name).field("password", Guarded.PASSWORD);
    }

    @Test
    void aProxysOwnCredentialsNeitherBlockTheLoginNorLockTheAccount() {
        for (Http proxied : List.of(plain.basic(name, "the proxy's"), plain.with("Authorization", "Bearer eyJ.x.y"))) {
            assertThat(proxied.get("/browse", "Accept", "text/html").expect(303).header("Location"))
                    .contains("/login");
            proxied.get("/login").expect(200);
            String cookie = proxied.post("/login", login())
                    .expect(303)
                    .header("Set-Cookie")
                    .split(";", 2)[0];

            IntStream.range(0, 12)
                    .forEach(i -> assertThat(proxied.get("/api/account", "Cookie", cookie)
                                    .at("/name"))
                            .isEqualTo(name));
            proxied.get("/api/account").expect(401);
            plain.get("/api/account", "Cookie", cookie, "Authorization", "Bearer pw_revoked")
                    .expect(401);
            assertThat(Guarded.admin().get("/api/account", "Cookie", cookie).at("/name"))
                    .isEqualTo("admin");
        }
    }

    @Test
    void aBrowsersDifferentGuessesAreStillCounted() {
        IntStream.range(0, 10)
                .forEach(i -> plain.basic(name, "guess" + i)
                        .get("/", "Accept", "text/html")
                        .expect(303));
        Guarded.as(plain, name).get("/", "Accept", "text/html").expect(303);
        plain.post("/login", login()).expect(429);
    }

    @Test
    void aSharesFormIsShownBehindSuchAProxy() {
        Http owner = Guarded.as(plain, name);
        String url = owner.postJson(
                        "/api/shares",
                        Map.of(
                                "upload_id",
                                owner.upload(new Form().file("a", "a")).at("/id"),
                                "password",
                                "p"))
                .at("/url");
        assertThat(plain.basic("x", "the proxy's")
                        .get(url, "Accept", "text/html")
                        .expect(200)
                        .text())
                .contains("type=\"password\"");
    }

    @Test
    void aShortNewPasswordIsRefused() {
        Http owner = Guarded.as(plain, name);
        Form shortOne = new Form().field("password", "123456789");
        String upload = owner.upload(new Form().file("a", "a")).at("/id");
        for (Reply reply : List.of(
                Guarded.admin().post("/account/users/" + name, shortOne),
                Guarded.admin()
                        .post(
                                "/account/users",
                                new Form().field("name", "n" + name).field("password", "x")),
                owner.post(
                        "/account/password",
                        new Form().field("current_password", Guarded.PASSWORD).field("password", "x")),
                Guarded.admin().postJson("/api/users", Map.of("name", "n" + name, "password", "123456789")),
                Guarded.admin().patchJson("/api/users/" + name, Map.of("password", "123456789")),
                owner.patchJson("/api/account", Map.of("current_password", Guarded.PASSWORD, "password", "123456789")),
                owner.post("/links/shares", shortOne.field("upload_id", upload)))) {
            assertThat(reply.expect(400).text()).contains("at least 10 characters");
        }
        Guarded.admin()
                .postJson("/api/users", Map.of("name", "n" + name, "password", "1234567890"))
                .expect(201);
    }
}
