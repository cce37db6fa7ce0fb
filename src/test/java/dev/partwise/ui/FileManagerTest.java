package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.options.KeyboardModifier;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Changing files and folders in a browser. */
class FileManagerTest {
    private final Http http = TestServer.shared().http();

    private String content(String path) {
        return http.get("/files/" + Http.encode(path).replace("%2F", "/"))
                .expect(200)
                .text();
    }

    @Test
    void hostileNamesStayNamesThroughEveryAction() throws IOException {
        String markup = "<img src=x onerror=alert(1)>";
        Manager.store(http, "ü &?", "100%", "x;y#z+", markup);
        try (Manager files = Manager.in(http, "ü &?")) {
            files.press("New folder").name("a%22\\b;#").reports("Created “a%22\\b;#”.");
            files.choose("Rename", markup).name(markup + "ü").reports("Renamed to “" + markup + "ü”.");
            files.select("100%", "x;y#z+", markup + "ü");
            assertThat(files.zipOf(() -> files.press("Download"))).hasSize(3).anyMatch(name -> name.endsWith("x;y#z+"));
            files.press("Move").answer("a%22\\b;#").answer("Move here").shows("a%22\\b;#");
            files.follow("a%22\\b;#, folder").tab.choose(Tab.file("+ %41.txt", "sent"));
            files.answer("Upload").reports("Uploaded 1 file.").shows("+ %41.txt", markup + "ü", "100%", "x;y#z+");
            assertThat(content("ü &?/a%22\\b;#/+ %41.txt")).isEqualTo("sent");
            files.keys("Control+a", "Delete")
                    .asks("4 files")
                    .answer("Delete")
                    .reports("Deleted 4 files.")
                    .shows();
        }
    }

    @Test
    void chosenAndDroppedFilesLandInTheOpenFolder(@TempDir Path disk) throws IOException {
        Manager.store(http, "landing", "a.txt");
        Files.writeString(Files.createDirectories(disk.resolve("trip/day 1")).resolve("note.txt"), "dropped");
        try (Manager files = Manager.in(http, "landing")) {
            files.press("Upload here").tab.choose(Tab.file("a.txt", "newer"), Tab.file("large.bin", new byte[5 << 20]));
            files.inspect("upload")
                    .answer("Upload")
                    .reports("Uploaded 2 files.")
                    .shows("a.txt", "large.bin")
                    .focusIsOn("a.txt");
            assertThat(files.page.url()).endsWith("/browse?folder=landing");
            files.tab.drop(disk.resolve("trip"));
            files.asks("trip/day 1/note.txt").focusIsOn("Upload").keys("Enter").shows("trip", "a.txt", "large.bin");
            assertThat(content("landing/trip/day 1/note.txt")).isEqualTo("dropped");
            assertThat(content("landing/a.txt")).isEqualTo("newer");
        }
    }

    @Test
    void theKeyboardAloneRenamesSelectsAndDeletes() {
        Manager.store(http, "keys", "a.txt", "b.txt", "c.txt", "d.txt");
        try (Manager files = Manager.in(http, "keys")) {
            files.link("a.txt").focus();
            files.keys("F2", "b", "Enter").asks("“b.txt” is taken").inspect("rename");
            files.keys("Escape").focusIsOn("a.txt");
            files.keys("F2", "e", "/", "Enter").asks("slash").keys("Backspace", "Enter");
            files.shows("b.txt", "c.txt", "d.txt", "e.txt").focusIsOn("e.txt");
            files.keys("Tab", "Tab", "Enter").focusIsOn("Share").keys("ArrowUp").focusIsOn("Delete");
            files.keys("Escape").focusIsOn("Actions for e.txt");
            files.keys("Home", "Space", "Shift+ArrowDown", "Shift+F10").tab.awaitText("#menu", "2 files selected");
            files.keys("ArrowDown", "Enter").asks("Move 2 files").keys("Escape").focusIsOn("Actions for c.txt");
            files.keys("m")
                    .asks("Move 2 files")
                    .keys("Escape")
                    .keys("ArrowUp", "ArrowDown", "Delete")
                    .focusIsOn("Cancel")
                    .keys("Enter")
                    .focusIsOn("c.txt");
            files.keys("Delete")
                    .focusIsOn("Cancel")
                    .keys("Tab", "Enter")
                    .shows("d.txt", "e.txt")
                    .focusIsOn("d.txt");
        }
    }

    @Test
    void aDeleteCountsWhatGoesAndSparesWhatHasChanged() {
        Manager.store(http, "doomed", "sub/deep/a", "sub/b", "c", "d", "e");
        Manager.store(http, "doomed", "sub/b", "c");
        try (Manager files = Manager.in(http, "doomed")) {
            files.select("sub")
                    .labelled("Select d")
                    .click(new Locator.ClickOptions().setModifiers(List.of(KeyboardModifier.SHIFT)));
            files.press("Delete")
                    .asks("This deletes 4 files, 2 older versions and 2 folders")
                    .inspect("delete");
            http.store("doomed/c", "changed meanwhile");
            files.answer("Delete")
                    .reports("Deleted 2 of 3 items.")
                    .reports("“c”: It has changed")
                    .shows("c", "e");
            files.tab.awaitText("#selected", "1 selected");
            assertThat(content("doomed/c")).isEqualTo("changed meanwhile");

            http.store("doomed/e", "e");
            files.choose("Delete", "this folder").answer("Delete").reports("\"e\" has arrived in it");

            files.labelled("Select all").check();
            files.press("Delete").asks("2 files").tab.network(true, -1);
            files.answer("Delete").reports("Deleted nothing.").reports("cannot be reached");
            files.tab.network(false, -1);
            files.press("Delete").answer("Delete").tab.awaitText("#listing", "This folder is empty");
            http.get("/api/folders/doomed").expect(200);
        }
    }

    @Test
    void whatWasDeletedElsewhereLeavesTheList() {
        String gone = http.store("stale/gone.txt", "x");
        Manager.store(http, "stale", "kept.txt");
        try (Manager files = Manager.in(http, "stale")) {
            http.delete(gone).expect(204);
            files.select("gone.txt", "kept.txt")
                    .press("Delete")
                    .reports("gone.txt")
                    .shows("kept.txt")
                    .inspect("failure");
        }
    }

    @Test
    void aMoveAsksAboutEachTakenName() {
        Manager.store(
                http, "moves", "a.txt", "b.txt", "c.txt", "d.txt", "to/a.txt", "to/a (2).txt", "to/b.txt", "to/c.txt");
        try (Manager files = Manager.in(http, "moves")) {
            files.select("a.txt", "b.txt", "c.txt", "d.txt")
                    .press("Move")
                    .focusIsOn("to")
                    .inspect("move");
            files.answer("to")
                    .answer("Move here")
                    .asks("“a.txt” is taken")
                    .asks("Replacing it deletes 1 file")
                    .inspect("taken");
            files.answer("Keep both")
                    .asks("“b.txt” is taken")
                    .answer("Replace")
                    .asks("“c.txt” is taken")
                    .answer("Skip");
            files.reports("Moved 3 of 4 files to “to”.").shows("to", "c.txt").focusIsOn("c.txt");
            assertThat(Stream.of("a.txt", "a (3).txt", "b.txt", "c.txt", "d.txt")
                            .map(name -> content("moves/to/" + name)))
                    .containsExactly("to/a.txt", "a.txt", "b.txt", "to/c.txt", "d.txt");
        }
    }

    @Test
    void oneAnswerServesForAllFilesButReplacesNoFolder() {
        Manager.store(
                http, "all", "from/a", "from/b", "from/c/new", "from/d/new", "d/precious", "a", "b", "c/precious");
        try (Manager files = Manager.in(http, "all/from")) {
            files.select("a", "b").link("a").dragTo(files.link("all"));
            files.asks("“a” is taken").labelled("Do the same for the rest").check();
            files.answer("Replace").shows("c", "d");
            files.select("c", "d").link("c, folder").dragTo(files.link("all"));
            files.asks("“c” is taken").labelled("Do the same for the rest").check();
            files.answer("Replace")
                    .asks("“d” is taken")
                    .asks("already has a folder of that name")
                    .answer("Cancel")
                    .shows("d");
            assertThat(content("all/b")).isEqualTo("from/b");
            assertThat(content("all/d/precious")).isEqualTo("d/precious");
        }
    }

    @Test
    void aFileAndAFolderOfOneNameAreToldApart() throws IOException {
        Manager.store(http, "twins", "a", "a/one", "a/two", "other", "to/a");
        try (Manager files = Manager.in(http, "twins")) {
            Locator folder = files.labelled("Select a").first();
            Locator file = files.labelled("Select a").last();
            files.shows("a", "to", "a", "other");
            folder.check();
            file.check();
            assertThat(files.zipOf(() -> files.press("Download"))).hasSize(3);
            files.press("Move").answer("to").answer("Move here");
            files.asks("already has a file of that name. Replacing it deletes 1 file (4 bytes)");
            files.answer("Skip").reports("Moved 1 of 2 items").shows("to", "a", "other");
            assertThat(content("twins/to/a/one")).isEqualTo("a/one");

            files.press("New folder").name("a").shows("a", "to", "a", "other").focusIsOn("a, folder");
            files.link("a").dragTo(files.link("a, folder"));
            files.reports("Moved “a” to “a”.");
            assertThat(content("twins/a/a")).isEqualTo("a");

            files.follow("to, folder").shows("a", "a");
            folder.check();
            files.press("Delete").asks("2 files and 1 folder").answer("Delete").shows("a");
            assertThat(content("twins/to/a")).isEqualTo("to/a");
            files.press("Undo").shows("a", "a").focusIsOn("a, folder");
            file.check();
            files.press("Delete").asks("deletes 1 file (").answer("Delete").shows("a");
            assertThat(content("twins/to/a/two")).isEqualTo("a/two");
        }
    }

    @Test
    void resultsFromSeveralFoldersAreZippedAndMovedWithoutReplacingEachOther() throws IOException {
        Manager.store(http, "found", "scan", "k3/a/scan", "k3/b/scan", "k3/scan");
        try (Manager files = new Manager(Tab.of(http).open("/browse?q=scan+found/k3"))) {
            files.labelled("Select all").check();
            assertThat(files.zipOf(() -> files.press("Download"))).containsExactly("a/scan", "b/scan", "scan");
            files.press("Move").answer("found").focusIsOn("k3").answer("Move here");
            files.asks("“scan” is taken").labelled("Do the same for the rest").check();
            files.answer("Replace")
                    .reports("Moved 3 files to “found”. Replaced 1 file. Some had the same name, so 2 got numbers.");
            assertThat(Stream.of("scan", "scan (2)", "scan (3)").map(name -> content("found/" + name)))
                    .containsExactly("k3/scan", "k3/b/scan", "k3/a/scan");
        }
    }

    @Test
    void theOpenFolderIsRenamedMovedAndDeleted() {
        Manager.store(http, "self", "old/a.txt");
        try (Manager files = Manager.in(http, "self/old")) {
            files.choose("Rename", "this folder").name("new").page.waitForURL(url -> url.endsWith("new"));
            files.choose("Move", "this folder").focusIsOn("New folder");
            assertThat(files.page.isDisabled(".folders button"))
                    .as("into itself")
                    .isTrue();
            files.answer("New folder")
                    .name("archive")
                    .focusIsOn("Move here")
                    .keys("Enter")
                    .page
                    .waitForURL(url -> url.contains("archive"));
            assertThat(content("self/archive/new/a.txt")).isEqualTo("old/a.txt");
            files.choose("Delete", "this folder")
                    .answer("Delete")
                    .tab
                    .awaitText("h1", "archive")
                    .awaitText("#listing", "This folder is empty");
        }
    }

    @Test
    void aLinkSharesTheSelectedFilesOrOneFolder() {
        Manager.store(http, "shared", "one.txt", "two.txt", "secret.txt", "album/three.txt");
        try (Manager files = Manager.in(http, "shared")) {
            files.select("one.txt", "two.txt")
                    .press("Share")
                    .labelled("Download limit")
                    .fill("3");
            files.inspect("share")
                    .answer("Create share link")
                    .focusIsOn("Copy link")
                    .inspect("link");
            assertThat(http.get(files.page.textContent("#link-dialog code"), "Accept", "text/html")
                            .text())
                    .contains("one.txt", "two.txt", "3 downloads left")
                    .doesNotContain("secret.txt");
            files.answer("Done").select("album").press("Share").reports("either files or one folder");
            files.labelled("Select none").click();
            files.choose("Share", "album").answer("Create share link").focusIsOn("Copy link");
            assertThat(http.get(files.page.textContent("#link-dialog code"), "Accept", "text/html")
                            .text())
                    .contains("three.txt")
                    .doesNotContain("one.txt");
        }
    }
}
