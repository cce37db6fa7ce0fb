package dev.partwise.files.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.files.search.NameIndex;
import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class MoveTest {
    private final Drive drive = Drive.fresh();
    private final Http http = drive.http();
    private final Http stranger = new Http(http.base());

    private String shareUploadOf(String id) {
        return http.postJson(
                        "/api/shares",
                        Map.of("upload_id", http.get("/api/files/" + id).at("/upload_id")))
                .at("/url");
    }

    private String download(String share) {
        return stranger.get(stranger.get(share + "/download").expect(303).header("Location"))
                .expect(200)
                .text();
    }

    @Test
    void aMovedFileKeepsItsIdVersionsSharesAndAddressesAndIsFoundByItsNewName() {
        String old = drive.put("drafts/zebra.txt", "1");
        String id = drive.put("drafts/zebra.txt", "2");
        String share = shareUploadOf(id);
        String signed = http.postJson("/api/files/" + id + "/url", Map.of()).at("/url");
        Guarded.server().bean(NameIndex.class).indexNewFiles();

        Reply moved = drive.move(id, "final/2026/okapi.txt", false).expect(200);
        assertThat(moved.at("/id") + moved.at("/path") + moved.at("/filename"))
                .isEqualTo(id + "final/2026/okapi.txtokapi.txt");
        assertThat(drive.names("")).containsExactly("drafts/", "final/");
        assertThat(drive.versions(id)).containsExactly(id, old);
        assertThat(http.get("/api/files?q=okapi").each("files", "id")).containsExactly(id, old);
        assertThat(http.get("/api/files?q=zebra").each("files", "id")).isEmpty();
        http.get("/files/drafts/zebra.txt").expect(404);
        assertThat(List.of(
                        drive.text("final/2026/okapi.txt"),
                        download(share),
                        stranger.get(signed).text()))
                .containsOnly("2");

        http.with("If-Match", '"' + Bytes.sha256("1".getBytes(UTF_8)) + '"')
                .patchJson("/api/files/" + old, Map.of("path", "stale"))
                .expect(412);
        drive.move(old, "restored.txt", false).expect(200);
        assertThat(drive.versions(id)).containsExactly(id);
        assertThat(drive.text("restored.txt")).isEqualTo("1");
    }

    @Test
    void aTakenPathIsRefusedUnlessItMayBeOverwritten() {
        String id = drive.put("a", "older");
        drive.put("b", "newer");
        drive.put("b", "newest");
        drive.put("f/x", "x");
        Reply before = http.get("/files/b");
        assertThat(drive.move(id, "b", false).problem(409, "invalid_request")).contains("overwrite");
        drive.move(id, "f", true).expect(200);
        drive.move(id, "b/c", true).expect(200);
        drive.moveFolder("f", "b", false).expect(409);
        assertThat(List.of(drive.text("f/x"), drive.text("b"))).containsExactly("x", "newest");
        drive.move(id, "a", false).expect(200);
        for (String wrong : List.of("", "/", "f/", "../a", "x\ty", "n".repeat(1001))) {
            drive.move(id, wrong, true).problem(400, "invalid_request");
        }

        drive.move(id, "b", true).expect(200);
        assertThat(http.get("/files/b", "If-Modified-Since", before.header("Last-Modified"))
                        .text())
                .isEqualTo("older");
        assertThat(drive.versions(id)).containsExactly(id);
        assertThat(drive.used()).isEqualTo(6);
    }

    @Test
    void anOverwrittenFileThatIsSharedStays() {
        String early = drive.put("early", "early");
        String shared = drive.put("doc.txt", "shared");
        String share = shareUploadOf(shared);
        String late = drive.put("late", "late");

        drive.move(late, "doc.txt", true).expect(200);
        assertThat(drive.versions(late)).containsExactly(late, shared);
        drive.move(early, "doc.txt", true).expect(200);
        assertThat(drive.names("")).containsExactly("doc.txt", "doc (2).txt");
        assertThat(List.of(drive.text("doc.txt"), drive.text("doc (2).txt"), download(share)))
                .containsExactly("early", "shared", "shared");
    }

    @Test
    void aFolderTakesItsTreeAndNoNeighbour() {
        for (String path : List.of("trip/a", "trip/a", "trip/in/b", "trip%/c", "trip2/d", "Trip/e")) {
            drive.put(path, path);
        }
        drive.receive("trip/a", "theirs");
        http.send("PUT", "/api/folders/trip/empty", null).expect(201);
        drive.moveFolder("trip", "trip/in/deeper", false).problem(400, "invalid_request");
        drive.moveFolder("trip/in", "trip", true).problem(400, "invalid_request");
        drive.moveFolder("", "top", false).problem(400, "invalid_request");
        drive.moveFolder("trip", "/", true).problem(400, "invalid_request");
        drive.moveFolder("trip", "trip2", false).expect(409);
        assertThat(drive.names("trip/in")).containsExactly("b");

        assertThat(drive.moveFolder("trip", "old/tour", false).expect(200).at("/path"))
                .isEqualTo("old/tour");
        assertThat(http.get("/api/files").each("files", "path"))
                .containsExactly(
                        "old/tour/a (2)", "Trip/e", "trip2/d", "trip%/c", "old/tour/in/b", "old/tour/a", "old/tour/a");
        assertThat(drive.names("old/tour")).containsExactly("empty/", "in/", "a", "a (2)");
        drive.moveFolder("old/tour/in", "trip2", true).expect(200);
        assertThat(drive.names("trip2")).containsExactly("b");
    }

    @Test
    void aMoveThatFailsHalfwayMovesNothing() {
        drive.put("t/a", "a");
        drive.put("t/" + ("n".repeat(900) + "/").repeat(3) + "n".repeat(900), "long");
        drive.moveFolder("t", "new/" + "m".repeat(900), false).problem(400, "invalid_request");
        assertThat(drive.names("")).containsExactly("t/");
        assertThat(drive.text("t/a")).isEqualTo("a");
    }

    @Test
    void ofTwoMovesIntoEachOtherOneWins() throws Exception {
        for (int round = 0; round < 10; round++) {
            List<String> names = List.of("a" + round, "b" + round);
            names.forEach(name -> drive.put(name + "/x", name));
            Parallel.run(
                    2,
                    i -> drive.moveFolder(names.get(i), names.get(1 - i) + "/in", false)
                            .status());
        }
        assertThat(http.get("/api/folders/?format=summary").at("/files")).isEqualTo("20");
    }

    @Test
    void anUploadsZipIsAnotherAfterARename() {
        Reply upload = http.upload(new Form().file("a", "a").file("b", "b"));
        String zip = "/api/uploads/" + upload.at("/id") + "/zip";
        String etag = http.get(zip).header("ETag");
        drive.move(upload.at("/files/0/id"), "c", false).expect(200);
        http.get(zip, "If-None-Match", etag).expect(200);
    }

    @Test
    void onlyListenersThatNameMovesHearOfThemAndGatesSeeTheNewType() throws IOException {
        Path all = TestServer.newFolder().resolve("all");
        Path named = all.resolveSibling("named");
        try (TestServer server = TestServer.start(
                "partwise.hooks.listeners[0].journal=" + all,
                "partwise.hooks.listeners[1].journal=" + named,
                "partwise.hooks.listeners[1].events=file.moved,folder.moved",
                "partwise.hooks.gates[0].deny-types=application/x-sh")) {
            Drive local = new Drive(server.http());
            String id = local.put("f/a.tmp", "a,b\n1,2\n");
            local.move(id, "f/a.sh", false).problem(415, "type_not_allowed");
            assertThat(local.move(id, "f/a.csv", false).at("/content_type")).isEqualTo("text/csv");
            local.moveFolder("f", "g", false).expect(200);
            local.delete("g/a.csv").expect(204);

            await().ignoreExceptions().untilAsserted(() -> {
                assertThat(Files.readAllLines(all))
                        .map(line -> Json.parse(line).get("type").asString())
                        .containsExactly("upload.completed", "file.deleted", "upload.deleted");
                assertThat(Files.readAllLines(named))
                        .map(Json::parse)
                        .map(event -> event.get("type").asString() + " "
                                + event.at("/data/previous_path").asString() + " "
                                + event.at("/data/path").asString())
                        .containsExactly("file.moved f/a.tmp f/a.csv", "folder.moved f g");
            });
        }
    }
}
