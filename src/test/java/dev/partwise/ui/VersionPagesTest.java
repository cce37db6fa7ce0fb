package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A file's versions and times on the pages. */
class VersionPagesTest {
    private final Http http = TestServer.shared().http();

    private void put(String path, String content, long seconds) {
        assertThat(http.send(
                                "PUT",
                                "/files/" + path,
                                content.getBytes(StandardCharsets.UTF_8),
                                "X-OC-Mtime",
                                "" + seconds)
                        .status())
                .isBetween(200, 201);
    }

    private String shareOf(String folder) {
        return http.postJson("/api/shares", Map.of("folder", folder)).at("/url");
    }

    @Test
    void aFileWithVersionsIsMarkedAndAnOlderOneIsRestored() {
        put("marked/plan.txt", "draft", 1_000_000_000);
        put("marked/plan.txt", "final", 1_100_000_000);
        http.store("marked/single.txt", "x");
        try (Manager files = Manager.in(http, "marked")) {
            for (String view : new String[] {"grid", "list"}) {
                files.follow("Show as a " + view).inspect("marked-" + view);
                assertThat(files.page
                                .locator(".entries li:has(.versioned) .about > a")
                                .allTextContents())
                        .containsExactly("plan.txt");
            }
        }
        try (Manager files = new Manager(Tab.withoutScripts(http).open("/browse?folder=marked"))) {
            files.follow("plan.txt").press("Restore the version of 9 Sep 2001, 01:46 UTC");
            files.tab.awaitText("[role=status]", "This is the current version").awaitText(".lines", "draft");
            assertThat(files.page.locator("#versions li").count()).isEqualTo(2);
            assertThat(files.page.locator("#versions button").count()).isOne();
            assertThat(http.get("/files/marked/plan.txt").text()).isEqualTo("draft");
        }
    }

    @Test
    void aSupersededFileSaysThatSharesLeaveItOutUntilItIsRestored() {
        put("redacted/report.txt", "draft", 1_000_000_000);
        put("redacted/report.txt", "final", 1_100_000_000);
        String share = shareOf("redacted");
        try (Manager files = Manager.in(http, "redacted").follow("report.txt")) {
            files.inspect("restore").press("Delete this version").confirm("Its other versions stay");
            files.tab.awaitText("#deleted", "Deleted a version of “report.txt”.");
            files.tab.awaitText("#superseded", "Shares of its folder leave the file out");
            files.inspect("superseded").press("Undo").tab.awaitText(".lines", "final");
            assertThat(files.page.locator("#superseded").count()).isZero();

            files.press("Delete this version")
                    .confirm("Its other versions stay")
                    .tab
                    .awaitText(".lines", "draft");
            assertThat(http.get(share, "Accept", "text/html").text()).doesNotContain("report.txt");
            files.press("Restore this version").tab.awaitText("[role=status]", "This is the current version");
            assertThat(files.page.locator("#superseded").count()).isZero();
            assertThat(http.get(share, "Accept", "text/html").text()).contains("report.txt");
        }
    }

    @Test
    void pagesShowTheTimeThatTheClientStated() {
        put("stated/old-w4.txt", "x", 1_000_000_000);
        String id = http.get("/api/folders/stated").at("/files/0/id");
        try (Tab tab = Tab.of(http)) {
            for (String page :
                    new String[] {"/browse?folder=stated", "/browse?q=old-w4", "/view/" + id, shareOf("stated")}) {
                tab.open(page).awaitText("main", "2001, 10:46");
            }
            tab.glance("share-folder");
        }
    }
}
