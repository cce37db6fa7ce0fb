package dev.partwise.links.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.StringUtils;
import org.springframework.web.util.HtmlUtils;

@Tag("storage")
class InboxTest {
    private static final List<Map<String, String>> QUESTIONS = List.of(
            Map.of("name", "name", "label", "Your name"),
            Map.of("name", "email", "type", "email"),
            Map.of("name", "why", "label", "=Why", "type", "long_text"));

    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();

    private Reply link(Map<String, ?> members) {
        return owner.postJson("/api/requests", members).expect(201);
    }

    private String send(Reply link, String content, String... answers) {
        Form form = new Form().file("scan.pdf", content);
        for (int i = 0; i < answers.length; i++) {
            form.field(QUESTIONS.get(i).get("name"), answers[i]);
        }
        return stranger.post(link.at("/url"), form).expect(201).at("/id");
    }

    private Map<String, String> zip(Reply link) throws IOException {
        Map<String, String> entries = new LinkedHashMap<>();
        try (ZipInputStream zip =
                new ZipInputStream(new ByteArrayInputStream(owner.get("/api/requests/" + link.at("/id") + "/zip")
                        .expect(200)
                        .bytes()))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                entries.put(entry.getName(), new String(zip.readAllBytes(), UTF_8));
            }
        }
        return entries;
    }

    private List<List<String>> csv(Reply link) throws IOException {
        String text = owner.get("/api/requests/" + link.at("/id") + "/csv")
                .expect(200)
                .text();
        assertThat(text).startsWith("\uFEFF");
        return CSVFormat.RFC4180.parse(new StringReader(text.substring(1))).stream()
                .map(CSVRecord::toList)
                .toList();
    }

    private int marked(String target) {
        return StringUtils.countOccurrencesOf(owner.get(target).expect(200).text(), ">New<");
    }

    @Test
    void whatIsNewIsMarkedForOneVisitOnAllItsPages() {
        Reply tax = link(Map.of("title", "Tax"));
        Reply photos = link(Map.of("title", "Photos"));
        String hidden = send(link(Map.of("listed", false)), "x");
        String own = owner.upload(new Form().file("a", "a")).at("/id");
        List<String> ids = IntStream.range(0, 52).mapToObj(i -> send(tax, "x")).toList();
        String photo = send(photos, "x");

        assertThat(owner.get("/browse").text()).contains("class=\"badge\">53");
        owner.send("HEAD", "/inbox", null).expect(200);
        assertThat(owner.get("/inbox?request=" + photos.at("/id")).text())
                .contains(photo, ">New<")
                .doesNotContain(ids.get(51));
        String first = owner.get("/inbox").text();
        assertThat(first).containsSubsequence(photo, ids.get(51), ids.get(50)).doesNotContain(hidden, own);
        assertThat(StringUtils.countOccurrencesOf(first, ">New<")).isEqualTo(49);
        assertThat(marked(HtmlUtils.htmlUnescape(first.replaceFirst("(?s).*rel=\"next\" href=\"([^\"]*).*", "$1"))))
                .isEqualTo(3);
        assertThat(marked("/inbox")).isZero();
        send(tax, "x");
        assertThat(marked("/inbox")).isEqualTo(1);

        owner.send("PATCH", "/api/requests/" + photos.at("/id"), "listed=false".getBytes(UTF_8))
                .expect(200);
        assertThat(owner.get("/inbox").text()).doesNotContain(photo);
        Guarded.admin().get("/inbox?request=" + tax.at("/id")).expect(404);
    }

    @Test
    void theZipHasOneFolderForEachSender() throws IOException {
        Reply link = link(Map.of("questions", QUESTIONS, "folder", "Tax/{field.name}"));
        send(link, "1", "J. Zoë", "a@example.org");
        send(link, "2", "j. zoë", "A@example.org", "again");
        send(link, "3", "J. Zoë", "b@example.org");
        send(link, "4", "../con");
        send(link, "5", "", "c@example.org");
        send(link, "6");
        send(link, "7");
        send(link, "8", "J. Zoë (2)");
        owner.delete("/api/uploads/" + send(link, "9", "Gone")).expect(204);

        assertThat(zip(link))
                .containsExactly(
                        entry("J. Zoë/scan.pdf", "1"),
                        entry("J. Zoë/scan (2).pdf", "2"),
                        entry("J. Zoë (2)/scan.pdf", "3"),
                        entry("__con/scan.pdf", "4"),
                        entry("c@example.org/scan.pdf", "5"),
                        entry("Upload 1/Tax/_/scan.pdf", "6"),
                        entry("Upload 2/Tax/_/scan.pdf", "7"),
                        entry("J. Zoë (2) (2)/scan.pdf", "8"));
    }

    @Test
    void theTableHasAColumnForEachQuestionAndNoFormula() throws IOException {
        Reply link = link(Map.of("questions", QUESTIONS, "fields", Map.of("class", "7b")));
        String id = send(link, "abc", "Zoë, \"Z\"", "", "one\ntwo");
        List<String> formulas = List.of("=1+1", "+1", "-1", "@SUM(A1)", "\t =1", "＝1");
        formulas.forEach(formula -> send(link, "x", formula));

        List<List<String>> rows = csv(link);

        assertThat(rows.get(0))
                .containsExactly(
                        "Received (UTC)",
                        "Your name",
                        "email",
                        "'=Why",
                        "Other details",
                        "Folder in the zip",
                        "Files",
                        "Size (bytes)",
                        "Address",
                        "Files in the zip");
        assertThat(rows.get(1))
                .endsWith(
                        "Zoë, \"Z\"",
                        "",
                        "one\ntwo",
                        "class: 7b",
                        "Zoë, _Z_",
                        "Received/Untitled/scan.pdf",
                        "3",
                        owner.base() + "/uploads/" + id,
                        "Zoë, _Z_/scan.pdf");
        assertThat(rows.stream().skip(2).map(row -> row.get(1)))
                .containsExactlyElementsOf(
                        formulas.stream().map(formula -> "'" + formula.strip()).toList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void exportsAreWholeAfterTheLinkHasExpired(boolean listed) throws IOException {
        Reply link = link(Map.of("questions", QUESTIONS, "listed", listed));
        IntStream.range(0, 205).parallel().forEach(i -> send(link, "file " + i, "Sender " + i));
        owner.send("PATCH", "/api/requests/" + link.at("/id"), "expires_in=1".getBytes(UTF_8))
                .expect(200);
        await().until(() -> stranger.get(link.at("/url")).status() == (listed ? 410 : 404));

        assertThat(zip(link)).hasSize(205).containsEntry("Sender 204/scan.pdf", "file 204");
        assertThat(csv(link)).hasSize(206);
        Guarded.admin().get("/api/requests/" + link.at("/id") + "/csv").expect(404);
        stranger.with(
                        "Authorization",
                        "Bearer "
                                + owner.postJson("/api/tokens", Map.of("scope", "read"))
                                        .at("/token"))
                .get("/api/requests/" + link.at("/id") + "/csv")
                .expect(200);
    }
}
