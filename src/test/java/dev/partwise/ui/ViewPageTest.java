package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.partwise.platform.text.Charsets;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import dev.partwise.support.Xlsx;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ViewPageTest {
    private final Http http = TestServer.shared().http();

    private String view(String name, byte[] content) {
        return http.store(name, content).replace("/api/files", "/view");
    }

    private String view(String name, String content) {
        return view(name, content.getBytes(UTF_8));
    }

    @Test
    void choicesWorkWithoutScriptsAndOutlastPagingAndSwitching() {
        String address = view("towns.csv", "Győr;a|b\n".repeat(205).getBytes(Charset.forName("windows-1250")));
        try (Tab tab = Tab.withoutScripts(http).open(address + "?title_rows=0")) {
            Page page = tab.page();
            page.selectOption("[name=encoding]", "windows-1250");
            page.selectOption("[name=delimiter]", "pipe");
            page.selectOption("[name=header]", "false");
            tab.press("Apply");
            page.click("a[rel=next]");
            page.waitForURL(url -> url.endsWith("offset=200"));
            assertThat(page.locator("tbody td").allTextContents()).hasSize(10).startsWith("Győr;a", "b");

            page.getByText("Show as text").click();
            tab.awaitText(".lines", "Győr;a|b");
            page.getByText("Show as table").click();
            tab.awaitText(".striped", "Győr;a");
            assertThat(page.url()).endsWith("?as=rows&encoding=windows-1250&delimiter=pipe&header=false&title_rows=0");
        }
    }

    @Test
    void aGuessedEncodingIsNamedBesideTheChoice() {
        byte[] content = "Name;Straße\nJürgen Müller;Hauptstraße 5\n".getBytes(Charset.forName("x-MacRoman"));
        try (Tab tab = Tab.withoutScripts(http).open(view("customers.csv", content))) {
            tab.awaitText(".warnings", "guessed to be windows-1252");
            tab.page().selectOption("[name=encoding]", "x-MacRoman");
            tab.press("Apply");
            tab.awaitText(".striped", "Jürgen Müller");
            assertThat(tab.page().content()).doesNotContain("guessed to be");
        }
    }

    @Test
    void cellsAreShownAsTheFileHasThem() {
        assertThat(http.get(view("a.csv", "Artikel;Gewicht;Zahl\nKäse;1,250;1.234,50\nBrot;+2;1e3\n"))
                        .text())
                .contains("<td>Käse</td><td>1,250</td><td>1.234,50</td>", "<td>+2</td><td>1e3</td>")
                .doesNotContain("?decimal=");
        byte[] workbook = new Xlsx()
                .sheet("S", List.of("a", "b"), List.of("1.10", 1.5e-7))
                .bytes();
        assertThat(http.get(view("a.xlsx", workbook)).text()).contains("<td>1.10</td><td>0.00000015</td>");
    }

    @Test
    void aKindOfFileWithoutAPreviewSaysSoAndOffersItsDownload() {
        byte[] noise = new byte[4000];
        new Random(1).nextBytes(noise);
        Map.of("a.avi", "RIFF\0\0\0\0AVI LIST", "a.docx", "PK\3\4", "a.bin", "", "a.tif", "II*\0")
                .forEach((name, start) -> assertThat(
                                Pages.html(http, view(name, Bytes.join(start.getBytes(UTF_8), noise))))
                        .as(name)
                        .contains("No preview for this kind of file")
                        .doesNotContain("<video", "line 1", "Reading options"));
    }

    @Test
    void longLinesWrapAndWhatCannotBePlayedHasNoPlayer() {
        String paragraph = "A long paragraph goes on. ".repeat(40);
        try (Tab tab = Tab.of(http).open(view("essay.txt", paragraph + "\n" + "x".repeat(400)))) {
            assertThat(
                            tab.page()
                                    .evaluate(
                                            "(sheet => sheet.scrollWidth - sheet.clientWidth)(document.querySelector('.sheet'))"))
                    .isEqualTo(0);
            tab.open(view("app.properties", "motto=" + paragraph)).checkAccessible();
            tab.open(view("broken.mp4", "\0\0\0\30ftypmp42\0\0\0\0mp42isom"))
                    .awaitText("#no-preview:visible", "No preview for this kind of file")
                    .press("Copy link");
            tab.awaitText("#copied:visible", "works only on this computer").glance("view-none");
            tab.page().getByText("Create a share link").click();
            tab.awaitText("#share-dialog[open]", "broken.mp4");
        }
    }

    @Test
    void aCopiedLinkIsSaidToNeedALogin() {
        Http user = Guarded.newUser("");
        Reply upload = user.upload(new Form().file("a.txt", "a"));

        for (String page : List.of("/uploads/" + upload.at("/id"), "/view/" + upload.at("/files/0/id"))) {
            assertThat(Pages.text(user, page)).contains("This link needs a login", "Create a share link");
        }
    }

    @Test
    void warningsAreShownAsText() {
        byte[] workbook =
                new Xlsx().sheet("<b>", List.of(1)).sheet("B", List.of(2)).bytes();

        assertThat(http.get(view("a.xlsx", workbook)).expect(200).text())
                .contains("the sheet &quot;&lt;b&gt;&quot;")
                .doesNotContain("<b>");
    }

    @Test
    void aWarningsAdviceIsALink() {
        try (Tab tab = Tab.of(http).open(view("rain.csv", "Rain\nday;mm\n1;2.500\n2;n/a\n") + "?header=true")) {
            tab.inspect("view-warning").page().getByText("“Title rows: 0”").click();
            tab.awaitText(".striped", "Rain");
            assertThat(tab.page().url()).endsWith("?as=rows&header=true&title_rows=0");
        }
    }

    @Test
    void aWorkbookOffersItsSheets() {
        byte[] workbook = new Xlsx()
                .sheet("Rain", List.of("day", "mm"), List.of(1, 2.5))
                .sheet("Snow & ice", List.of("day", "cm"), List.of(2, 30))
                .bytes();
        try (Tab tab = Tab.withoutScripts(http).open(view("weather.xlsx", workbook))) {
            tab.awaitText(".striped", "2.5");
            tab.page().selectOption("[name=sheet]", "Snow & ice");
            tab.press("Apply");
            tab.awaitText(".striped", "cm");
            assertThat(tab.page().locator("[name=delimiter]").count()).isZero();
        }
    }

    @Test
    void theNamePicksTheSyntaxAlsoThroughGzip() throws IOException {
        byte[] properties = "drink=caf\\u00e9".getBytes(UTF_8);

        assertThat(http.get(view("a.properties.gz", Bytes.gzip(properties))).text())
                .contains(">café<");
        assertThat(http.get(view("a.properties", properties) + "?syntax=plain").text())
                .contains(">caf\\u00e9<");
        assertThat(http.get(view(".env", "export A=\"x y\" # note")).text()).contains(">A<", ">x y<");
        assertThat(http.get(view("a.properties", "home=C:\\data")).text()).contains(">“Syntax: Plain, as typed”</a>");
    }

    @Test
    void aBadChoiceIsExplainedBesideTheForm() {
        String address = view("a.csv", "name,town\nZoë,Köln\n".getBytes(ISO_8859_1));

        assertThat(http.get(address + "?delimiter=%3Cb%3E").expect(400).text())
                .contains("role=\"alert\"", "&lt;b&gt;", "name=\"delimiter\"", "Reset")
                .doesNotContain("<b>");
        assertThat(http.get(address + "?encoding=nonsense").expect(400).text())
                .contains("is unknown", "name=\"encoding\"");
        assertThat(http.get(address + "?encoding=UTF-8").expect(200).text())
                .contains("No preview", "line 2", "name=\"encoding\"")
                .doesNotContain("?encoding=.");
    }

    @Test
    void everyEncodingOnOfferIsKnown() {
        assertThat(new ReadingOptionsForm(Map.of())
                        .fields(TextForm.LINES, false, List.of())
                        .get(0)
                        .options()
                        .keySet())
                .allSatisfy(name -> assertThat(Charsets.find(name)).as(name).isNotNull());
    }

    @Test
    void keysAndValuesAreATableUnlessTheyCannotBeRead() {
        for (String name : List.of("app.properties", ".env", "prod.ENV", ".env.local")) {
            assertThat(http.get(view(name, "KEY=<i>\n")).text())
                    .contains("<td>KEY</td><td>&lt;i&gt;</td>", "name=\"syntax\"", "Show as text");
        }
        assertThat(http.get(view(".env", "just words\n") + "?syntax=plain").text())
                .contains("This is shown as plain text.", "<td>just words</td>", "name=\"syntax\"");
    }

    @Test
    void markdownIsFormattedAndSwitchesToItsLines() {
        String address = view("notes.md", """
                # Harbour notes

                Boats leave **early**, ~~never~~ rarely `late`. See [the tides](https://example.org/tides).
                ![A map](https://example.org/map.png) <script>alert(1)</script>

                ## This week

                - [x] Paint the hull
                - [ ] Mend the nets

                > Red sky at night.

                | Boat | Length | Berth | Skipper | Registration | Insurance |
                |---|--:|:-:|---|---|---|
                | Gull | 12.5 | A | Zoë | HB-2041 | paid |

                ```sh
                tide --port north
                ```
                """);
        try (Tab tab = Tab.of(http).open(address)) {
            tab.awaitText(".markdown h2", "Harbour notes")
                    .awaitText(".markdown del", "never")
                    .inspect("view-markdown");
            assertThat(tab.page().locator(".markdown :is(img, script)").count()).isZero();

            tab.page().getByText("Show as text").click();
            tab.awaitText(".lines", "# Harbour notes").awaitText(".caption", "Show formatted");
        }
    }

    @Test
    void markdownOverALimitIsShownAsLines() {
        for (String text : List.of("a\n".repeat(20_001), ("word ".repeat(200) + "\n").repeat(300))) {
            assertThat(http.get(view("long.markdown", text)).expect(200).text())
                    .contains("too long to format", "class=\"lines\"", "?as=lines&amp;offset=200");
        }
    }
}
