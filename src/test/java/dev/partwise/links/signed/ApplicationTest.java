package dev.partwise.links.signed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.FilePayload;
import com.microsoft.playwright.options.WaitForSelectorState;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Pictures;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;

/** What an application on another origin does, in a browser. */
class ApplicationTest {
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();

    private static void add(Tab tab, String widget, FilePayload file, String state) {
        tab.page().setInputFiles(widget + " input[type=file]", file);
        tab.page()
                .waitForSelector(
                        widget + " [data-filepond-item-state=" + state + "]",
                        new Page.WaitForSelectorOptions().setState(WaitForSelectorState.ATTACHED));
    }

    @Test
    void theExampleGoesFromUploadToPictureOnAnotherOrigin() throws IOException {
        Commands.require(Files.exists(Path.of("node_modules/jose")), "jose is not installed (npm ci)");
        int port = TestServer.freePort();
        ProcessBuilder command =
                new ProcessBuilder(Commands.require("node"), "examples/app/server.js").redirectErrorStream(true);
        command.environment()
                .putAll(Map.of(
                        "PORT",
                        "" + port,
                        "PARTWISE_URL",
                        owner.base(),
                        "PARTWISE_TOKEN",
                        owner.postJson("/api/tokens", Map.of()).at("/token")));
        Process app = command.start();
        Http site = new Http("http://127.0.0.1:" + port);
        try (Tab tab = Tab.of(site)) {
            assertThat(app.inputReader(UTF_8).readLine()).startsWith("Open");
            add(tab.open("/"), "#avatar", Tab.file("fake.png", "not a picture"), "processing-error");
            tab.awaitText("#avatar .filepond--file-status", "This link takes only");
            add(tab.open("/"), "#attachments", Tab.file("abandoned.txt", "x"), "processing-complete");
            add(tab.open("/"), "#avatar", Tab.file("me.png", Pictures.halves("png", 900, 600)), "processing-complete");
            add(tab, "#attachments", Tab.file("<cv>.txt", "Grüße"), "processing-complete");
            tab.press("Save");

            tab.page().waitForFunction("document.querySelector('img')?.naturalWidth === 160");
            assertThat(tab.page().locator("main li a").allTextContents()).containsExactly("<cv>.txt");
            tab.page().screenshot(new Page.ScreenshotOptions().setPath(Path.of("target/screenshots/example-app.png")));
            tab.page().click("main li a");
            tab.awaitText("body", "Grüße");
            assertThat(owner.get("/api/files").each("files", "path")).contains("users/42/avatar/me.png");
            assertThat(owner.get("/api/uploads").json().findValues("expires_at"))
                    .filteredOn(time -> !time.isNull())
                    .hasSize(1);
            String foreign =
                    owner.upload(new Form().field("user", "7").file("a", "a")).at("/id");
            site.post("/", "application/x-www-form-urlencoded", "upload=" + foreign)
                    .expect(403);
        } finally {
            app.destroyForcibly();
        }
    }

    @Test
    void aSoundPlaysOnAnotherSiteAndByItself() throws IOException {
        ByteArrayOutputStream wave = new ByteArrayOutputStream();
        AudioSystem.write(
                new AudioInputStream(
                        new ByteArrayInputStream(new byte[16_000]), new AudioFormat(8000, 8, 1, false, false), 16_000),
                AudioFileFormat.Type.WAVE,
                wave);
        String url = owner.postJson(owner.store("a.wav", wave.toByteArray()) + "/url", Map.of("inline", true))
                .at("/url");
        try (Tab tab = Tab.of(stranger).open(stranger.base().replace("localhost", "127.0.0.1") + "/actuator/health")) {
            tab.page().setContent("<video src='" + url + "'></video>");
            tab.page().waitForFunction("document.querySelector('video').duration === 2");
            tab.open(url);
            tab.page()
                    .waitForCondition(() -> tab.page()
                            .evaluate("document.querySelector('video')?.duration === 2")
                            .equals(true));
        }
    }

    @Test
    void thePageGivesTheServersRefusalOfATypeInPlainWords() {
        String link = owner.postJson("/api/requests", Map.of("allow_types", List.of("image/*", "application/pdf")))
                .at("/url");
        try (Tab tab = Tab.of(stranger).open(link)) {
            tab.choose(Tab.file("fake.pdf", "text")).press("Upload");
            tab.awaitText("#failure", "is of the type Text file. This link takes only: Images, PDF documents.");
        }
    }

    @Test
    void thePageChecksTypeAndSizeBeforeItSends() throws IOException {
        String link = owner.postJson(
                        "/api/requests",
                        Map.of("title", "Your photo", "allow_types", List.of("image/*"), "max_file_size", "10KB"))
                .at("/url");
        try (Tab tab = Tab.of(stranger).open(link)) {
            tab.awaitText("#drop", "Images · Up to 10 KB")
                    .choose(
                            Tab.file("notes.txt", "x"),
                            Tab.file("large.png", new byte[20_000]),
                            Tab.file("small.png", Pictures.halves("png", 9, 9)))
                    .inspect("request-limits");
            assertThat(tab.page().locator("#queue li").allInnerTexts())
                    .anyMatch(row -> row.matches("(?is).*notes.txt.*not an accepted type.*"))
                    .anyMatch(row -> row.matches("(?s).*large.png.*10 KB.*"));
            tab.press("Remove large.png");
            tab.press("Upload");
            tab.awaitText("#failure", "notes.txt” is not of a type");
            tab.press("Remove notes.txt");
            tab.press("Upload");
            tab.awaitText("h1", "Thank you");
            assertThat(owner.get("/api/files").each("files", "path")).containsExactly("Received/Your photo/small.png");
        }
    }

    @Test
    void aPlainFormEndsOnTheApplicationsSite() {
        String done = stranger.base().replace("localhost", "127.0.0.1") + "/actuator/health";
        try (Tab tab = Tab.withoutScripts(stranger)
                .open(owner.postJson("/api/requests", Map.of("redirect", done)).at("/url"))) {
            tab.choose(Tab.file("a.txt", "a")).press("Upload");
            tab.awaitText("body", "UP");
            assertThat(tab.page().url())
                    .isEqualTo(done + "?upload_id=" + owner.get("/api/uploads").at("/uploads/0/id"));
        }
    }

    @Test
    void aKeyIsMadeAndRevokedOnTheAccountPage() {
        Http local = TestServer.shared().http();
        try (Tab tab = Tab.of(local).open("/account")) {
            tab.page().fill("#new-key input", "<b>shop");
            tab.press("Create key");
            Jwt key = new Jwt(
                    tab.page().textContent("li:has-text('<b>shop') code"),
                    tab.page().textContent("#key-secret"));
            tab.inspect("account-key");
            String address = key.address(local.store("a", "a"));
            local.get(address).expect(200);
            tab.press("Revoke <b>shop").confirm("stops working");
            tab.awaitText("[role=status]", "Saved");
            local.get(address).expect(404);
        }
    }
}
