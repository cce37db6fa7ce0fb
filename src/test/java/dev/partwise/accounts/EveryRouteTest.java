package dev.partwise.accounts;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Walks the routes as Spring has them mapped, so that a new one is tested without being listed. */
class EveryRouteTest {
    private static final Pattern PUBLIC = Pattern.compile(
            "\\w+ (/login|/login/oauth2/.*|/logout|/[srd]/\\{token}.*|/assets/logo|/api/docs|/api/openapi.json)|OPTIONS /api/tus.*");
    private static final Pattern ADMINS = Pattern.compile("/(api/users|api/deliveries|account/users).*");
    private static final String SECRET = "only-the-owner-knows";

    private final Http stranger = Guarded.server().http();
    private final Http owner = Guarded.newUser("");
    private final Map<String, String> ids = new HashMap<>();

    private record Route(String method, String pattern) {}

    private static List<Route> routes() {
        List<Route> routes = new ArrayList<>();
        Guarded.server()
                .routes()
                .forEach(route -> routes.add(new Route(route.split(" ", -1)[0], route.split(" ", -1)[1])));
        assertThat(routes).hasSizeGreaterThan(60);
        return routes;
    }

    @BeforeEach
    void giveTheOwnerOneOfEverything() {
        Reply upload = owner.upload(new Form().file(SECRET, SECRET));
        owner.send("PUT", "/api/folders/" + SECRET + "-folder", null).expect(201);
        ids.put("uploads", upload.at("/id"));
        ids.put("files", upload.at("/files/0/id"));
        ids.put("view", upload.at("/files/0/id"));
        ids.put("tus", new Tus(owner).hold(SECRET, Bytes.fresh(5)));
        ids.put("unfinished", ids.get("tus"));
        ids.put("tokens", owner.postJson("/api/tokens", Map.of("name", SECRET)).at("/id"));
        ids.put(
                "shares",
                owner.postJson("/api/shares", Map.of("upload_id", upload.at("/id")))
                        .at("/id"));
        ids.put(
                "requests",
                owner.postJson("/api/requests", Map.of("title", SECRET)).at("/id"));
        ids.put("users", owner.get("/api/account").at("/id"));
        ids.put("trash", owner.delete(owner.store(SECRET + "-deleted", SECRET)).header("Partwise-Trash"));
        ids.put("deliveries", "any");
        ids.put("keys", owner.postJson("/api/keys", Map.of("name", SECRET)).at("/id"));
    }

    private Reply call(Http http, Route route) {
        String target = Pattern.compile("(\\w+)/\\{id}")
                .matcher(route.pattern())
                .replaceAll(match -> match.group(1) + "/"
                        + requireNonNull(ids.get(match.group(1)), "Give the owner one of the " + match.group(1)))
                .replace("folders/**", "folders/" + SECRET + "-folder")
                .replace("**", SECRET);
        return new Tus(http).http().send(route.method(), target, null);
    }

    @Test
    void aStrangerIsRefusedEverywhere() {
        for (Route route : routes()) {
            if (!PUBLIC.matcher(route.method() + " " + route.pattern()).matches()) {
                assertThat(call(stranger, route).status()).as(route.toString()).isEqualTo(401);
            }
        }
        for (String path : List.of(
                "/actuator/prometheus",
                "/nothing",
                "/assets/../api/files",
                "/s/../api/files",
                "/s/%2e%2e/api/files",
                "/login;/../api/files")) {
            assertThat(stranger.get(path).status()).as(path).isIn(400, 401, 404);
        }
    }

    @Test
    void anotherAccountFindsNothingOfTheOwners() {
        Http other = Guarded.newUser("");
        for (Route route : routes()) {
            if (PUBLIC.matcher(route.method() + " " + route.pattern()).matches()
                    || route.method().equals("PUT")) {
                continue;
            }
            Reply reply = call(other, route);
            if (ADMINS.matcher(route.pattern()).matches()) {
                assertThat(reply.status()).as(route.toString()).isEqualTo(403);
            } else if (route.pattern().matches(".*[{*].*")) {
                assertThat(reply.status()).as(route.toString()).isEqualTo(404);
            } else {
                assertThat(reply.status()).as(route.toString()).isLessThan(500);
                assertThat(reply.text()).as(route.toString()).doesNotContain(SECRET);
            }
        }
        other.get("/actuator/prometheus").expect(403);
        assertThat(other.get("/api/files?q=owner").text()).doesNotContain(SECRET);
        other.post("/api/uploads", new Form().field("_tus", ids.get("tus"))).expect(404);
        other.postJson("/api/shares", Map.of("upload_id", ids.get("uploads"))).expect(404);
        other.postJson("/api/shares", Map.of("file_ids", List.of(ids.get("files"))))
                .expect(404);
        other.postJson("/api/shares", Map.of("folder", SECRET + "-folder")).expect(404);
        assertThat(other.get("/api/folders/").text()).doesNotContain(SECRET);
        other.get("/api/folders/" + SECRET + "-folder?format=zip").expect(404);
        other.send("PUT", "/api/folders/" + SECRET + "-folder", null).expect(201);
        Guarded.admin().get("/api/files/" + ids.get("files")).expect(404);
        assertThat(owner.get("/files/" + SECRET).text()).isEqualTo(SECRET);
    }
}
