package dev.partwise.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.TestClock;
import dev.partwise.support.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class AccountAdminTest {
    private final Http stranger = Guarded.server().http();
    private final Http admin = Guarded.admin();
    private final String name = Guarded.newName(Guarded.server(), "");
    private final String url = "/api/users/" + name;
    private final Http user = Guarded.as(stranger, name);

    private Http token(Http by, Map<String, ?> members) {
        return stranger.with(
                "Authorization",
                "Bearer " + by.postJson("/api/tokens", members).expect(201).at("/token"));
    }

    @Test
    void anAccountHasAnOptionalEmail() {
        assertThat(user.patchJson("/api/account", Map.of("email", "ann@example.org"))
                        .at("/email"))
                .isEqualTo("ann@example.org");
        admin.patchJson(url, Map.of("email", "Ann <ann@example.org>")).problem(400, "invalid_request");
        admin.postJson("/api/users", Map.of("name", name + "-2", "invite", true, "email", "x"))
                .problem(400, "invalid_request");

        admin.get(url + "-2").expect(404);
        assertThat(admin.patchJson(url, Map.of("email", "")).json().get("email").isNull())
                .isTrue();
    }

    @Test
    void aTokenExpiresShowsItsLastUseAndCannotOutliveItself() {
        Http token = token(user, Map.of("expires_in", "1m"));
        assertThat(user.get("/api/tokens").json().at("/tokens/0/last_used_at").isNull())
                .isTrue();
        Http child = token(token, Map.of());
        assertThat(user.get("/api/tokens").at("/tokens/1/last_used_at")).isNotEmpty();

        try (TestClock.Jump jump = Guarded.server().later(Duration.ofMinutes(2))) {
            token.get("/api/files").problem(401, "unauthorized");
            child.get("/api/files").problem(401, "unauthorized");
            assertThat(user.get("/api/tokens").each("tokens", "expires_at")).hasSize(2);
        }
    }

    @Test
    void aDisabledAccountIsShutOutAndKeepsItsFiles() {
        String file = user.store("a.txt", "a");
        Http token = token(user, Map.of());
        String signed = user.postJson(file + "/url", Map.of()).at("/url");

        admin.patchJson(url, Map.of("disabled", true)).expect(200);
        assertThat(user.get(file).problem(401, "unauthorized")).contains("disabled");
        token.get(file).expect(401);
        stranger.get(signed).expect(404);
        admin.patchJson("/api/users/admin", Map.of("disabled", true)).expect(400);

        admin.patchJson(url, Map.of("disabled", false)).expect(200);
        assertThat(token.get(file + "/content").text()).isEqualTo("a");
        stranger.get(signed).expect(200);
    }

    @Test
    void aLockOutIsLiftedDirectlyOrByANewPasswordAndAllIsRecorded() {
        try (TestServer server = TestServer.start(Guarded.SETTING)) {
            Http boss = Guarded.as(server.http(), "admin");
            String locked = Guarded.newName(server, "");
            Http owner = Guarded.as(server.http(), locked);
            String secret = owner.postJson("/api/tokens", Map.of("name", "ci")).at("/token");
            server.http().basic("my secret password", "x").get("/api/files").expect(401);

            for (Map<String, ?> lifting : List.<Map<String, ?>>of(
                    Map.of("locked", false), Map.of("password", Guarded.PASSWORD, "revoke_tokens", true))) {
                IntStream.range(0, 10)
                        .forEach(i -> server.http()
                                .basic(locked, "guess" + i)
                                .get("/api/files")
                                .expect(401));
                owner.get("/api/files").expect(429);
                assertThat(boss.get("/api/users/" + locked).at("/locked")).isEqualTo("true");
                assertThat(boss.patchJson("/api/users/" + locked, lifting).at("/locked"))
                        .isEqualTo("false");
                owner.get("/api/files").expect(200);
            }

            server.http().get("/api/files", "Authorization", "Bearer " + secret).expect(401);
            assertThat(boss.get("/api/audit?type=login.failed&actor=" + locked).each("activity", "at"))
                    .hasSize(20);
            assertThat(boss.get("/api/audit").each("activity", "type"))
                    .contains("account.created", "account.updated", "token.created", "login.succeeded");
            assertThat(boss.get("/api/audit").text())
                    .contains("127.0.0.1")
                    .doesNotContain(secret, "secret password", "guess", Guarded.PASSWORD);
            owner.get("/api/audit").expect(403);
        }
    }

    @Test
    void anInvitationWorksOnceAndIsNoToken() {
        String invited = name + "-guest";
        String first = admin.postJson("/api/users", Map.of("name", invited, "invite", true))
                .expect(201)
                .at("/invitation/url");
        String link = admin.send("POST", "/api/users/" + invited + "/invitation", null)
                .expect(201)
                .at("/url");

        stranger.get(first).expect(410);
        stranger.basic(invited, "").get("/api/files").expect(401);
        stranger.get("/api/files", "Authorization", "Bearer " + link.replaceAll(".*/", ""))
                .expect(401);
        assertThat(stranger.get(link).text()).contains(invited);
        stranger.post(link, new Form().field("password", "short")).expect(400);
        assertThat(stranger.post(link, new Form().field("password", Guarded.PASSWORD))
                        .expect(303)
                        .header("Set-Cookie"))
                .contains("partwise_login");

        Guarded.as(stranger, invited).get("/api/files").expect(200);
        stranger.post(link, new Form().field("password", "another password")).expect(410);
    }
}
