package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Drive;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SharedFolderTest {
    private final Drive drive = Drive.fresh();
    private final Http http = drive.http();
    private final Http stranger = new Http(http.base());

    private Reply fetch(String address) {
        return stranger.get(stranger.get(address + "/download").expect(303).header("Location"));
    }

    @Test
    void aLinkToFilesGivesThoseAloneWhereverTheyMove() throws IOException {
        String a = drive.put("private/job/a", "a");
        String b = drive.put("private/job/in/b", "b");
        String other = drive.put("private/job/c", "c");
        Reply share =
                http.postJson("/api/shares", Map.of("file_ids", List.of(b, a))).expect(201);
        String url = share.at("/url");
        assertThat(share.at("/file_ids/0") + share.at("/title")).isEqualTo(b + "b and 1 more");

        assertThat(stranger.get(url).text()).contains("2 files for you").doesNotContain("private");
        assertThat(Drive.unzip(fetch(url))).isEqualTo(Map.of("a", "a", "in/b", "b"));
        stranger.get(url + "/files/" + other + "/download").expect(404);
        drive.move(a, "elsewhere", false).expect(200);
        drive.delete("private/job/in/b").expect(204);
        assertThat(fetch(url).text()).isEqualTo("a");
        drive.delete("elsewhere").expect(204);
        stranger.get(url).expect(410);
    }

    @Test
    void aLinkToAFolderFollowsItAndGivesNothingOutsideOrOlder() throws IOException {
        String old = drive.put("private/trip/a", "old");
        String outside = drive.put("private/trip2/x", "x");
        Reply share =
                http.postJson("/api/shares", Map.of("folder", "private/trip")).expect(201);
        String url = share.at("/url");
        String id = drive.put("private/trip/a", "new");
        drive.put("private/trip/in/b", "b");

        assertThat(Drive.unzip(fetch(url))).isEqualTo(Map.of("a", "new", "in/b", "b"));
        assertThat(stranger.get(url).text()).doesNotContain("private");
        stranger.get(url + "/files/" + old + "/download").expect(404);
        stranger.get(url + "/files/" + outside + "/download").expect(404);
        stranger.get(url + "?path=../trip2").expect(400);
        drive.moveFolder("private/trip", "2026/tour", false).expect(200);
        drive.put("private/trip/later", "not shared");
        assertThat(http.get("/api/shares/" + share.at("/id")).at("/folder")).isEqualTo("2026/tour");
        assertThat(fetch(url + "/files/" + id).text()).isEqualTo("new");

        http.delete("/api/folders/2026").expect(204);
        drive.put("2026/tour/again", "not shared");
        stranger.get(url).expect(410);
    }

    @Test
    void aLinkSharesOneThingThatExists() {
        String id = drive.put("f/a", "a");
        for (Map<String, ?> wrong : List.<Map<String, ?>>of(
                Map.of(),
                Map.of("folder", ""),
                Map.of("folder", "/"),
                Map.of("file_ids", List.of()),
                Map.of("folder", "f", "file_ids", List.of(id)))) {
            http.postJson("/api/shares", wrong).problem(400, "invalid_request");
        }
        assertThat(http.postJson("/api/shares", Map.of("file_ids", List.of("no\0ne", id)))
                        .problem(404, "not_found"))
                .contains("no?ne");
        http.postJson("/api/shares", Map.of("folder", "f/a")).problem(404, "not_found");
    }

    @Test
    void thePageOpensFoldersAndGivesEachFile() throws IOException {
        drive.put("Trip <b>/Day 1+2 & 100%/notes.txt", "notes");
        drive.put("Trip <b>/Day 1+2 & 100%/Evening/menu.txt", "menu");
        try (Tab tab = Tab.of(stranger)
                .open(http.postJson("/api/shares", Map.of("folder", "Trip <b>")).at("/url"))) {
            assertThat(tab.page().textContent("h1")).isEqualTo("Trip <b>");
            tab.page().getByText("Day 1+2 & 100%").click();
            tab.page().waitForSelector("text=Evening");
            tab.inspect("share-folder");
            assertThat(Files.readString(tab.page()
                            .waitForDownload(() -> tab.press("Download notes.txt"))
                            .path()))
                    .isEqualTo("notes");
        }
    }
}
