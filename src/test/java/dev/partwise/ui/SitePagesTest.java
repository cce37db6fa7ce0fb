package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.S3;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Goes through the pages as people do. Each stop is checked with axe-core and photographed into target/screenshots. */
class SitePagesTest {
    private final Http stranger = Guarded.server().http();

    private Tab loggedIn(Tab tab, String name, String target) {
        tab.open(target);
        tab.page().getByLabel("Name").fill(name);
        tab.page().getByLabel("Password").fill(Guarded.PASSWORD);
        tab.press("Log in");
        tab.page().waitForURL(stranger.base() + target);
        return tab;
    }

    @Test
    void filesAreUploadedFoundPreviewedAndDeleted() throws IOException {
        String name = Guarded.newName(stranger, "");
        Http user = Guarded.as(stranger, name);
        try (Tab tab = loggedIn(Tab.withPdfViewer(stranger), name, "/browse")) {
            Page page = tab.page();
            tab.awaitText("main", "No files yet")
                    .inspect("browse-empty")
                    .open("/")
                    .inspect("home");
            byte[] pdf;
            try (Tab printer = Tab.of(stranger).open("/login")) {
                pdf = printer.page().pdf();
            }
            tab.choose(
                            Tab.file("harbour.jpg", Pictures.halves("jpeg", 900, 600)),
                            Tab.file("sales.csv", "Sales\nitem;price\n<b>tea</b>;1,50\ncake;12\n"),
                            Tab.file(
                                    "server.log",
                                    IntStream.rangeClosed(1, 205)
                                            .mapToObj(i -> "entry " + i + "\n")
                                            .collect(Collectors.joining())),
                            Tab.file("contract.pdf", pdf),
                            Tab.file("data.bin", new byte[9000]))
                    .inspect("queue")
                    .press("Upload");
            tab.awaitText("h1", "5 files stored")
                    .inspect("upload")
                    .open("/browse")
                    .inspect("browse");

            Map<String, String> ids = new HashMap<>();
            user.get("/api/files")
                    .json()
                    .get("files")
                    .forEach(file -> ids.put(
                            file.get("path").asString(),
                            "/view/" + file.get("id").asString()));
            assertThat(tab.open(ids.get("sales.csv"))
                            .inspect("view-table")
                            .page()
                            .locator("tbody td")
                            .allTextContents())
                    .containsExactly("<b>tea</b>", "1,50", "cake", "12");
            assertThat(tab.open(ids.get("harbour.jpg"))
                            .inspect("view-image")
                            .page()
                            .evaluate("document.querySelector('.preview').naturalWidth"))
                    .isEqualTo(900);
            tab.open(ids.get("contract.pdf"));
            page.waitForCondition(
                    () -> page.frames().stream().anyMatch(frame -> frame.url().startsWith("chrome-extension:")));
            tab.inspect("view-pdf")
                    .open(ids.get("data.bin"))
                    .awaitText("main", "No preview")
                    .open(ids.get("server.log"));
            page.click("a[rel=next]");
            tab.awaitText(".lines", "201entry 201").inspect("view-text");

            tab.open("/no-such-page").inspect("not-found");
            page.getByLabel("Search by name").fill("*.CSV");
            tab.press("Search");
            page.getByLabel("Select sales.csv").check();
            tab.press("Delete");
            page.click("#delete-dialog [type=submit]");
            tab.awaitText("main", "No file matches");
            assertThat(user.get("/api/files").each("files", "path")).hasSize(4);
        }
    }

    @Test
    void soundAndFilmPlayAndLongListsArePaged() {
        Http http = TestServer.shared().http();
        byte[] wave = Bytes.join(
                HexFormat.of()
                        .parseHex(
                                "52494646641f000057415645666d74201000000001000100401f0000401f00000100080064617461401f0000"),
                new byte[8000]);
        Form many = new Form();
        IntStream.range(0, 50).forEach(i -> many.file("paged & listed " + i, "x"));
        http.upload(many);
        try (Tab tab = Tab.of(http).open(http.store("a.wav", wave).replace("/api/files", "/view"))) {
            tab.page()
                    .waitForCondition(() -> tab.page()
                            .evaluate("document.querySelector('audio').duration === 1")
                            .equals(true));
            tab.checkAccessible();

            byte[] film = Base64.getDecoder().decode((String) tab.page().evaluate("""
        async () => { const canvas = document.createElement('canvas');
            const recorder = new MediaRecorder(canvas.captureStream(), {mimeType: 'video/webm'});
            setInterval(() => canvas.getContext('2d').fillRect(0, 0, 9, 9), 30);
            const chunks = [];
            recorder.start(200);
            await new Promise(done => recorder.ondataavailable = ({data}) => chunks.push(data) > 3 && done());
            return btoa(String.fromCharCode(...new Uint8Array(await new Blob(chunks).arrayBuffer()))); }"""));
            tab.open(http.store("a.webm", film).replace("/api/files", "/view"));
            tab.page()
                    .waitForCondition(() -> tab.page()
                            .evaluate("document.querySelector('video').videoWidth")
                            .equals(300));
            tab.checkAccessible();

            tab.open("/account")
                    .inspect("account-local")
                    .open("/browse?q=" + Http.encode("paged & listed"))
                    .page()
                    .click("a[rel=next]");

            assertThat(tab.awaitText("#announcer", "50 items shown")
                            .page()
                            .locator(".entries > li")
                            .count())
                    .isEqualTo(50);
        }
    }

    @Test
    void tokensAndAccountsAreManagedOnTheAccountPage() {
        try (Tab tab = loggedIn(Tab.of(stranger), "admin", "/account")) {
            Page page = tab.page();
            page.fill("#new-user [name=name]", "page-user");
            page.fill("#new-user [name=password]", Guarded.PASSWORD);
            page.fill("#new-user [name=quota]", "1.5");
            tab.press("Add account");
            tab.awaitText("[role=status].notice", "can store up to 1.5 GB");
            tab.awaitText("main", "of 1.5 GB used");
            page.fill("#new-token [name=name]", "backup job");
            tab.press("Create token");
            Http bearer = stranger.with("Authorization", "Bearer " + page.textContent("#secret"));
            tab.inspect("account");
            bearer.get("/api/files").expect(200);

            tab.press("Revoke backup job").confirm("Revoke backup job?");
            tab.awaitText("main", "Saved").page().getByLabel("Remove page-user").click();
            tab.awaitText("h1", "Remove page-user for good?").press("Remove account");
            await().until(() -> Guarded.admin().get("/api/users/page-user").status() == 404);
            bearer.get("/api/files").expect(401);

            tab.open("/account").press("Log out");
            tab.awaitText("h1", "Log in").open("/browse");
            page.getByLabel("Name").fill("nobody");
            page.getByLabel("Password").fill("wrong");
            tab.press("Log in");
            tab.awaitText("[role=alert]", "wrong").inspect("login");
        }
    }

    @Test
    void anS3KeyIsShownOnceWorksAndIsRevoked() throws IOException {
        String name = Guarded.newName(Guarded.server(), "");
        try (Tab tab = loggedIn(Tab.of(stranger), name, "/account")) {
            Page page = tab.page();
            page.fill("#new-s3-key [name=name]", "restic");
            tab.press("Create S3 key");
            S3 key = new S3(
                    Guarded.server(),
                    Guarded.as(stranger, name),
                    page.textContent("#s3-access-key"),
                    page.textContent("#s3-secret-key"));
            tab.inspect("account-s3-key");
            key.send("GET", "/", "").expect(200);

            tab.open("/account").awaitText("#s3-keys", key.accessKey());
            assertThat(page.content()).doesNotContain(key.secretKey());
            tab.press("Revoke restic").confirm("Revoke restic?");
            tab.awaitText("main", "Saved");
            key.send("GET", "/", "").expect(403);
        }
    }

    @Test
    void linksAreMadeUsedAndRevoked() throws IOException {
        String name = Guarded.newName(stranger, "");
        try (Tab owner = loggedIn(Tab.of(stranger), name, "/links");
                Tab guest = Tab.of(stranger)) {
            owner.page().getByLabel("Title").fill("Your <scans>");
            owner.page().getByText("Password and limits").click();
            owner.page().getByLabel("Maximum files").fill("2");
            owner.press("Request files");
            guest.open(owner.page().textContent("#made"))
                    .awaitText("h1", "Your <scans>")
                    .inspect("request");
            guest.choose(Tab.file("scan.txt", "scanned")).press("Upload");
            guest.awaitText("h1", "Thank you").inspect("sent");

            owner.open(Guarded.as(stranger, name).get("/api/uploads").at("/uploads/0/url"));
            owner.page().getByLabel("Password").fill("open sesame");
            owner.page().getByLabel("Download limit").fill("2");
            owner.press("Create share link");
            String url = owner.page().textContent("#made");
            owner.inspect("links");
            guest.open(url)
                    .inspect("share-locked")
                    .page()
                    .getByLabel("Password")
                    .fill("open sesame");
            guest.press("Open");
            guest.awaitText("main", "2 downloads left").inspect("share");
            assertThat(Files.readString(guest.page()
                            .waitForDownload(() -> guest.press("Download"))
                            .path()))
                    .isEqualTo("scanned");

            owner.press("Revoke scan.txt").confirm("scan.txt?");
            owner.awaitText("main", "Revoked").press("Revoke Your <scans>").confirm("Your <scans>?");
            guest.open(url).awaitText("main", "withdrawn").inspect("gone");
            await().until(() -> Guarded.as(stranger, name)
                    .get("/api/requests")
                    .at("/requests/0/state")
                    .equals("revoked"));
        }
    }

    @Test
    void aDayInTheFiltersIsTheReadersOwn() {
        Http user = Guarded.newUser("");
        Instant stored =
                Instant.parse(user.upload(new Form().file("dated.txt", "x")).at("/created_at"));
        for (String zone : List.of("Pacific/Kiritimati", "Pacific/Pago_Pago")) {
            LocalDate day = LocalDate.ofInstant(stored, ZoneId.of(zone));
            assertThat(user.get("/browse?zone=" + zone + "&after=" + day + "&before=" + day.plusDays(1))
                            .text())
                    .as(zone)
                    .contains("dated.txt");
        }
    }
}
