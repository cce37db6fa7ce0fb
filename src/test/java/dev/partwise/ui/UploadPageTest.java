package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.FilePayload;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class UploadPageTest {
    private static final int MB = 1 << 20;

    private final Http http = TestServer.shared().http();

    private Reply landed(Tab tab) {
        tab.page().waitForURL("**/uploads/*");
        return http.get(tab.page().url().replace("/uploads/", "/api/uploads/")).expect(200);
    }

    @Test
    void severalFilesLandAsOneUploadInOrderAndMarkupStaysText(@TempDir Path folder) throws IOException {
        String markup = "<img src=x onerror=alert(1)> it's.txt";
        byte[] large = Bytes.fresh(5 * MB);
        try (Tab tab = Tab.of(http).open("/")) {
            tab.choose(
                    Tab.file("a.png", Pictures.halves("png", 90, 90)),
                    Tab.file("dropped.txt", "x"),
                    Tab.file(markup, "m"),
                    Tab.file("large.bin", large));
            tab.page().waitForSelector("#queue img");
            tab.press("Remove dropped.txt");
            assertThat(tab.page().locator("#queue .name").allTextContents())
                    .containsExactly("a.png", markup, "large.bin");
            tab.page().getByLabel("Note").fill("@not a $(file)");
            tab.press("Upload");

            Reply upload = landed(tab);
            assertThat(upload.each("files", "path")).containsExactly("a.png", markup, "large.bin");
            assertThat(upload.at("/files/2/sha256")).isEqualTo(Bytes.sha256(large));
            assertThat(tab.page().locator(".files .name").allTextContents()).contains(markup);

            tab.page().context().grantPermissions(List.of("clipboard-read", "clipboard-write"));
            tab.page().getByText("Technical details").click();
            tab.press("Copy command");
            for (JsonNode file : upload.json().get("files")) {
                Files.write(
                        folder.resolve(file.get("path").asString()),
                        http.get(file.get("url").asString()).bytes());
            }
            String command = (String) tab.page().evaluate("navigator.clipboard.readText()");
            JsonNode again =
                    Json.parse(Commands.run(folder, "sh", "-c", command + " -s").ok());
            assertThat(again.findValuesAsString("sent_path")).isEqualTo(upload.each("files", "sent_path"));
            assertThat(again.get("fields")).isEqualTo(upload.json().get("fields"));
        }
    }

    @Test
    void aFolderIsPickedOrDroppedAndAScreenshotPasted(@TempDir Path parent) throws IOException {
        Files.writeString(Files.createDirectories(parent.resolve("picked/sub")).resolve("a.txt"), "a");
        Path dropped = Files.createDirectories(parent.resolve("dropped/deep"));
        for (int i = 0; i < 120; i++) {
            Files.writeString(dropped.resolve(i + ".txt"), "n" + i);
        }
        try (Tab tab = Tab.of(http).open("/")) {
            Page page = tab.page();
            page.waitForFileChooser(() -> tab.press("Choose a folder")).setFiles(parent.resolve("picked"));
            tab.awaitText("#summary", "1 file");
            tab.drop(dropped.getParent());
            tab.awaitText("#summary", "121 files");
            page.evaluate("""
                    () => { const clipboardData = new DataTransfer();
                            clipboardData.items.add(new File(['x'], 'image.png'));
                            document.dispatchEvent(new ClipboardEvent('paste', {clipboardData})); }""");
            tab.press("Upload");

            assertThat(landed(tab).each("files", "path"))
                    .hasSize(122)
                    .contains("picked/sub/a.txt", "dropped/deep/119.txt")
                    .anyMatch(path -> path.startsWith("Screenshot 20"));
        }
    }

    @Test
    void droppedFilesKeepTheirTimesWhetherSentAheadOrNot(@TempDir Path folder) throws IOException {
        List<String> times = List.of("2001-02-03T04:05:06Z", "2002-02-03T04:05:06Z", "2003-02-03T04:05:06Z");
        try (Tab tab = Tab.of(http).open("/")) {
            for (int i = 0; i < times.size(); i++) {
                Path file = Files.write(folder.resolve("timed-" + i), Bytes.fresh(i == 1 ? 5 * MB : 100));
                tab.drop(Files.setLastModifiedTime(file, FileTime.from(Instant.parse(times.get(i)))));
                tab.awaitText("#queue", "timed-" + i);
            }
            tab.press("Upload");
            assertThat(landed(tab).each("files", "modified_at").stream().map(Instant::parse))
                    .isEqualTo(times.stream().map(Instant::parse).toList());
        }
    }

    @Test
    void asManyFilesAsThePageAllowsFitTheLimitOnParts() {
        try (TestServer server = TestServer.start("partwise.limits.parts=8");
                Tab tab = Tab.of(server.http()).open("/")) {
            FilePayload[] files = IntStream.range(0, 8)
                    .mapToObj(i -> Tab.file(i + ".txt", "n"))
                    .toArray(FilePayload[]::new);
            tab.page().getByLabel("Note").fill("every field is filled in");
            tab.page().fill("[name=_expires]", "2");
            tab.choose(Arrays.copyOf(files, 5)).press("Upload");
            tab.awaitText("#failure", "At most 4 files").press("Remove 0.txt");
            tab.page().click("#start");
            tab.awaitText("h1", "4 files stored");

            tab.open(server.http()
                    .postJson(
                            "/api/requests",
                            Map.of("title", "Few", "questions", List.of(Map.of("name", "name", "label", "Name"))))
                    .expect(201)
                    .at("/url"));
            tab.page().fill("[name=name]", "Ada");
            tab.choose(Arrays.copyOf(files, 7)).press("Upload");
            tab.awaitText("#failure", "At most 6 files").press("Remove 0.txt");
            tab.page().click("#start");
            tab.awaitText("main", "6 files (6 bytes) arrived");
        }
    }

    @Test
    void anUploadSurvivesGoingOfflineAPauseAndAReload(@TempDir Path folder) throws IOException {
        byte[] content = Bytes.fresh(40 * MB);
        Path file = Files.write(folder.resolve("film.bin"), content);
        try (Tab tab = Tab.of(http).open("/")) {
            Page page = tab.page();
            List<Integer> offsets = new ArrayList<>();
            page.onRequest(request -> Optional.ofNullable(request.headers().get("upload-offset"))
                    .map(Integer::valueOf)
                    .ifPresent(offsets::add));
            tab.network(false, 3 * MB);
            page.setInputFiles("#files", file);
            tab.press("Upload");
            tab.awaitText("#pace", " left");
            tab.network(true, 3 * MB);
            tab.awaitText("#pace", "Waiting for the connection");
            tab.network(false, 3 * MB);
            tab.awaitText("#pace", " left");
            tab.press("Pause");
            tab.awaitText("#pace", "Paused");
            tab.press("Resume");
            tab.awaitText("#pace", " left");

            page.reload();
            // The browser's throttle holds back replies, so the server may have had all of a chunk.
            tab.network(false, -1);
            offsets.clear();
            page.setInputFiles("#files", file);
            tab.awaitText("#queue", "will resume");
            tab.press("Upload");

            assertThat(landed(tab).each("files", "sha256")).containsExactly(Bytes.sha256(content));
            assertThat(offsets).doesNotContain(0);
            assertThat(http.get("/api/files?q=film.bin").each("files", "id")).hasSize(1);
        }
    }

    @Test
    void aLostLastReplyDoesNotStoreTwice() {
        try (Tab tab = Tab.of(http).open("/")) {
            tab.page()
                    .route(
                            "**/api/uploads",
                            route -> {
                                Map<String, String> sent = route.request().headers();
                                http.send(
                                                "POST",
                                                "/api/uploads",
                                                route.request().postDataBuffer(),
                                                "Content-Type",
                                                sent.get("content-type"),
                                                "Idempotency-Key",
                                                sent.get("idempotency-key"))
                                        .expect(201);
                                route.abort();
                            },
                            new Page.RouteOptions().setTimes(1));
            tab.choose(Tab.file("just-once.bin", Bytes.fresh(5 * MB))).press("Upload");
            assertThat(landed(tab).each("files", "id"))
                    .isEqualTo(http.get("/api/files?q=just-once").each("files", "id"));
        }
    }

    @Test
    void limitsAreCheckedFirstARefusalIsShownAndCancelFreesTheServer() {
        try (TestServer server = TestServer.start(
                        "partwise.limits.file-size=5MB", "partwise.hooks.gates[0].deny-types=text/csv");
                Tab tab = Tab.of(server.http()).open("/")) {
            tab.choose(
                            Tab.file("fine.bin", new byte[5 * MB]),
                            Tab.file("big.bin", new byte[5 * MB + 1]),
                            Tab.file("no.csv", "a,b"))
                    .press("Upload");
            tab.awaitText("#failure", "larger than the limit of 5 MB");
            assertThat(server.storedCount()).isZero();

            tab.press("Remove big.bin");
            tab.press("Upload");
            tab.awaitText("#failure", "text/csv");
            tab.checkAccessible();
            tab.press("Cancel");
            await().until(() -> server.storedCount() == 0);

            tab.press("Upload");
            tab.awaitText("#failure", "text/csv");
            tab.press("Remove no.csv");
            tab.press("Retry");
            tab.awaitText("h1", "1 file stored");
        }
    }

    @Test
    void twoThousandFilesAreQueuedAndStored() {
        try (Tab tab = Tab.of(http).open("/")) {
            tab.choose(IntStream.range(0, 2000)
                    .mapToObj(i -> Tab.file("many-" + i + ".txt", "n"))
                    .toArray(FilePayload[]::new));
            tab.awaitText("#summary", "2,000 files");
            tab.page().click("#start");

            assertThat(landed(tab).each("files", "id")).hasSize(2000);
        }
    }

    @Test
    void theFormWorksWithoutScriptsAndARefusalInMidBodyIsReadable(@TempDir Path folder) throws IOException {
        try (TestServer server = TestServer.start("partwise.limits.file-size=1MB");
                Tab tab = Tab.withoutScripts(server.http()).open("/")) {
            tab.page().setInputFiles("#files", Files.write(folder.resolve("big.bin"), new byte[20 * MB]));
            tab.press("Upload");
            tab.awaitText("#failure", "larger than the limit of 1 MB.");

            tab.choose(Tab.file("a.txt", "a"), Tab.file("b.txt", "b")).press("Upload");
            tab.awaitText("h1", "2 files stored");
        }
    }

    @Test
    void systemFilesAreLeftOutAndNamed() throws IOException {
        try (Tab tab = Tab.of(http).open("/")) {
            tab.choose(
                    Tab.file("x.jpg", Pictures.halves("jpeg", 9, 9)),
                    Tab.file("._x.jpg", "fork"),
                    Tab.file("Thumbs.db", "t"),
                    Tab.file(".env", "e"));
            tab.awaitText("#left-out", "2 files made by the system: ._x.jpg, Thumbs.db")
                    .inspect("left-out");
            assertThat(tab.page().locator("#queue .name").allTextContents()).containsExactly("x.jpg", ".env");
            tab.press("Add anyway");
            tab.awaitText("#summary", "4 files");
        }
    }
}
