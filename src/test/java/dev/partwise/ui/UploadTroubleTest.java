package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Route;
import dev.partwise.support.Bytes;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The upload form says what has happened, and keeps the files and the answers. */
class UploadTroubleTest {
    private final String name = Guarded.newName(Guarded.server(), "20MB");
    private final Http user = Guarded.as(Guarded.server().http(), name);

    private Reply link() {
        return user.postJson("/api/requests", Map.of("questions", List.of(Map.of("name", "name", "required", true))));
    }

    private Tab loggedIn(String page) {
        Tab tab = Tab.of(Guarded.server().http()).open(page);
        tab.page().fill("[name=username]", name);
        tab.page().fill("[name=password]", Guarded.PASSWORD);
        tab.press("Log in");
        tab.page().waitForURL(url -> !url.contains("/login"));
        return tab;
    }

    private List<String> paths() {
        return user.get("/api/files").each("files", "path");
    }

    @Test
    void aSenderGoesOnAfterANewQuestionAndANewPasswordAndKeepsTheReceipt() {
        Reply link = link();
        String api = "/api/requests/" + link.at("/id");
        try (Tab tab = Tab.of(Guarded.server().http()).open(link.at("/url"))) {
            tab.page().fill("[name=name]", "Ada");
            tab.choose(Tab.file("large.bin", Bytes.fresh(5 << 20)));
            user.patchJson(
                    api,
                    Map.of(
                            "questions",
                            List.of(
                                    Map.of("name", "name", "required", true),
                                    Map.of("name", "class", "label", "Your class", "required", true))));
            tab.press("Upload");
            tab.awaitText("#failure", "The question “Your class” needs an answer.")
                    .page()
                    .fill("[name=class]", "7b");
            user.patchJson(api, Map.of("password", "open sesame"));
            tab.press("Retry");
            tab.awaitText("#failure", "This link needs its password.").page().fill("#unlock [name=password]", "wrong");
            tab.glance("upload-unlock").press("Go on");
            tab.awaitText("#failure", "The password is wrong.").page().fill("#unlock [name=password]", "open sesame");
            tab.press("Go on");
            tab.awaitText("h1", "Thank you");
            assertThat(user.get("/api/uploads").at("/uploads/0/fields/name/0")).isEqualTo("Ada");
            user.patchJson(api, Map.of("password", "another one"));
            user.delete(api);
            tab.page().reload();
            tab.awaitText("main", "large.bin");
        }
    }

    @Test
    void withoutScriptsARefusalKeepsTheAnswersAndAFolderCanBeChosen(@TempDir Path folder) throws IOException {
        Reply link = link();
        Files.writeString(Files.createDirectories(folder.resolve("Scans/2026")).resolve("a.txt"), "a");
        try (Tab tab = Tab.withoutScripts(Guarded.server().http()).open(link.at("/url"))) {
            tab.page().fill("[name=name]", "Ada");
            tab.press("Upload");
            tab.awaitText("#failure", "holds no file");
            assertThat(tab.page().innerText("#failure")).doesNotContain("curl");
            tab.page().setInputFiles("#folder", folder.resolve("Scans"));
            tab.press("Upload");
            tab.awaitText("h1", "Thank you").open(link.at("/url")).page().fill("[name=name]", "Ada");
            user.patchJson("/api/requests/" + link.at("/id"), Map.of("password", "open sesame"));
            tab.press("Upload");
            tab.awaitText("[role=alert]", "Nothing was stored.").page().fill("[name=password]", "open sesame");
            tab.press("Open");
            tab.awaitText("h1", "Send files");
        }
        assertThat(paths()).containsExactly("Received/Untitled/Scans/2026/a.txt");
    }

    @Test
    void aReloadOrACancelWhileStoringSaysWhatHappenedAndAnExpiredLoginLosesNothing() {
        try (Tab tab = loggedIn("/")) {
            List<Route> held = new ArrayList<>();
            // The server stores it, and its answer never comes.
            tab.page().route("**/api/uploads", route -> {
                route.fetch();
                held.add(route);
            });
            tab.choose(Tab.file("a.txt", "")).press("Upload");
            tab.page().waitForCondition(() -> held.size() == 1);
            tab.page().reload();
            tab.awaitText("#outcome", "Your last upload was stored.");
            tab.choose(Tab.file("b.txt", "")).press("Upload");
            tab.page().waitForCondition(() -> held.size() == 2);
            tab.press("Cancel");
            tab.awaitText("h1", "1 file stored");

            // The request reaches the server only after it was cancelled.
            tab.page().unrouteAll();
            tab.page().route("**/api/uploads", held::add);
            tab.open("/").choose(Tab.file("c.txt", "")).press("Upload");
            tab.page().waitForCondition(() -> held.size() == 3);
            tab.press("Cancel");
            tab.awaitText("#outcome", "Cancelled. Nothing was stored.");
            user.send(
                            "PUT",
                            "/files/c.txt",
                            new byte[1],
                            "Idempotency-Key",
                            held.get(2).request().headers().get("idempotency-key"))
                    .expect(410);
            assertThat(paths()).containsExactly("b.txt", "a.txt");

            tab.page().unrouteAll();
            tab.page().context().clearCookies();
            tab.press("Upload");
            tab.awaitText("#failure", "Your login has expired.")
                    .page()
                    .fill("#unlock [name=password]", Guarded.PASSWORD);
            tab.press("Go on");
            tab.awaitText("h1", "1 file stored");
            assertThat(paths()).containsExactly("c.txt", "b.txt", "a.txt");
        }
    }

    @Test
    void tooLittleRoomIsExplainedAndCanBeMadeOnThePage() {
        new Tus(user).create(20L << 20, "filename", "abandoned.iso");
        try (Tab tab = loggedIn("/")) {
            tab.choose(Tab.file("small.txt", "hello"))
                    .awaitText("#failure", "need 5 bytes, but there is room for only 0 bytes");
            tab.awaitText("#unfinished", "hold 20 MB").glance("upload-no-room").press("Discard abandoned.iso");
            tab.page().waitForCondition(() -> tab.page().isHidden("#failure"));
            tab.press("Upload");
            tab.awaitText("h1", "1 file stored");
        }
    }

    @Test
    void aDroppedTreeKeepsItsEmptyFoldersAndGoesIntoTheRowUnderIt(@TempDir Path folder) throws IOException {
        Files.createDirectories(folder.resolve("Tree/Empty/Too"));
        Files.writeString(folder.resolve("Tree/a.txt"), "a");
        user.send("PUT", "/api/folders/Target", null).expect(201);
        user.send("PUT", "/api/folders/D:", null);
        try (Tab tab = loggedIn("/browse")) {
            tab.drop(folder.resolve("Tree"), "li[data-path=Target]");
            tab.awaitText("#summary", "1 file and 1 empty folder").press("Upload");
            tab.awaitText("#report", "Uploaded 1 file");
            assertThat(paths()).containsExactly("Target/Tree/a.txt");
            user.get("/api/folders/Target/Tree/Empty/Too").expect(200);
            tab.open("/browse?folder=D:")
                    .choose(Tab.file("a.txt", "b"))
                    .awaitText("#failure", "“D:”")
                    .press("Upload");
            assertThat(paths()).hasSize(1);
        }
    }

    @Test
    void aClassThatMistypesALinksPasswordLocksNobodyOutAndGuessingIsSlow() {
        TestServer server = Guarded.server();
        String url = user.postJson("/api/requests", Map.of("password", "open sesame"))
                .at("/url");
        for (int typo = 0; typo < 30; typo++) {
            server.http().basic("", "typo " + typo).get(url).expect(401);
        }
        server.http().basic("", "open sesame").get(url).expect(200);
        int guesses = 0;
        Reply reply;
        do {
            reply = server.http().basic("", "guess " + guesses++).get(url);
        } while (reply.status() == 401 && guesses < 100);
        assertThat(guesses).isBetween(10, 15);
        assertThat(Integer.parseInt(reply.expect(429).header("Retry-After"))).isLessThanOrEqualTo(16);
    }
}
