package dev.partwise.files.folder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SpaceMoveTest {
    private final Team team = Team.on(Guarded.server(), 10_000);
    private final Http home = team.maker().home();
    private final Drive own = new Drive(home);
    private final Drive shared = team.maker().drive();

    private Reply moveFolder(Http http, String from, String space, String to) {
        return http.patchJson("/api/folders/" + from, Map.of("path", to, "space", space));
    }

    @Test
    void aFolderArrivesWithItsIdsVersionsPropertiesAndBytes() {
        String draft = own.put("tax/2026/a.txt", "draft");
        String file = own.put("tax/2026/a.txt", "final");
        home.send("PUT", "/api/folders/tax/empty", null).expect(201);
        new Dav(home).set("tax/2026/a.txt", "<z:colour>red</z:colour>").expect(207);
        shared.put("other.txt", "x");

        moveFolder(home, "tax", team.id(), "old/tax").expect(200);

        assertThat(own.names("")).isEmpty();
        assertThat(shared.names("old/tax")).containsExactly("2026/", "empty/");
        assertThat(shared.text("old/tax/2026/a.txt")).isEqualTo("final");
        assertThat(shared.versions(file)).containsExactly(file, draft);
        assertThat(new Dav(team.manager()).property("old/tax/2026/a.txt", "z:colour"))
                .isEqualTo("red");
        assertThat(team.manager().get("/api/files?q=tax/2026").each("files", "id"))
                .contains(file);
        assertThat(home.get("/api/files").each("files", "id")).isEmpty();
        assertThat(home.get("/api/uploads").each("uploads", "id")).isEmpty();
        assertThat(home.get(team.url()).at("/used")).isEqualTo("11");
        assertThat(own.used()).isEqualTo(11);

        moveFolder(team.manager(), "old", "personal", "back").expect(200);
        own.put("back/tax/2026/a.txt", "third");
        assertThat(own.versions(file)).hasSize(3);
        assertThat(home.get(team.url()).at("/used")).isEqualTo("1");
    }

    @Test
    void anUploadIsSplitAndBothPartsKeepItsFields() {
        Reply upload =
                home.upload(new Form().field("client", "42").file("stays", "1").file("goes", "22"));

        Reply moved = home.patchJson(
                        "/api/files/" + upload.at("/files/1/id"), Map.of("path", "came", "space", team.id()))
                .expect(200);

        assertThat(team.manager().get("/api/uploads?field.client=42").each("uploads", "id"))
                .containsExactly(moved.at("/upload_id"));
        assertThat(home.get("/api/uploads/" + upload.at("/id")).each("files", "path"))
                .containsExactly("stays");
        home.erase("/api/uploads/" + upload.at("/id")).expect(204);
        assertThat(shared.text("came")).isEqualTo("22");
        assertThat(own.used()).isEqualTo(2);
    }

    @Test
    void theLinksOfTheFirstSpaceLoseTheFilesForGood() {
        Reply link = home.postJson("/api/requests", Map.of("folder", "in"));
        String upload = team.server()
                .http()
                .post(link.at("/url"), new Form().file("a.txt", "a"))
                .at("/id");
        String file = home.get("/api/uploads/" + upload).at("/files/0/id");
        List<String> shares = Stream.of(
                        Map.of("upload_id", upload), Map.of("file_ids", List.of(file)), Map.of("folder", "in"))
                .map(subject -> home.postJson("/api/shares", subject).at("/url"))
                .toList();
        String signed = home.postJson("/api/files/" + file + "/url", Map.of()).at("/url");

        moveFolder(home, "in", team.id(), "in").expect(200);

        team.server().http().get(signed).expect(404);
        assertThat(home.get("/api/requests/" + link.at("/id") + "/csv").text()).doesNotContain("a.txt");
        moveFolder(team.manager(), "in", "personal", "in").expect(200);
        shares.forEach(url -> team.server().http().get(url).expect(410));
    }

    @Test
    void aRefusedMoveChangesNothing() {
        own.put("a/big", "x".repeat(100));
        shared.put("taken/b", "b");
        Team other = Team.fresh();

        moveFolder(home, "a", team.id(), "taken").expect(409);
        moveFolder(home, "a", other.id(), "a").expect(404);
        other.setRole(other.maker().home(), team.maker().name(), "viewer");
        moveFolder(home, "a", other.id(), "a").expect(403);
        Guarded.admin().patchJson(team.url(), Map.of("quota", 50)).expect(200);
        moveFolder(home, "a", team.id(), "a").problem(413, "quota_exceeded");

        assertThat(own.names("a")).containsExactly("big");
        assertThat(shared.names("")).containsExactly("taken/");
        assertThat(own.used()).isEqualTo(100);
    }

    @Test
    void whatWasDeletedBeforeStaysInTheFirstTrashAndWhatIsReplacedGoesToTheSecond() {
        String draft = own.put("a.txt", "draft");
        String file = own.put("a.txt", "final");
        Reply deletion = home.delete("/api/files/" + draft);
        shared.put("a.txt", "theirs");

        home.patchJson("/api/files/" + file, Map.of("path", "a.txt", "space", team.id(), "overwrite", true))
                .expect(200);

        own.undo(deletion).expect(200);
        assertThat(own.text("a.txt")).isEqualTo("draft");
        assertThat(shared.text("a.txt")).isEqualTo("final");
        assertThat(shared.trash()).containsExactly("file a.txt");
    }

    @Test
    void oppositeMovesAtOnceAllSucceed() {
        for (int i = 0; i < 12; i++) {
            (i % 2 == 0 ? own : shared).put("d" + i + "/a", "x");
        }

        Parallel.run(
                12,
                i -> moveFolder(
                                i % 2 == 0 ? home : team.manager(),
                                "d" + i,
                                i % 2 == 0 ? team.id() : "personal",
                                "d" + i)
                        .expect(200));

        assertThat(own.names("")).containsExactly("d1/", "d3/", "d5/", "d7/", "d9/", "d11/");
        assertThat(own.used()).isEqualTo(12);
    }

    @Test
    void anUploadExpiresOnTimeInBothSpacesThatItIsSplitBetween() {
        Reply upload = home.upload(
                new Form().field("_expires", "1m").file("stays", "1").file("goes", "22"));
        String moved = home.patchJson(
                        "/api/files/" + upload.at("/files/1/id"), Map.of("path", "came", "space", team.id()))
                .at("/upload_id");
        assertThat(home.get("/api/uploads/" + moved).at("/expires_at")).isEqualTo(upload.at("/expires_at"));

        try (TestClock.Jump jump = team.server().later(Duration.ofMinutes(1))) {
            team.server().awaitSweep();
        }

        assertThat(home.get(team.url()).at("/used")).isEqualTo("0");
        assertThat(own.used()).isZero();
        for (Drive drive : List.of(own, shared)) {
            assertThat(drive.names("")).isEmpty();
            assertThat(drive.http().get("/api/activity").text())
                    .contains("upload.expired")
                    .doesNotContain("stays", "goes", "came");
        }
    }

    @Test
    void theRecordOfEachSpaceNamesNoPathOfTheOther() {
        String file = shared.put("office/a.txt", "a");
        team.manager().get("/files/office/a.txt").expect(200);
        moveFolder(team.manager(), "office", "personal", "divorce").expect(200);

        for (String query : List.of("", "?file=" + file)) {
            assertThat(team.manager().get("/api/activity" + query).text())
                    .contains("file.downloaded")
                    .doesNotContain("divorce");
            assertThat(home.get("/api/activity" + query).text()).doesNotContain("office");
        }

        home.erase("/api/folders/divorce").expect(204);
        assertThat(team.manager().get("/api/activity").text()).doesNotContain("office", "a.txt");
    }
}
