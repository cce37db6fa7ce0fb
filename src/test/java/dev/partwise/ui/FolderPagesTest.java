package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Finding one's way among folders in a browser. */
class FolderPagesTest {
    private final Http http = TestServer.shared().http();

    @Test
    void foldersAreBrowsedSortedAndDownloadedWithoutScripts() throws IOException {
        Manager.store(http, "plain 100%", "b.txt", "a-much-longer.txt", "x;y#z+/<img>.txt");
        try (Manager files = new Manager(Tab.withoutScripts(http).open("/browse?folder=plain+100%25"))) {
            files.shows("x;y#z+", "a-much-longer.txt", "b.txt");
            assertThat(files.page
                            .locator("main :is(button, [type=checkbox]):visible")
                            .allTextContents())
                    .containsExactly("Search");
            files.follow("Sort by size").shows("x;y#z+", "a-much-longer.txt", "b.txt");
            files.follow("Sorted by size, descending").shows("x;y#z+", "b.txt", "a-much-longer.txt");
            files.follow("Show as a grid").follow("x;y#z+, folder").shows("<img>.txt");
            assertThat(files.page.locator(".entries.tiles").count()).isOne();
            assertThat(files.page
                            .waitForDownload(
                                    () -> files.link("Download <img>.txt").click())
                            .path())
                    .hasContent("x;y#z+/<img>.txt");
            assertThat(files.zipOf(() -> files.link("Download zip").click())).hasSize(1);
            files.follow("plain 100%").shows("x;y#z+", "b.txt", "a-much-longer.txt");
        }
    }

    @Test
    void theListAndTheGridFitAPhoneAndMarkWhatWasReceived() throws IOException {
        http.upload(new Form()
                .file("looks/2026/harbour.jpg", Pictures.halves("jpeg", 300, 200))
                .file("looks/2026/" + "long".repeat(30) + ".txt", "x")
                .file("looks/2026/Tickets/a.txt", "x"));
        String link = http.postJson("/api/requests", Map.of("title", "Scans", "folder", "looks/2026"))
                .at("/url");
        for (String content : List.of("one", "two")) {
            http.post(link, new Form().file("scan.txt", content)).expect(201);
        }
        try (Manager files = Manager.in(http, "looks/2026")) {
            assertThat(files.page
                            .locator(".entries li:has(.received) .about > a")
                            .allTextContents())
                    .containsExactly("scan.txt", "scan (2).txt");
            files.inspect("list")
                    .follow("Show as a grid")
                    .select("scan (2).txt")
                    .inspect("grid");
            files.page.waitForCondition(() -> files.page
                    .evaluate("document.querySelector('.thumb img').naturalWidth")
                    .equals(300));
            files.page.setViewportSize(375, 720);
            files.press("Delete")
                    .asks("This deletes 1 file (3 bytes)")
                    .answer("Delete")
                    .reports("Deleted “scan (2).txt”.");
            assertThat(http.get("/files/looks/2026/scan.txt").text()).isEqualTo("one");
        }
    }

    @Test
    void aSelectionReachesAcrossPages() {
        Manager.store(
                http,
                "long",
                IntStream.range(100, 305).mapToObj(i -> i + ".txt").toArray(String[]::new));
        try (Manager files = Manager.in(http, "long")) {
            files.select("198.txt").follow("Show more").focusIsOn("200.txt");
            files.keys("Shift+ArrowDown").tab.awaitText("#selected", "3 selected");
            files.keys("Delete")
                    .asks("3 files")
                    .answer("Delete")
                    .reports("Deleted 3 files.")
                    .focusIsOn("199.txt");
            files.keys("Control+a").tab.awaitText("#selected", "200 selected");
            files.press("Select the rest").tab.awaitText("#selected", "202 selected");
            assertThat(files.link("Show more").count()).isZero();
        }
    }

    @Test
    void buttonsKeysAndSwipesStepThroughFilesAndBackReturnsToThePlace() {
        Manager.store(
                http,
                "album",
                IntStream.rangeClosed(1, 130).mapToObj(i -> i + ".txt").toArray(String[]::new));
        try (Manager files = new Manager(Tab.of(http).open("/browse?folder=album&sort=name&order=desc"))) {
            Locator opened = files.follow("Show more").link("20.txt");
            opened.scrollIntoViewIfNeeded();
            double top = opened.boundingBox().y;
            opened.click();
            files.page.waitForURL(url -> url.contains("/view/"));
            stepTo(files, "19.txt", () -> files.link("Next file").click());
            stepTo(files, "18.txt", () -> files.keys("ArrowRight"));
            stepTo(files, "19.txt", () -> files.page.evaluate("""
                    () => [['touchstart', 50], ['touchend', 250]].forEach(([type, clientX]) => {
                      const touches = [new Touch({identifier: 1, target: document.body, clientX, clientY: 300})];
                      document.body.dispatchEvent(new TouchEvent(type, {touches, changedTouches: touches, bubbles: true}));
                    })"""));

            files.page.goBack();
            files.focusIsOn("20.txt");
            assertThat(opened.boundingBox().y).isCloseTo(top, within(2.0));
            stepTo(files, "21.txt", () -> files.keys("ArrowUp", "Enter"));
            files.follow("album").focusIsOn("21.txt");
            PlaywrightAssertions.assertThat(files.link("21.txt")).isInViewport();
            assertThat(files.page.url()).endsWith("/browse?folder=album&sort=name&order=desc");
        }
    }

    private static void stepTo(Manager files, String name, Runnable step) {
        step.run();
        files.tab.awaitText("h1", name).page().waitForLoadState();
    }

    @Test
    void aResultLeadsToItsFolderAndAFileToItsVersions() {
        String first = http.store("history/ü/minutes-q7.txt", "first draft");
        http.store("history/ü/minutes-q7.txt", "final");
        try (Manager files = new Manager(Tab.of(http).open("/browse?q=minutes-q7"))) {
            files.shows("minutes-q7.txt", "minutes-q7.txt").inspect("search");
            assertThat(files.page
                            .locator(".entries li:has-text('Older version') input")
                            .count())
                    .isZero();
            files.follow("history/ü").shows("minutes-q7.txt").follow("minutes-q7.txt");
            files.page.click("#versions li:has-text('Older') a.name");
            files.tab.awaitText("main", "This is an older version").awaitText(".lines", "first draft");
            files.inspect("versions").press("Share").answer("Create share link").asks("Your link is ready");
            assertThat(http.get(files.page.textContent("#link-dialog code") + "/download")
                            .status())
                    .isBetween(300, 399);
            files.answer("Done")
                    .press("Delete this version")
                    .confirm("Its other versions stay")
                    .tab
                    .awaitText(".lines", "final");
            http.get(first).expect(404);
            files.press("Delete")
                    .confirm("in the trash")
                    .tab
                    .awaitText("h1", "ü")
                    .awaitText("#listing", "This folder is empty");
            files.inspect("deleted");
        }
    }

    @Test
    void aFolderThatIsGoneSaysSoAndLeadsUp() {
        assertThat(http.get("/browse?folder=nowhere/%3Cb%3E").expect(404).text())
                .contains("There is no folder", "href=\"/browse?folder=nowhere\"")
                .doesNotContain("<b>");
        assertThat(http.get("/browse?sort=colour").expect(400).text()).contains("name, size, date");
    }

    @Test
    void aReaderIsOfferedOnlyDownloads() throws IOException {
        Http owner = Guarded.newUser("");
        Manager.store(owner, "read", "a.txt", "b.txt", "c.txt");
        try (Manager files = Manager.as(owner, "read", "/browse")) {
            files.follow("read, folder").select("a.txt", "c.txt").keys("Delete", "F2");
            assertThat(files.page.locator("[data-action], main dialog").allTextContents())
                    .containsExactly("Download");
            assertThat(files.zipOf(() -> files.press("Download"))).hasSize(2);
            files.follow("a.txt").tab.awaitText("h1", "a.txt");
            assertThat(files.page.textContent("main")).doesNotContain("Delete", "Share");
        }
    }

    @Test
    void everyAddressKeepsAProxysPrefix() {
        Http owner = Guarded.newUser("");
        String token = Manager.token(owner, "all");
        Manager.store(owner, "prefixed", "a.txt", "in/b.txt");
        List<String> strays = new ArrayList<>();
        try (Manager files = new Manager(Tab.of(owner))) {
            files.page.route(url -> true, route -> {
                String url = route.request().url();
                if (!url.startsWith(owner.base() + "/up/")) {
                    strays.add(url);
                }
                Map<String, String> headers = new HashMap<>(route.request().headers());
                headers.putAll(Map.of("X-Forwarded-Prefix", "/up", "Authorization", token));
                route.resume(new Route.ResumeOptions()
                        .setUrl(url.replaceFirst("/up/", "/"))
                        .setHeaders(headers));
            });
            files.tab.open("/up/browse?folder=prefixed");
            files.choose("Rename", "a.txt").name("c.txt").shows("in", "c.txt").follow("in, folder");
            files.tab.choose(Tab.file("d.txt", "d"));
            files.answer("Upload").reports("Uploaded 1 file.").shows("b.txt", "d.txt");
            files.choose("Delete", "b.txt").answer("Delete").shows("d.txt");
            files.press("Undo").shows("b.txt", "d.txt");
        }
        assertThat(strays).isEmpty();
    }
}
