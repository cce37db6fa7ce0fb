package dev.partwise.files.activity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class ActivityTest {
    private final Team team = Team.fresh();
    private final Http manager = team.manager();
    private final Drive drive = team.maker().drive();
    private final Http stranger = team.server().http();

    /** Each as its type and path, oldest first. */
    private List<String> records(String query) {
        List<String> all = new ArrayList<>();
        manager.get("/api/activity?" + query)
                .expect(200)
                .json()
                .get("activity")
                .forEach(one -> all.add(
                        0, (one.get("type").asString() + " " + one.get("path").asString("")).strip()));
        return all;
    }

    @Test
    void eachChangeNamesWhoMadeIt() {
        Team.Member editor = team.add("editor");
        Http token = team.boundToken(editor, "all");
        String file = token.store("a.txt", "a");
        token.patchJson(file, Map.of("path", "b.txt")).expect(200);
        drive.undo(token.delete(file)).expect(200);
        token.patchJson(file, Map.of("path", "")).expect(400);
        stranger.post(
                manager.postJson("/api/requests", Map.of("title", "Tax", "folder", "/"))
                        .at("/url"),
                new Form().file("c.txt", "c"));

        assertThat(records(""))
                .containsExactly(
                        "space.created",
                        "member.added",
                        "upload.completed a.txt",
                        "file.moved b.txt",
                        "file.deleted b.txt",
                        "file.restored b.txt",
                        "request.created",
                        "upload.completed c.txt");
        assertThat(records("actor=" + editor.name())).hasSize(3);
        Reply moved = manager.get("/api/activity?type=file.moved");
        assertThat(Stream.of("actor/type", "actor/name", "actor/token", "previous_path")
                        .map(member -> moved.at("/activity/0/" + member)))
                .containsExactly("account", editor.name(), "app", "a.txt");
        Reply latest = manager.get("/api/activity?limit=1");
        assertThat(latest.at("/activity/0/actor/type") + " " + latest.at("/activity/0/actor/name"))
                .isEqualTo("link Tax");
        assertThat(records("limit=1&cursor=" + latest.at("/next"))).containsExactly("request.created");
        assertThat(records("before=2020-01-01")).isEmpty();
        assertThat(records("after=2020-01-01")).hasSize(8);
        assertThat(team.maker().home().get("/api/activity").each("activity", "type"))
                .isEmpty();
        manager.get("/api/activity?type=file.downloded").problem(400, "invalid_request");
    }

    @Test
    void aRangedDownloadCountsOnceAndThumbnailsAndSignedUrlsDoNot() throws IOException {
        String file = manager.store("a.png", Pictures.halves("png", 40, 40));
        Http viewer = team.add("viewer").http();

        viewer.get(file + "/thumbnail").expect(200);
        viewer.send("HEAD", file + "/content", null).expect(200);
        stranger.get(manager.postJson(file + "/url", Map.of()).at("/url")).expect(200);
        assertThat(records("type=file.downloaded")).isEmpty();
        for (String range : List.of("1-9", "10-19", "0-0")) {
            viewer.get(file + "/content", "Range", "bytes=" + range).expect(206);
            viewer.get("/files/a.png", "Range", "bytes=" + range).expect(206);
            assertThat(records("type=file.downloaded")).containsExactly("file.downloaded a.png");
        }

        for (String target :
                List.of(file + "/content", "/dav/a.png", file + "?include=base64", "/api/folders/?format=zip")) {
            manager.get(target).expect(200);
        }
        assertThat(records("type=file.downloaded")).hasSize(5);
    }

    @Test
    void readingAFilePageByPageCountsOnceAndKeepsItsPlaceInTime() {
        String file = manager.store("a.txt", "1\n2\n");
        manager.get(file + "/lines?limit=1").expect(200);
        manager.get(file + "/lines?offset=1").expect(200);
        try (TestClock.Jump jump = team.server().later(Duration.ofMillis(5))) {
            manager.delete(file).expect(204);
        }

        assertThat(records("limit=3"))
                .containsExactly("upload.completed a.txt", "file.downloaded a.txt", "file.deleted a.txt");
    }

    @Test
    void aShareRecordsEachCountedDownloadAndNoSecret() {
        drive.put("in/a.txt", "aaaa");
        Reply share = manager.postJson("/api/shares", Map.of("folder", "in", "password", "open sesame"));
        String ticket = stranger.basic("", "open sesame")
                .get(share.at("/url") + "/download")
                .header("Location");
        stranger.get(ticket).expect(200);
        stranger.get(ticket, "Range", "bytes=1-");
        String secret = manager.postJson("/api/keys", Map.of()).at("/secret");

        assertThat(records("link=" + share.at("/id"))).containsExactly("share.created in", "file.downloaded in/a.txt");
        assertThat(manager.get("/api/activity").text())
                .doesNotContain("sesame", secret, share.at("/url").replaceAll(".*/", ""), ticket.replaceAll(".*/", ""));
    }

    @Test
    void aFilesHistoryHasItsSavesAndTheFoldersThatTookItAlong() {
        Dav dav = new Dav(manager);
        dav.folder("d");
        dav.put("d/a.txt", "1");
        dav.put("d/a.txt", "2");
        drive.put("d/other.txt", "x");
        drive.undo(manager.delete("/api/folders/d")).expect(200);

        assertThat(records("file=" + drive.page("d").at("/files/0/id")))
                .containsExactly(
                        "upload.completed d/a.txt",
                        "upload.completed d/a.txt",
                        "folder.deleted d",
                        "folder.restored d");
    }

    @ParameterizedTest
    @ValueSource(strings = {"permanent", "trash", "upload", "expiry"})
    void erasingTakesNamesAndAnswersOutOfTheRecord(String way) {
        String link = manager.postJson("/api/requests", Map.of("folder", "{field.name}"))
                .at("/url");
        String upload = "/api/uploads/"
                + stranger.post(link, new Form().field("name", "Zebra").file("diagnosis.txt", "x"))
                        .at("/id");
        String file = manager.get(upload).at("/files/0/id");
        drive.move(file, "Zebra/diagnosis-2.txt", false).expect(200);
        String share = manager.postJson("/api/shares", Map.of("file_ids", List.of(file)))
                .at("/url");
        stranger.get(stranger.get(share + "/download").header("Location")).expect(200);
        assertThat(manager.get("/api/activity").text()).contains("Zebra", "diagnosis");
        manager.get("/api/files/" + file + "/content").expect(200);

        switch (way) {
            case "permanent" -> manager.erase("/api/files/" + file).expect(204);
            case "upload" -> manager.erase(upload).expect(204);
            case "trash" -> {
                drive.moveFolder("Zebra", "Zebra 2", false).expect(200);
                manager.delete("/api/folders/Zebra%202").expect(204);
                manager.delete("/api/trash").expect(204);
            }
            default -> {
                manager.patchJson(upload, Map.of("expires_in", "1m")).expect(200);
                try (TestClock.Jump jump = team.server().later(Duration.ofMinutes(2))) {
                    team.server().awaitSweep();
                }
            }
        }

        assertThat(manager.get("/api/activity").text())
                .containsPattern("erased|expired")
                .doesNotContain("Zebra", "diagnosis");
        assertThat(records("file=" + file)).contains("upload.completed", "file.downloaded");
    }

    @Test
    void theSpreadsheetHasEveryRecordAndNoFormula() {
        Form form = new Form();
        IntStream.range(0, 600).forEach(i -> form.file("=cmd" + i, "x"));
        manager.upload(form);

        assertThat(manager.get("/api/activity?format=csv&type=upload.completed")
                        .text()
                        .lines()
                        .skip(1))
                .hasSize(600)
                .allMatch(line -> line.contains(",'=cmd"));
    }

    @Test
    void recordsAreKeptForAYear() {
        try (TestServer server = TestServer.start()) {
            Http http = server.http();
            new Drive(http).put("d/old", "x");
            new Drive(http).undo(http.delete("/api/folders/d"));
            server.later(Duration.ofDays(364));
            http.store("new", "x");
            assertThat(http.get("/api/activity").each("activity", "path")).hasSize(4);

            server.later(Duration.ofDays(2));
            server.awaitSweep();

            assertThat(http.get("/api/activity").each("activity", "path")).containsExactly("new");
            assertThat(server.bean(Database.class)
                            .sql("select (select count(*) from activity) + (select count(*) from activity_files)")
                            .query(Long.class)
                            .single())
                    .isOne();
        }
    }

    @Test
    void erasingAFolderLeavesNoNameOfWhatWasSavedCopiedMovedOrRestoredInIt() {
        Dav dav = new Dav(manager);
        dav.folder("zebra");
        dav.put("zebra/zebra-1", "1");
        dav.put("zebra/zebra-1", "2");
        String draft = drive.put("zebra/in/zebra-2", "3");
        drive.put("zebra/in/zebra-2", "4");
        manager.send("POST", "/api/files/" + draft + "/restore", null).expect(200);
        dav.transfer("COPY", "zebra/in", "zebra/zebra-copy").expect(201);
        dav.transfer("MOVE", "zebra/zebra-1", "zebra/in/zebra-2").expect(204);
        manager.postJson("/api/shares", Map.of("folder", "zebra/in")).expect(201);
        Reply upload = manager.upload(new Form().file("zebra/zebra-3", "5").file("zebra/zebra-4", "6"));
        manager.postJson("/api/shares", Map.of("upload_id", upload.at("/id"))).expect(201);
        manager.patchJson("/api/uploads/" + upload.at("/id"), Map.of("fields", Map.of("zebra", "zebra")))
                .expect(200);
        drive.undo(manager.delete("/api/uploads/" + upload.at("/id"))).expect(200);
        drive.undo(manager.delete("/api/folders/zebra/in")).expect(200);
        manager.get("/api/folders/zebra?format=zip").expect(200);

        manager.delete("/api/folders/zebra").expect(204);
        manager.delete("/api/trash").expect(204);
        manager.get("/api/shares").each("shares", "id").forEach(id -> manager.delete("/api/shares/" + id));

        assertThat(manager.get("/api/activity?format=csv").text())
                .contains("folder.erased")
                .doesNotContain("zebra");
    }

    @Test
    void receivedFilesThatGiveWayToAMembersAreRecordedAsMoved() {
        drive.receive("a.txt", "1");
        drive.receive("b.txt", "2");
        manager.upload(new Form().file("a.txt", "3").file("b.txt", "4"));

        assertThat(records("type=file.moved")).containsExactly("file.moved a (2).txt", "file.moved b (2).txt");
        assertThat(manager.get("/api/activity?type=file.moved").each("activity", "previous_path"))
                .containsExactly("b.txt", "a.txt");
    }
}
