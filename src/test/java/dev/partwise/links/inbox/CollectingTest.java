package dev.partwise.links.inbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.zxing.BinaryBitmap;
import com.google.zxing.DecodeHintType;
import com.google.zxing.MultiFormatReader;
import com.google.zxing.NotFoundException;
import com.google.zxing.RGBLuminanceSource;
import com.google.zxing.common.HybridBinarizer;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;

/** The whole job of collecting files, on the pages alone. */
class CollectingTest {
    private static void answer(Tab tab, String question, String answer) {
        tab.page().getByLabel(question).fill(answer);
    }

    private static void addQuestion(Tab tab, String label, String type) {
        tab.press("Add a question");
        Locator row = tab.page().locator(".question").last();
        row.locator("[name$=label]").fill(label);
        row.locator("[name$=type]").selectOption(type);
    }

    private static Path download(Tab tab, String link) {
        return tab.page()
                .waitForDownload(() -> tab.page().getByText(link).click())
                .path();
    }

    private static String scan(Tab tab) throws NotFoundException, IOException {
        BufferedImage seen = ImageIO.read(new ByteArrayInputStream(tab.page()
                .request()
                .get((String) tab.page().evaluate("document.querySelector('.qr').src"))
                .body()));
        int side = seen.getWidth();
        return new MultiFormatReader()
                .decode(
                        new BinaryBitmap(new HybridBinarizer(
                                new RGBLuminanceSource(side, side, seen.getRGB(0, 0, side, side, null, 0, side)))),
                        Map.of(DecodeHintType.PURE_BARCODE, true))
                .getText();
    }

    @Test
    void aLinkIsMadeTwoStrangersSendAndItsOwnerIsToldAndTakesEverything() throws Exception {
        try (Mailbox mailbox = new Mailbox().start();
                TestServer server = TestServer.start(
                        mailbox.settings(Guarded.SETTING, "partwise.mail.delay=3s", "partwise.site.name=Tax office"));
                Tab owner = Tab.of(server.http()).open("/inbox");
                Tab first = Tab.of(server.http());
                Tab second = Tab.withoutScripts(server.http())) {
            answer(owner, "Name", "admin");
            answer(owner, "Password", Guarded.PASSWORD);
            owner.press("Log in");
            owner.awaitText("main", "Nothing has arrived")
                    .inspect("inbox-empty")
                    .page()
                    .getByText("Request files")
                    .click();
            owner.inspect("links-new");
            answer(owner, "Title", "Tax papers 2026");
            answer(owner, "Description", "Please send your receipts by 31 March.\nPhotos are fine.");
            owner.page().getByLabel("Your name").check();
            owner.page()
                    .getByLabel("Email", new Page.GetByLabelOptions().setExact(true))
                    .check();
            addQuestion(owner, "Kind of paper", "choice");
            answer(owner, "Choices", "Receipts\nPayslips, bonuses");
            addQuestion(owner, "Dataset", "text");
            answer(owner, "Notify by email", "owner@example.org");
            owner.page().getByText("Password and limits").click();
            answer(owner, "Password", "short");
            owner.page().getByText("Password and limits").click();
            owner.press("Request files");
            answer(owner, "Password", "open sesame");
            owner.page().getByText("Advanced").click();
            answer(owner, "Save in folder", "Tax/{name}");
            owner.press("Request files");
            owner.awaitText("[role=alert]", "“Save in folder” is").inspect("link-form");
            answer(owner, "Password", "open sesame");
            answer(owner, "Save in folder", "Tax/{field.name}");
            owner.press("Request files");
            String url = owner.awaitText("main", "Your link is ready")
                    .inspect("link-made")
                    .page()
                    .textContent("#made");
            assertThat(scan(owner)).isEqualTo(url);

            for (Tab sender : List.of(first, second)) {
                answer(sender.open(url).awaitText(".brand", "Tax office"), "Password", "open sesame");
                sender.press("Open");
                sender.awaitText("#description", "Photos are fine.");
            }
            first.inspect("request-questions")
                    .choose(
                            Tab.file("scan.pdf", "%PDF-1.4 first"),
                            Tab.file("receipt.jpg", Pictures.halves("jpeg", 400, 300)));
            answer(first, "Your name", "  ");
            answer(first, "Email", "first@example.net");
            first.press("Upload");
            assertThat(first.page().evaluate("document.activeElement.validationMessage"))
                    .isEqualTo("Please answer this question.");
            answer(first, "Your name", "Première cliente");
            first.page().getByLabel("Kind of paper").selectOption("Payslips, bonuses");
            first.press("Upload");
            first.awaitText("main", "scan.pdf, receipt.jpg").awaitText("h1", "Thank you");
            answer(second, "Your name", "Second client");
            answer(second, "Email", "second@example.net");
            answer(second, "Dataset", "=1+1");
            second.choose(Tab.file("scan.pdf", "%PDF-1.4 second")).press("Upload");
            second.awaitText("h1", "Thank you");

            String mail = Mailbox.text(mailbox.await(1).get(0));
            assertThat(mail).contains("Your name: Première cliente", "Kind of paper: Payslips, bonuses");
            owner.open(mail.lines()
                            .filter(line -> line.contains("/uploads/"))
                            .findFirst()
                            .orElseThrow())
                    .awaitText("h1", "2 files from Première cliente")
                    .inspect("upload-received")
                    .page()
                    .getByText("Inbox")
                    .click();
            assertThat(owner.inspect("inbox").page().locator(".arrival h2").allInnerTexts())
                    .containsExactly("Second client New", "Première cliente New");
            Locator time = owner.awaitText("main", "PDF document")
                    .page()
                    .locator("time")
                    .first();
            assertThat(time.textContent())
                    .endsWith(DateTimeFormatter.ofPattern("HH:mm")
                            .withZone(ZoneId.of("Asia/Tokyo"))
                            .format(Instant.parse(time.getAttribute("datetime"))));
            try (ZipFile zip = new ZipFile(download(owner, "Download all").toFile())) {
                assertThat(zip.stream().map(ZipEntry::getName))
                        .containsExactly(
                                "Première cliente/scan.pdf", "Première cliente/receipt.jpg", "Second client/scan.pdf");
            }
            assertThat(Files.readString(download(owner, "Download spreadsheet")))
                    .contains("Your name,Email,Kind of paper,Dataset", "Second client,second@example.net,,'=1+1");
        }
    }

    @Test
    void theEditFormChangesOnlyWhatWasTouched() {
        Http http = TestServer.shared().http();
        Reply link = http.postJson(
                        "/api/requests",
                        Map.of(
                                "expires_in",
                                "3d",
                                "max_bytes",
                                1_234_567,
                                "password",
                                "p",
                                "description",
                                "\nfirst\r\nsecond",
                                "allow_types",
                                List.of("text/csv", "image/*"),
                                "fields",
                                Map.of("a=b", "c\nd"),
                                "questions",
                                List.of(
                                        Map.of("name", "x", "label", "Old"),
                                        Map.of("name", "name", "label", "Your name", "required", true))))
                .expect(201);
        try (Tab tab = Tab.of(http).open("/links/requests/" + link.at("/id")).inspect("link-edit")) {
            tab.page().locator("[name$=label]").first().fill("New");
            tab.press("Save");
            tab.awaitText("main", "Your changes are saved");
        }
        assertThat(http.get("/api/requests/" + link.at("/id")).text())
                .isEqualTo(link.text().replace("\"Old\"", "\"New\""));
    }

    @Test
    void theSitesLogoIsOnEveryPageThatAStrangerSees() throws IOException {
        Path logo = Files.write(TestServer.newFolder().resolve("logo.png"), Pictures.halves("png", 300, 60));
        try (TestServer server = TestServer.start(
                        Guarded.SETTING, "partwise.site.name=<Print> & Copy", "partwise.site.logo=" + logo);
                TestServer other =
                        TestServer.start("partwise.site.logo=" + server.http().base() + "/assets/logo");
                Tab tab = Tab.of(server.http())) {
            for (String page : List.of(other.http().base() + "/", "/login", "/r/none")) {
                assertThat(tab.open(page).page().evaluate("document.querySelector('.brand img').naturalWidth"))
                        .as(page)
                        .isEqualTo(300);
            }
            assertThat(tab.inspect("logo").page().title()).endsWith("<Print> & Copy");
        }
        assertThatThrownBy(() -> TestServer.start("partwise.site.logo=none.png"))
                .rootCause()
                .hasMessageContaining("partwise.site.logo");
    }
}
