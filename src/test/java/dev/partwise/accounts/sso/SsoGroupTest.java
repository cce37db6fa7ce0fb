package dev.partwise.accounts.sso;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.Sso;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
@Tag("slow")
class SsoGroupTest {
    private final Http http = Staff.http();
    private final String name = "g" + Ids.random(8);
    private final Http manager = Sso.logIn(http, name + "-boss", Staff.claims(name + "-boss"));
    private final String id = manager.postJson("/api/spaces", Map.of("name", "Office"))
            .expect(201)
            .at("/id");
    private final String space = "/spaces/" + id;
    private final String members = "/api/spaces/" + id + "/members/";

    private Reply setRole(String member, String role) {
        return manager.send(
                "PUT", members + member, Json.write(Map.of("role", role)).getBytes(UTF_8));
    }

    /** Each test has its own groups, whose names begin with that of its account. */
    private Map<String, Object> claims(String... groups) {
        return Staff.claims(name, "groups", Stream.of(groups).map(name::concat).toList());
    }

    private Http logIn(String... groups) {
        return Sso.logIn(http, name, claims(groups));
    }

    private void admit(String group, String role) {
        setRole("group:staff:" + name + group, role).expect(200);
    }

    private String share(Http user) {
        String upload =
                user.send("PUT", space + "/files/a", new byte[1]).expect(201).at("/id");
        String url = user.postJson(space + "/api/shares", Map.of("upload_id", upload))
                .at("/url");
        http.get(url).expect(200);
        return url;
    }

    @Test
    void theHighestRoleOfAnAccountAndItsGroupsApplies() {
        admit("readers", "viewer");
        admit("writers", "editor");
        logIn("others").get(space + "/api/files").expect(404);
        Http user = logIn("readers");
        user.get(space + "/api/files").expect(200);
        user.send("PUT", space + "/files/a", new byte[1]).expect(403);

        setRole(name, "viewer").expect(200);
        logIn("readers", "writers");

        assertThat(user.get("/api/spaces").each("spaces", "role")).containsExactly("editor");
        user.send("PUT", space + "/files/a", new byte[1]).expect(201);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost", "refused", "removed"})
    void accessThatEndsWithAGroupRevokesShares(String how) {
        admit("writers", "editor");
        Http user = logIn("writers");
        Http token = http.with(
                "Authorization",
                "Bearer " + user.postJson("/api/tokens", Map.of("space", id)).at("/token"));
        String share = share(user);
        logIn("writers", "others");
        http.get(share).expect(200);

        switch (how) {
            case "lost" -> logIn("others");
            case "refused" -> Sso.begin(http, "staff").finish(name, Map.of()).expect(403);
            default ->
                manager.delete(members + "group:staff:" + name + "writers").expect(204);
        }

        http.get(share).expect(410);
        token.get("/files/a").expect(how.equals("refused") ? 401 : 404);
        manager.get(space + "/files/a").expect(200);
        assertThat(manager.get(space + "/api/activity").each("activity", "type"))
                .contains("member.removed", "share.revoked");
    }

    @Test
    void whoeverStaysByNameKeepsTheirSharesWithoutTheGroup() {
        admit("writers", "editor");
        String share = share(logIn("writers"));
        setRole(name, "editor").expect(200);

        logIn().get(space + "/files/a").expect(200);
        http.get(share).expect(200);
    }

    @Test
    void anotherProvidersGroupOfTheSameNameGetsNothing() {
        admit("writers", "editor");
        Map<String, Object> claims = Staff.claims(
                name,
                "groups",
                List.of(name + "writers", "staff:" + name + "writers", "group:staff:" + name + "writers"));
        Http guest = Sso.loggedIn(http, Sso.begin(http, "guests").finish(name, claims));

        guest.get(space + "/api/files").expect(404);
        assertThat(guest.get("/api/spaces").each("spaces", "id")).isEmpty();
        assertThat(setRole("group:writers", "viewer").problem(400, "invalid_request"))
                .contains("group:PROVIDER:NAME");
    }

    @Test
    void aDisabledAccountCannotLogInAndKeepsItsGroups() {
        admit("writers", "editor");
        Http user = logIn("writers");
        String share = share(user);
        Http admin = Guarded.as(http, "admin");
        admin.patchJson("/api/users/" + name, Map.of("disabled", true)).expect(200);

        user.get(space + "/api/files").expect(401);
        assertThat(Sso.begin(http, "staff").finish(name, claims()).problem(403, "forbidden"))
                .contains("disabled");
        http.get(share).expect(200);
        admin.patchJson("/api/users/" + name, Map.of("disabled", false)).expect(200);
        logIn("writers").get(space + "/files/a").expect(200);
    }
}
