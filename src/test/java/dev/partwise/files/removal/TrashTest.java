package dev.partwise.files.removal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class TrashTest {
    private final Drive drive = new Drive(Guarded.newUser(1000));
    private final Http http = drive.http();
    private final Http stranger = new Http(http.base());
    private final Dav dav = new Dav(http);

    private String share(String what, Object value) {
        return http.postJson("/api/shares", Map.of(what, value)).expect(201).at("/url");
    }

    @Test
    void aFolderIsOneItemAndComesBackWithItsIdsAndVersions() {
        String old = drive.put("a/b/c/x", "1");
        String id = drive.put("a/b/c/x", "22");
        Reply deleted = http.delete("/api/folders/a/b").expect(204);

        Reply items = http.get("/api/trash");
        assertThat(drive.trash()).containsExactly("folder a/b");
        assertThat(items.at("/items/0/size")).isEqualTo("3");
        assertThat(Duration.between(
                        Instant.parse(items.at("/items/0/deleted_at")), Instant.parse(items.at("/items/0/purge_at"))))
                .hasDays(30);
        assertThat(drive.used()).isZero();
        Drive.fresh().undo(deleted).expect(404);

        http.delete("/api/folders/a?permanent=true").expect(204);
        assertThat(drive.undo(deleted).expect(200).at("/path")).isEqualTo("a/b");
        assertThat(drive.versions(id)).containsExactly(id, old);
        assertThat(http.get("/api/files?q=b/c").each("files", "path")).containsExactly("a/b/c/x", "a/b/c/x");
        assertThat(drive.used()).isEqualTo(3);
        assertThat(drive.trash()).isEmpty();
        drive.undo(deleted).expect(404);
    }

    @Test
    void aRestoreNeedsRoomAndGetsANumberIfItsNameIsTaken() {
        drive.put("a.txt", "x".repeat(600));
        Reply deleted = drive.delete("a.txt");
        drive.put("a.txt", "new");
        String large = drive.put("b", "y".repeat(398));

        drive.undo(deleted).problem(413, "quota_exceeded");
        http.delete("/api/files/" + large + "?permanent=1").problem(400, "invalid_request");
        http.delete("/api/files/" + large + "?permanent=true").expect(204);
        assertThat(drive.undo(deleted).at("/path")).isEqualTo("a (2).txt");
        assertThat(drive.text("a.txt")).isEqualTo("new");
    }

    @Test
    void whatIsInTheTrashIsGoneForEveryoneAndARestoreReopensNoShare() {
        String link = http.postJson(
                        "/api/requests", Map.of("folder", "in", "questions", List.of(Map.of("name", "name"))))
                .expect(201)
                .at("/id");
        String upload = stranger.post(
                        http.get("/api/requests/" + link).at("/url"),
                        new Form().field("name", "Zebra").file("cv", "x"))
                .at("/id");
        String id = drive.page("in").at("/files/0/id");
        List<String> shares =
                List.of(share("folder", "in"), share("upload_id", upload), share("file_ids", List.of(id)));
        String signed = http.postJson("/api/files/" + id + "/url", Map.of()).at("/url");

        Reply deleted = http.delete("/api/folders/in");

        shares.forEach(url -> stranger.get(url).expect(410));
        stranger.get(signed).expect(404);
        http.get("/api/uploads/" + upload).expect(404);
        for (String list : List.of(
                "/api/files",
                "/api/files?q=cv",
                "/api/files?field.name=Zebra",
                "/api/uploads",
                "/inbox",
                "/api/requests/" + link + "/csv")) {
            assertThat(http.get(list).expect(200).text()).as(list).doesNotContain(upload, "Zebra");
        }

        drive.undo(deleted).expect(200);
        shares.forEach(url -> stranger.get(url).expect(410));
        stranger.get(signed).expect(200);
        assertThat(http.get("/api/requests/" + link + "/csv").text()).contains("Zebra");
    }

    @ParameterizedTest
    @ValueSource(strings = {"in place", "by a move", "with a backup", "by a copy"})
    void aSaveTrashesTheOldContentAndKeepsItsSender(String way) {
        String id = drive.receive("in/cv.txt", "theirs").get(0);
        String upload = "/api/uploads/" + http.get("/api/files/" + id).at("/upload_id");
        for (String content : List.of("edited", "again")) {
            dav.put(way.equals("in place") ? "in/cv.txt" : "in/new", content);
            if (way.equals("with a backup")) {
                dav.transfer("MOVE", "in/cv.txt", "in/old").expect(201);
            }
            if (!way.equals("in place")) {
                dav.transfer(way.equals("by a copy") ? "COPY" : "MOVE", "in/new", "in/cv.txt");
                dav.send("DELETE", way.equals("by a copy") ? "in/new?permanent=true" : "in/old", "");
            }
        }

        assertThat(drive.names("in")).containsExactly("cv.txt");
        assertThat(drive.trash()).containsExactly("file in/cv.txt", "file in/cv.txt");
        assertThat(drive.undo(http.delete(upload)).at("/path")).isEqualTo("in/cv.txt");
        http.get(upload).expect(200);
        Reply deleted = http.delete("/api/folders/in");
        http.get(upload).expect(404);
        drive.undo(deleted).expect(200);
        http.get(upload).expect(200);

        http.send("POST", "/api/trash/" + http.get("/api/trash").at("/items/1/id") + "/restore", null)
                .expect(200);
        assertThat(http.get("/api/files/" + id).at("/path")).isEqualTo("in/cv (2).txt");
        assertThat(List.of(drive.text("in/cv.txt"), drive.text("in/cv (2).txt")))
                .containsExactly("again", "theirs");
    }

    @Test
    void autosavesNeverPushOutWhatAPersonDeleted() {
        drive.put("first", "1".repeat(400));
        drive.delete("first");
        for (int save = 0; save < 9; save++) {
            dav.put("draft", String.valueOf(save).repeat(250));
        }
        assertThat(drive.trash()).containsExactly("file draft", "file draft", "file first");

        drive.put("second", "2".repeat(700));
        drive.delete("second");
        assertThat(drive.trash()).containsExactly("file second");
    }

    @Test
    void aVersionReturnsToItsFileAndAnUploadWithItsFiles() {
        String old = drive.put("a", "1");
        Reply upload = http.upload(new Form().file("a", "2").file("d/b", "3").field("note", "kept"));
        Reply deleted = http.delete(upload.header("Location"));
        assertThat(drive.trash()).containsExactly("upload a");
        drive.move(old, "moved", false).expect(200);
        http.delete("/api/folders/d?permanent=true").expect(204);

        drive.undo(deleted).expect(200);

        assertThat(http.get(upload.header("Location")).each("files", "path")).containsExactly("moved", "d/b");
        assertThat(drive.versions(old)).containsExactly(upload.at("/files/0/id"), old);
        assertThat(http.get("/api/uploads?field.note=kept").each("uploads", "id"))
                .containsExactly(upload.at("/id"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aShareOfAFolderLeavesOutADraftUntilItIsRestored(boolean expires) throws IOException {
        String draft = drive.put("out/report.txt", "unredacted");
        drive.put("out/other", "other");
        String redacted = http.upload(new Form().field("_expires", "1m").file("out/report.txt", "redacted"))
                .at("/files/0/id");
        String share = share("folder", "out");
        if (!expires) {
            http.delete("/api/files/" + redacted).expect(204);
        }
        try (var later = Guarded.server().later(Duration.ofMinutes(expires ? 1 : 0))) {
            assertThat(drive.text("out/report.txt")).isEqualTo("unredacted");
            assertThat(stranger.get(share).text()).contains("other").doesNotContain("report");
            stranger.get(share + "/files/" + draft + "/download").expect(404);
            assertThat(Drive.unzip(
                            stranger.get(stranger.get(share + "/download").header("Location"))))
                    .containsOnlyKeys("other");
            assertThat(Drive.unzip(http.get("/api/folders/out?format=zip"))).containsKey("report.txt");

            http.send("POST", "/api/files/" + draft + "/restore", null).expect(200);
            assertThat(stranger.get(share).text()).contains("report.txt");
        }
    }

    @Test
    void aDraftThatReturnsWithItsUploadIsStillLeftOut() {
        Reply draft = http.upload(new Form().file("out/report.txt", "unredacted"));
        http.delete("/api/files/" + drive.put("out/report.txt", "redacted")).expect(204);
        String share = share("folder", "out");

        drive.undo(http.delete(draft.header("Location"))).expect(200);

        assertThat(drive.text("out/report.txt")).isEqualTo("unredacted");
        assertThat(stranger.get(share).expect(200).text()).doesNotContain("report");
    }

    @Test
    void theFieldsOfAnErasedUploadDoNotReturnWithAFileThatWasDeletedEarlier() {
        Reply upload = http.upload(
                new Form().field("email", "a@example.org").file("a", "1").file("b", "2"));
        Reply earlier = drive.delete("a");

        http.delete(upload.header("Location") + "?permanent=true").expect(204);

        drive.undo(earlier).expect(404);
        assertThat(drive.trash()).isEmpty();
    }

    @Test
    void restoringAVersionKeepsTheOthersAndNoCacheMissesIt() {
        List<String> ids =
                Stream.of("1", "2", "3").map(content -> drive.put("a", content)).toList();
        String date = http.get("/files/a").header("Last-Modified");

        http.send("POST", "/api/files/" + ids.get(0) + "/restore", null).expect(200);

        assertThat(http.get("/files/a", "If-Modified-Since", date).text()).isEqualTo("1");
        assertThat(drive.versions(ids.get(0))).containsExactly(ids.get(0), ids.get(2), ids.get(1));
    }

    @Test
    void expiryGoesOnInTheTrashAndNothingExpiredEntersIt() {
        http.upload(new Form()
                .field("_expires", "1m")
                .file("brief", "1")
                .file("f/brief", "22")
                .file("expires", "333"));
        drive.put("f/stays", "4444");
        stranger.post(
                        http.postJson("/api/requests", Map.of("folder", "sender", "keep_for", "1m"))
                                .at("/url"),
                        new Form().file("x", "x"))
                .expect(201);
        http.delete("/api/folders/sender").expect(204);
        drive.delete("brief");
        Reply folder = http.delete("/api/folders/f");
        try (var later = Guarded.server().later(Duration.ofMinutes(1))) {
            Guarded.server().awaitSweep();
        }

        assertThat(drive.trash()).containsExactly("folder f");
        assertThat(drive.undo(folder).at("/size")).isEqualTo("4");
        assertThat(drive.used()).isEqualTo(4);
    }
}
