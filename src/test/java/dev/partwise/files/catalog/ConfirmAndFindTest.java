package dev.partwise.files.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class ConfirmAndFindTest {
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();

    private static Reply patch(Http http, String id, String json) {
        return http.send("PATCH", "/api/uploads/" + id, json.getBytes(UTF_8), "Content-Type", "application/json");
    }

    private List<String> find(String query) {
        return owner.get("/api/uploads?" + query).expect(200).each("uploads", "id");
    }

    @Test
    void fieldsAreMergedByNameAndFoundByTheirNewValues() {
        Reply upload = owner.upload(new Form()
                .field("a", "1")
                .field("b", "2")
                .field("c", "3")
                .field("_expires", "1h")
                .file("f", "f"));
        String id = upload.at("/id");
        Reply changed = patch(owner, id, "{\"fields\": {\"a\": null, \"b\": 5, \"d\": [\"x\", \"y\"]}}")
                .expect(200);
        assertThat(changed.json().get("fields")).hasToString("{\"b\":[\"5\"],\"c\":[\"3\"],\"d\":[\"x\",\"y\"]}");
        assertThat(changed.at("/expires_at")).isEqualTo(upload.at("/expires_at"));
        assertThat(owner.get("/api/uploads/" + id).text()).isEqualTo(changed.text());
        assertThat(find("field.b=5&field.c=3&field.d=y")).containsExactly(id);
        assertThat(find("field.a=1")).isEmpty();
        assertThat(find("field.b=2")).isEmpty();
        assertThat(patch(owner, id, "{\"expires_in\": null}")
                        .json()
                        .get("expires_at")
                        .isNull())
                .isTrue();
        assertThat(Instant.parse(patch(owner, id, "{\"expires_in\": \"2d\"}").at("/expires_at")))
                .isAfter(Instant.now().plusSeconds(172_000));
        assertThat(patch(owner, id, "{\"expires_in\": null, \"fields\": []}").problem(400, "invalid_request"))
                .contains("fields");
        assertThat(owner.get("/api/uploads/" + id).json().get("expires_at").isNull())
                .isFalse();
    }

    @Test
    void aFilterIsExactAndPages() {
        Reply link = owner.postJson("/api/requests", Map.of("fields", Map.of("user", "4")));
        String odd = "Ü%_'\0" + "x".repeat(5000);
        List<String> received = IntStream.range(0, 3)
                .mapToObj(i -> stranger.post(link.at("/url"), new Form().file("f", "f"))
                        .at("/id"))
                .toList();
        String own = owner.upload(new Form()
                        .field("user", "4")
                        .field("odd", odd)
                        .field("odd", odd)
                        .file("f", "f"))
                .at("/id");
        owner.upload(new Form().field("user", "42").field("use", "r4").file("f", "f"));
        Guarded.newUser("").upload(new Form().field("user", "4").file("f", "f"));

        assertThat(find("field.user=4")).hasSize(4).startsWith(own);
        assertThat(find("field.odd=" + Http.encode(odd))).containsExactly(own);
        String query = "field.user=4&limit=2&request=" + link.at("/id");
        assertThat(find(query)).containsExactly(received.get(2), received.get(1));
        assertThat(find(query + "&cursor=" + owner.get("/api/uploads?" + query).at("/next")))
                .containsExactly(received.get(0));
        for (String none : List.of(
                "field.user=", "field.User=4", "field.odd=" + Http.encode(odd + "y"), "request=", "request=%00")) {
            assertThat(find(none)).isEmpty();
        }
        assertThat(Guarded.newUser("")
                        .get("/api/uploads?request=" + link.at("/id"))
                        .each("uploads", "id"))
                .isEmpty();
    }

    @Test
    void anUploadIsConfirmedForGoodOrNotAtAll() {
        try (TestServer server = TestServer.start("partwise.sweep-interval=1ms")) {
            Http http = server.http();
            Map<String, Integer> outcomes = new ConcurrentHashMap<>();
            Parallel.run(40, worker -> {
                Reply upload = http.upload(new Form().field("_expires", "1").file("f", "" + worker));
                long at =
                        Instant.parse(upload.at("/expires_at")).toEpochMilli() + (worker == 0 ? -900 : worker * 2 - 60);
                LockSupport.parkUntil(at);
                outcomes.put(
                        upload.at("/id"),
                        patch(http, upload.at("/id"), "{\"expires_in\": null}").status());
            });
            long confirmed =
                    outcomes.values().stream().filter(status -> status == 200).count();
            await().until(() -> server.storedCount() == confirmed);
            assertThat(outcomes.values()).contains(404);
            outcomes.forEach(
                    (id, status) -> http.get("/api/uploads/" + id + "/zip").expect(status));
        }
    }

    @Test
    void aConfirmedUploadCannotBeUndoneByItsSender() {
        String pond = owner.postJson("/api/requests", Map.of()).at("/url") + "/filepond";
        String id = stranger.post(pond, new Form().file("f", "f")).expect(200).text();
        patch(owner, id, "{\"expires_in\": null}").expect(200);
        stranger.send("DELETE", pond, id.getBytes(UTF_8)).problem(403, "forbidden");
        owner.get("/api/uploads/" + id).expect(200);
    }

    private List<String> paths(String query) {
        return owner.get("/api/files?" + query).expect(200).each("files", "path");
    }

    @Test
    void filesAreFoundByTheirUploadsFieldsAndLink() {
        owner.upload(new Form()
                .field("user", "1")
                .field("tag", "x")
                .file("a.txt", "a")
                .file("b.csv", "b"));
        owner.upload(new Form().field("user", "2").field("tag", "x").file("c.txt", "c"));
        Reply link = owner.postJson("/api/requests", Map.of("folder", "in", "fields", Map.of("user", "1")));
        stranger.post(link.at("/url"), new Form().file("d.txt", "d")).expect(201);
        String request = "request=" + link.at("/id");

        assertThat(paths("field.user=1")).containsExactly("in/d.txt", "b.csv", "a.txt");
        assertThat(paths("field.user=1&field.tag=x&glob=*.txt")).containsExactly("a.txt");
        assertThat(paths(request)).containsExactly("in/d.txt");
        assertThat(paths(request + "&field.user=1&folder=in")).containsExactly("in/d.txt");
        assertThat(paths("field.user=1&cursor="
                        + owner.get("/api/files?field.user=1&limit=2").at("/next")))
                .containsExactly("a.txt");
        for (String none : List.of(
                "field.user=nobody",
                "field.user=",
                "field.user=1&field.user=2",
                "request=",
                "request=%00",
                request + "&field.tag=x")) {
            assertThat(paths(none)).as(none).isEmpty();
        }
        Http other = Guarded.newUser("");
        for (String query : List.of(request, "field.user=1")) {
            assertThat(other.get("/api/files?" + query).each("files", "id")).isEmpty();
        }
    }

    @Test
    void aFolderFilterTakesThatFolderAtAnyDepthAndNoOther() {
        Form form = new Form();
        List.of("u/4/a", "u/4/deep/b", "u/42/c", "U/4/d", "x/u/4/e", "u/4.txt", "😀_%/f", "😀ab/g")
                .forEach(path -> form.file(path, path));
        owner.upload(form);

        assertThat(paths("folder=u/4")).containsExactly("u/4/deep/b", "u/4/a").isEqualTo(paths("folder=/u/4/"));
        assertThat(paths("folder=" + Http.encode("😀_%"))).containsExactly("😀_%/f");
        assertThat(paths("folder=none")).isEmpty();
        assertThat(paths("folder=/")).hasSize(8);
        for (String unclear : List.of("folder=", "folder=u/4/..", "folder=u&folder=x")) {
            owner.get("/api/files?" + unclear).problem(400, "invalid_request");
        }
        owner.patchJson("/api/folders/u/4", Map.of("path", "moved")).expect(200);
        assertThat(paths("folder=u/4")).isEmpty();
        assertThat(paths("folder=moved")).hasSize(2);
    }
}
