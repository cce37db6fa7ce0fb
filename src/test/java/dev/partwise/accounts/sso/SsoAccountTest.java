package dev.partwise.accounts.sso;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Sso;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SsoAccountTest {
    private final Http http = Staff.http();
    private final Http admin = Guarded.as(http, "admin");

    private Reply account(String subject, String name) {
        return Sso.logIn(http, subject, Staff.claims(name)).get("/api/account").expect(200);
    }

    private Http token(Http user) {
        return http.with(
                "Authorization",
                "Bearer " + user.postJson("/api/tokens", Map.of()).at("/token"));
    }

    @Test
    void anAccountGoesByIssuerAndSubjectAlone() {
        Reply first = account("s-ann", "ann");
        assertThat(List.of(
                        first.at("/name"),
                        first.at("/quota"),
                        first.at("/admin"),
                        first.at("/sso/issuer"),
                        first.at("/sso/subject")))
                .containsExactly("ann", "1048576", "false", Sso.issuer("staff"), "s-ann");
        assertThat(account("s-ann", "renamed").text()).isEqualTo(first.text());
        assertThat(account("s-other", "ANN").at("/name")).isEqualTo("ANN-2");
        Http guest = Sso.loggedIn(http, Sso.begin(http, "guests").finish("s-ann", Staff.claims("ann")));
        assertThat(guest.get("/api/account").at("/name")).isEqualTo("ann-3");
    }

    @Test
    void aNameThatIsTakenOrInvalidGivesWayToAnother() {
        Reply pretender = account("admin", "admin");
        assertThat(List.of(pretender.at("/name"), pretender.at("/admin"))).containsExactly("admin-2", "false");
        String local = Guarded.newName(http, "");
        assertThat(account("n1", local).at("/name")).isEqualTo(local + "-2");
        assertThat(account("n2", pretender.at("/id")).at("/name")).isEqualTo(pretender.at("/id") + "-2");
        assertThat(account("n3", "../Zoë <b>\0Li").at("/name")).isEqualTo("Zoë-b-Li");
        assertThat(account("n4", "///").at("/name")).isEqualTo("user");
        assertThat(account("n5", "x".repeat(300)).at("/name")).hasSize(56);
    }

    @Test
    void firstLoginsAtOnceMakeOneAccount() {
        assertThat(IntStream.range(0, 6)
                        .parallel()
                        .mapToObj(n -> account("racer", "racer").at("/name")))
                .containsOnly("racer");
        admin.get("/api/users/racer-2").expect(404);
    }

    @Test
    void whoeverLacksAnAllowedValueGetsNoAccount() {
        assertThat(Sso.begin(http, "staff")
                        .finish("out", Staff.claims("out", "realm_access", Map.of("roles", List.of("Files", "files2"))))
                        .problem(403, "forbidden"))
                .contains("as \"out\"", "realm_access.roles", "no allowed value");
        assertThat(Sso.begin(http, "staff")
                        .finish("out", Map.of("preferred_username", "out", "roles", "files"))
                        .problem(403, "forbidden"))
                .contains("sent no claim");
        admin.get("/api/users/out").expect(404);
    }

    @Test
    void eachLoginSettlesTheRightsOfTheAccountAndItsTokens() {
        Http boss = Sso.logIn(http, "boss", Staff.adminClaims("boss"));
        Http token = token(boss);
        token.get("/api/users").expect(200);
        boss.get(admin.store("private", "x")).expect(404);
        boss.patchJson("/api/users/admin", Map.of("password", "mine")).problem(403, "forbidden");
        boss.delete("/api/users/admin").expect(400);

        Sso.logIn(http, "boss", Staff.claims("boss"));
        token.get("/api/users").expect(403);
        boss.get("/api/users").expect(403);

        Sso.logIn(http, "boss", Staff.adminClaims("boss"));
        Sso.begin(http, "staff").finish("boss", Map.of()).expect(403);
        boss.get("/api/account").expect(401);
        assertThat(token.get("/api/account").problem(401, "unauthorized")).contains("suspended");
        assertThat(admin.get("/api/users/boss").at("/admin")).isEqualTo("false");

        Sso.logIn(http, "boss", Staff.claims("boss"));
        token.get("/api/account").expect(200);
    }

    @Test
    void onlyTheChosenProvidersNameAdministrators() {
        Sso.loggedIn(http, Sso.begin(http, "guests").finish("chief", Staff.adminClaims("chief")))
                .get("/api/users")
                .expect(403);
    }

    @Test
    void theKeysOfAMapOfRolesAreItsValues() {
        Map<String, Object> granted = Map.of("files", Map.of("2019", "example.org"));
        for (Object roles : List.of(granted, List.of(granted), Map.of("files", true))) {
            Sso.logIn(http, "zita", Staff.claims("zita", "realm_access", Map.of("roles", roles)));
        }
        for (Object roles : List.of(Map.of("files", false), Map.of("guest", granted))) {
            Sso.begin(http, "staff")
                    .finish("zita", Staff.claims("zita", "realm_access", Map.of("roles", roles)))
                    .expect(403);
        }
    }

    @Test
    void aClaimThatTheProviderLeftOutIsNamedWithItsSetting() {
        assertThat(Sso.begin(http, "staff")
                        .finish("many", Map.of("_claim_names", Map.of("realm_access.roles", "src1")))
                        .problem(403, "forbidden"))
                .contains("left out", "200 groups", "partwise.sso.claim");
    }

    @Test
    void aRemovedAccountComesBackEmpty() {
        Http first = Sso.logIn(http, "gone", Staff.adminClaims("gone"));
        Http token = token(first);
        String file = first.store("a", "a");
        admin.delete("/api/users/gone").expect(204);
        first.get("/api/account").expect(401);
        token.get("/api/account").expect(401);
        Sso.logIn(http, "gone", Staff.claims("gone")).get(file).expect(404);
    }

    @Test
    void itHasTokensAndNoPassword() {
        Http user = Sso.logIn(http, "tom", Staff.claims("tom"));
        Http dav = http.basic("tom", user.postJson("/api/tokens", Map.of()).at("/token"));
        dav.send("PUT", "/dav/a.txt", new byte[] {'a'}).expect(201);
        assertThat(token(user).get("/files/a.txt").text()).isEqualTo("a");

        for (String guess : List.of("", "x")) {
            assertThat(http.basic("tom", guess).get("/api/account").problem(401, "unauthorized"))
                    .contains("has no password");
        }
        assertThat(user.patchJson(
                                "/api/account",
                                Map.of("current_password", "x-long-enough", "password", "y-long-enough"))
                        .problem(400, "invalid_request"))
                .contains("single sign-on");
        assertThat(admin.patchJson("/api/users/tom", Map.of("password", "y-long-enough", "quota", 5))
                        .problem(400, "invalid_request"))
                .contains("single sign-on");
        assertThat(user.get("/api/account").at("/quota")).isEqualTo("1048576");
        admin.patchJson("/api/users/tom", Map.of("quota", 7)).expect(200);
        assertThat(account("tom", "tom").at("/quota")).isEqualTo("7");
    }
}
