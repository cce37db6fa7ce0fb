package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.partwise.files.activity.Activity;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class OpenApiTest {
    private static final List<String> EVENTS = List.of(
            "upload.completed", "upload.deleted", "file.deleted", "file.restored", "file.moved", "folder.moved");

    private final Set<String> called = new HashSet<>();
    private JsonNode api;
    private Http http;

    private static JsonNode description(Http http) {
        return http.get("/api/openapi.json").expect(200).json();
    }

    private static List<String> operations(JsonNode api) {
        List<String> operations = new ArrayList<>();
        api.get("paths")
                .forEachEntry((path, item) -> item.propertyNames().stream()
                        .filter(name -> !name.equals("parameters"))
                        .forEach(method -> operations.add(method.toUpperCase(Locale.ROOT) + " " + path)));
        return operations;
    }

    @Test
    void everyRouteAndErrorCodeIsDescribed() {
        JsonNode described = description(TestServer.shared().http());
        // Left out: the description itself, and tus's other spellings of the same routes.
        Stream<String> routes = TestServer.shared().routes().stream()
                .filter(route -> route.matches("\\w+ /(api|files)/.*")
                        && !route.matches(".*(/api/docs|openapi.json|/tus|/filepond/)|(POST|OPTIONS) /api/tus/\\{id}"));

        assertThat(operations(described))
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                routes.map(route -> route.replace("**", "{path}")),
                                Stream.of("POST /r/{token}", "GET /s/{token}/download", "GET /d/{token}"))
                        .toList());
        assertThat(described
                        .at("/components/schemas/Problem/properties/code/enum")
                        .valueStream()
                        .map(JsonNode::asString))
                .containsExactlyElementsOf(
                        Stream.of(ErrorCode.values()).map(ErrorCode::wireName).toList());
    }

    @Test
    void everyTypeOfActivityIsDescribed() {
        assertThat(description(TestServer.shared().http())
                        .at("/components/schemas/Activity/properties/type/enum")
                        .valueStream()
                        .map(JsonNode::asString))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(Activity.TYPES.stream(), Activity.AUDIT_TYPES.stream())
                                .distinct()
                                .toList());
    }

    @Test
    void exactlyTheRoutesThatActInASpaceTakeItsHeader() {
        description(TestServer.shared().http())
                .get("paths")
                .forEachEntry((path, item) -> assertThat(item.path("parameters")
                                .findValuesAsString("name")
                                .contains("Partwise-Space"))
                        .as(path)
                        .isEqualTo(SpacePath.actsInSpace(path)));
    }

    /**
     * Calls an operation, and holds the reply to its description, in which no member may be missing.
     *
     * @param id a query, or what replaces the path from its first variable to its last
     */
    private Reply call(String operation, String id, Object body, String... headers) {
        String[] halves = operation.split(" ", -1);
        byte[] bytes = body == null ? null : (body instanceof String text ? text : Json.write(body)).getBytes(UTF_8);
        Reply reply = http.send(
                halves[0], id.startsWith("?") ? halves[1] + id : halves[1].replaceFirst("\\{.*}", id), bytes, headers);
        JsonNode responses = api.get("paths")
                .get(halves[1])
                .get(halves[0].toLowerCase(Locale.ROOT))
                .get("responses");
        JsonNode content = responses
                .required(reply.status() < 400 ? String.valueOf(reply.status()) : "default")
                .path("content");
        if (content.isMissingNode()) {
            assertThat(reply.bytes()).as(operation).isEmpty();
        } else if (!content.has("*/*")) {
            String type = reply.header("Content-Type").replaceFirst(";.*", "");
            JsonNode schema = content.required(type).required("schema");
            if (type.endsWith("json")) {
                assertFits(reply.json(), schema, operation);
            }
        }
        if (reply.status() < 400) {
            called.add(operation);
        }
        return reply;
    }

    private void assertFits(JsonNode value, JsonNode schema, String what) {
        assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                        .getSchema(((ObjectNode) schema).deepCopy().set("components", api.get("components")))
                        .validate(value))
                .as(what)
                .isEmpty();
    }

    @Test
    void everyOperationRepliesAsDescribed(@TempDir Path folder) throws IOException {
        Path journal = folder.resolve("events.jsonl");
        try (Mailbox mailbox = new Mailbox().start();
                TestServer server = TestServer.start(mailbox.settings(
                        Guarded.SETTING,
                        "partwise.hooks.listeners[0].command[0]=false",
                        "partwise.hooks.listeners[1].journal=" + journal,
                        "partwise.hooks.listeners[1].events=" + String.join(",", EVENTS)))) {
            http = new Tus(Guarded.as(server.http(), "admin")).http();
            api = description(server.http());
            api.at("/components/schemas").forEach(schema -> ((ObjectNode) schema).put("additionalProperties", false));
            Map<String, String> file =
                    Map.of("filename", "a", "base64_file", Bytes.base64("[\"a=b\", 1]".getBytes(UTF_8)));
            call("POST /api/list", "", file);
            Reply upload = call("POST /api/uploads", "", file);
            call("PUT /files/{path}", "b?_share=1d", "b");
            call(
                    "GET /api/files/{id}/thumbnail",
                    http.store("a.png", Pictures.halves("png", 9, 9)).replace("/api/files/", ""),
                    null);
            call("GET /api/files/{id}", "none", null).expect(404);
            call("PUT /api/folders/{path}", "e", null);
            call("PATCH /api/folders/{path}", "e", Map.of("path", "f/g"));
            call("PATCH /api/files/{id}", http.store("c", "c").replace("/api/files/", ""), Map.of("path", "f/c"));
            call("GET /api/folders/{path}", "f", null);
            call("GET /api/folders/{path}", "f?format=summary", null);
            String trashed = call("DELETE /api/folders/{path}", "f", null).header("Partwise-Trash");
            call("GET /api/trash", "", null);
            call("POST /api/trash/{id}/restore", trashed, null);
            call("DELETE /api/trash/{id}", http.delete("/api/folders/f").header("Partwise-Trash"), null);

            // Of another upload, since an upload goes with its last file.
            String fileId = call("POST /api/uploads", "", file).at("/files/0/id");
            Map<String, String> ids =
                    new HashMap<>(Map.of("uploads", upload.at("/id"), "files", fileId, "{path}", "b"));
            ids.put(
                    "users",
                    call("POST /api/users", "", Map.of("name", "n", "password", "p-long-enough"))
                            .at("/id"));
            ids.put("keys", call("POST /api/keys", "", Map.of()).at("/id"));
            new Tus(http).create(1);
            ids.put("unfinished", http.get("/api/unfinished").at("/uploads/0/id"));
            ids.put("tokens", call("POST /api/tokens", "", Map.of()).at("/id"));
            ids.put(
                    "s3-keys",
                    call("POST /api/s3-keys", "", Map.of()).expect(201).at("/id"));
            ids.put(
                    "shares",
                    call(
                                    "POST /api/shares",
                                    "",
                                    Map.of(
                                            "upload_id",
                                            upload.at("/id"),
                                            "recipients",
                                            List.of("a@example.org"),
                                            "notify",
                                            List.of("b@example.org")))
                            .at("/id"));
            ids.put("requests", call("POST /api/requests", "", Map.of()).at("/id"));
            ids.put(
                    "tus",
                    call("POST /api/tus/", "", null, "Upload-Length", "9")
                            .header("Location")
                            .replaceFirst(".*/", ""));
            String pond =
                    call("POST /api/filepond", "", null, "Upload-Length", "9").text();

            call("PATCH /api/filepond", "?patch=" + pond, "x", "Upload-Offset", "0");
            call("HEAD /api/filepond", "?patch=" + pond, null);
            call("DELETE /api/filepond", "", pond);
            callLinks(fileId, file);
            await().until(() -> http.get("/api/deliveries?limit=1000").each("deliveries", "listener").stream()
                            .distinct()
                            .count()
                    == 1);
            ids.put(
                    "deliveries",
                    http.get("/api/deliveries").each("deliveries", "id").stream()
                            .reduce((newer, older) -> older)
                            .orElseThrow());
            call("PATCH /api/tus/{id}", ids.get("tus"), "x", "Upload-Offset", "0", "Content-Type", Tus.BYTES);
            Http admin = http;
            http = server.http().basic("n", "p-long-enough");
            call("PATCH /api/account", "", Map.of("current_password", "p-long-enough", "password", "q-long-enough"));
            http = admin;
            callSpacesAndActivity(server);
            callRecipients();

            // Deletes come last, and that of the upload last of all.
            operations(api).stream()
                    .filter(operation -> !called.contains(operation))
                    .sorted(Comparator.comparing((String operation) -> operation.startsWith("DELETE"))
                            .thenComparing(operation -> operation.contains("uploads")))
                    .toList()
                    .forEach(operation ->
                            call(operation, ids.getOrDefault(operation.split("/", -1)[2], ""), null));

            assertThat(called).containsExactlyInAnyOrderElementsOf(operations(api));

            await().untilAsserted(() -> assertThat(Files.readAllLines(journal))
                    .map(line -> Json.parse(line).get("type").asString())
                    .containsAll(EVENTS));
        }
        for (String event : Files.readAllLines(journal)) {
            // A webhook has the id in a header.
            assertFits(
                    ((ObjectNode) Json.parse(event)).without("id"),
                    api.at("/webhooks/event/post/requestBody/content/application~1json/schema"),
                    event);
        }
    }

    private void callLinks(String fileId, Map<String, String> file) {
        UnaryOperator<String> token = url -> url.replaceFirst(".*/", "");
        call(
                "POST /r/{token}",
                token.apply(
                        call("POST /api/requests", "", Map.of("keep_for", 60)).at("/url")),
                file);
        call(
                "GET /s/{token}/download",
                token.apply(call("POST /api/shares", "", Map.of("file_ids", List.of(fileId)))
                        .at("/url")),
                null);
        call(
                "GET /d/{token}",
                token.apply(call("POST /api/files/{id}/url", fileId, Map.of("public", true))
                        .at("/url")),
                null);
    }

    private void callRecipients() {
        String link = call(
                        "POST /api/requests",
                        "",
                        Map.of(
                                "due_at",
                                "2020-01-01T00:00:00Z",
                                "questions",
                                List.of(Map.of(
                                        "name",
                                        "passport",
                                        "type",
                                        "file",
                                        "required",
                                        true,
                                        "allow_types",
                                        List.of("text/*")))))
                .at("/id");
        Reply added = call(
                "POST /api/requests/{id}/recipients",
                link,
                Map.of("recipients", List.of(Map.of("name", "Ada", "email", "ada@example.org")), "send", true));
        String ada = link + "/recipients/" + added.at("/recipients/0/id");
        String upload = http.post(
                        added.at("/recipients/0/url"),
                        new Form().part("form-data; name=passport; filename=a.txt", "a".getBytes(UTF_8)))
                .expect(201)
                .at("/id");
        call("GET /api/uploads/{id}", upload, null);
        call(
                "POST /api/requests/{id}/recipients/{recipient}/return",
                ada,
                Map.of("document", "passport", "reason", "Blurred"));
        call("POST /api/requests/{id}/remind", link, Map.of());
        call("GET /api/requests/{id}/recipients", link, null);
        call("GET /api/requests/{id}/recipients/{recipient}", ada, null);
        call("PATCH /api/requests/{id}/recipients/{recipient}", ada, Map.of("name", "Ada L."));
        call("DELETE /api/requests/{id}/recipients/{recipient}", ada, null);
    }

    /** Replies differ by role and by what has happened, so these get a space with some history. */
    private void callSpacesAndActivity(TestServer server) {
        Http admin = http;
        call("POST /api/users", "", Map.of("name", "invited", "invite", true, "email", "i@example.org"))
                .expect(201);
        Team team = Team.on(server, "1MB");
        Team.Member viewer = team.add("viewer");
        String members = team.id() + "/members/";
        call("GET /api/spaces", "", null).expect(200);
        call("PATCH /api/spaces/{id}", team.id(), Map.of("quota", "2MB")).expect(200);

        http = team.manager();
        call(
                "DELETE /api/spaces/{id}",
                call("POST /api/spaces", "", Map.of("name", "Empty")).at("/id"),
                null);
        call("POST /api/tokens", "", Map.of("space", team.id(), "expires_in", "1d"))
                .expect(201);
        call("POST /api/s3-keys", "", Map.of("space", team.id(), "scope", "read", "expires_in", "1d"))
                .expect(201);
        String file = call("PUT /files/{path}", "a?_share=1d", "a").at("/files/0/id");
        call("POST /api/keys", "", Map.of()).expect(201);
        call("POST /api/requests", "", Map.of()).expect(201);
        call("PATCH /api/files/{id}", file, Map.of("path", "b")).expect(200);
        team.boundToken(viewer, "read").get("/files/b").expect(200);
        assertThat(call(
                                "GET /api/spaces/{id}/members/{user}",
                                members + team.maker().name(),
                                null)
                        .json()
                        .get("grants"))
                .hasSize(3);

        http = viewer.http();
        call("GET /api/spaces/{id}", team.id(), null);
        call("GET /api/spaces/{id}/members", team.id(), null);
        call("GET /api/shares", "?limit=1", null).expect(200);
        call("GET /api/requests", "?limit=1", null).expect(200);
        call("GET /api/tokens", "", null).expect(200);
        call("GET /api/s3-keys", "", null).expect(200);

        http = team.manager();
        call("PUT /api/spaces/{id}/members/{user}", members + viewer.name(), Map.of("role", "editor"));
        call("DELETE /api/spaces/{id}/members/{user}", members + viewer.name(), null);
        call("GET /api/activity", "", null).expect(200);
        call("GET /api/activity", "?format=csv", null).expect(200);
        call("PATCH /api/files/{id}", file, Map.of("path", "b", "space", "personal"))
                .expect(200);

        server.http().basic("nobody", "wrong").get("/api/files").expect(401);
        http = admin;
        call("GET /api/audit", "", null).expect(200);
    }

    @Test
    void thePageShowsEveryOperation() {
        Http stranger = Guarded.server().http();
        try (Tab tab = Tab.of(stranger).open("/api/docs")) {
            tab.page().click("summary");

            assertThat(tab.inspect("api").page().locator("summary code").allTextContents())
                    .containsExactlyInAnyOrderElementsOf(operations(description(stranger)));
        }
    }

    @Test
    void everyListRefusesAnUnknownParameterAndKnowsThoseDescribed() {
        Http admin = Guarded.admin();
        List<String> lists = new ArrayList<>();
        description(admin).get("paths").forEachEntry((path, item) -> {
            List<String> names = item.at("/get/parameters")
                    .valueStream()
                    .map(parameter -> parameter.get("name").asString())
                    .toList();
            if (names.contains("limit")) {
                lists.add(path);
                String address = path.replaceAll("\\{\\w+}", "none");
                assertThat(admin.get(address + "?fields.user=1").problem(400, "invalid_request"))
                        .contains("no parameter \"fields.user\"")
                        .contains(names);
                assertThat(admin.get(address + "?_=1&_=2&limit=1").status())
                        .as(path)
                        .isIn(200, 404);
            }
        });
        assertThat(lists).hasSizeGreaterThanOrEqualTo(18);
    }
}
