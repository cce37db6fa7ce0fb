package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.search.NameIndex;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.HtmlUtils;

/** Finding files and going from one to the next, by plain links. */
class LookingThroughTest {
    private static final Pattern NAME =
            Pattern.compile("<span class=\"about\">\\s*<a class=\"name\" href=\"([^\"]*)\"[^>]*>([^<]*)<");

    private final Drive drive = Drive.fresh();
    private final Http http = drive.http();

    private List<MatchResult> rows(String list) {
        return NAME.matcher(Pages.html(http, list)).results().toList();
    }

    private List<String> names(String list) {
        return rows(list).stream().map(row -> row.group(2)).toList();
    }

    private List<String> found(String words) {
        return names("/browse?q=" + Http.encode(words));
    }

    private Optional<String> link(String page, String pattern) {
        return Pattern.compile(pattern)
                .matcher(Pages.html(http, page))
                .results()
                .map(link -> HtmlUtils.htmlUnescape(link.group(1)))
                .findFirst();
    }

    private Optional<String> step(String page, String direction) {
        return link(page, "<a id=\"" + direction + "-file\"[^>]* href=\"([^\"]*)\"");
    }

    private void assertStepsFollow(String list) {
        List<String> pages = rows(list).stream()
                .map(row -> HtmlUtils.htmlUnescape(row.group(1)))
                .filter(address -> address.startsWith("/view/"))
                .toList();
        assertThat(pages).as(list).hasSizeGreaterThan(2);
        for (int i = 0; i < pages.size(); i++) {
            assertThat(link(pages.get(i), "id=\"position\">([^<]*)").orElse(null))
                    .isEqualTo(list.contains("folder=") ? (i + 1) + " of " + pages.size() : null);
            assertThat(step(pages.get(i), "previous").orElse(null))
                    .as(list)
                    .isEqualTo(i == 0 ? null : pages.get(i - 1));
            assertThat(step(pages.get(i), "next").orElse(null))
                    .as(list)
                    .isEqualTo(i + 1 == pages.size() ? null : pages.get(i + 1));
        }
    }

    @Test
    @Tag("storage")
    void previousAndNextFollowEveryOrderAndASearch() {
        http.upload(new Form().file("f & g/b 10", "1").file("f & g/b 9", "333").file("f & g/sub/b", "x"));
        drive.put("f & g/a", "1");

        for (String sort : List.of("name", "size", "date")) {
            assertStepsFollow("/browse?folder=f+%26+g&order=asc&sort=" + sort);
            assertStepsFollow("/browse?folder=f+%26+g&order=desc&sort=" + sort);
        }
        Guarded.server().bean(NameIndex.class).indexNewFiles();
        assertStepsFollow("/browse?q=%26+g");
        assertStepsFollow("/browse?max_size=1");
    }

    @Test
    void stepsBySizeNoticeWhatHasChanged() {
        String first = "/view/" + drive.put("a", "1") + "?list=sort%3Dsize";
        String last = drive.put("b", "333");
        assertThat(step(first, "next").orElseThrow()).contains(last);

        String between = drive.put("c", "22");
        assertThat(step(first, "next").orElseThrow()).contains(between);
        drive.move(between, "away/c", false).expect(200);
        assertThat(step(first, "next").orElseThrow()).contains(last);
        assertThat(step(first.replace("size", "colour"), "next").orElseThrow()).contains(last);
    }

    @Test
    void theBreadcrumbLeadsToTheFilesPlaceInItsList() {
        Form form = new Form();
        IntStream.range(100, 350).forEach(i -> form.file("many/photo " + i, "x"));
        String id = http.upload(form).at("/files/10/id");
        Guarded.server().bean(NameIndex.class).indexNewFiles();

        for (String list : List.of("sort=name&order=desc", "q=photo")) {
            String back = link("/view/" + id + "?list=" + Http.encode(list), "href=\"([^\"]*)#at\"")
                    .orElseThrow();
            assertThat(back).contains(list);
            assertThat(names(back))
                    .startsWith("photo 310")
                    .contains("photo 110")
                    .endsWith("photo 100");
            assertThat(names(link(back, "href=\"([^\"]*)#at\">Show earlier").orElseThrow()))
                    .startsWith("photo 349")
                    .contains("photo 310");
        }
    }

    @Test
    @Tag("storage")
    void aSearchIgnoresAccentsAndTheOrderOfWordsAndFindsFolders() {
        Manager.store(http, "Reisen", "Müller.pdf", "Urlaub 200.jpg", "Urlaub 7.jpg", "Łódź/Søren.txt", "Alt/x");
        http.delete("/api/folders/Reisen/Alt").expect(204);

        for (int indexed = 0; indexed < 2; indexed++) {
            assertThat(found("muller")).containsExactly("Müller.pdf");
            assertThat(found("200  Ürlaub")).containsExactly("Urlaub 200.jpg");
            assertThat(found("soren reisen")).containsExactly("Søren.txt");
            assertThat(found("lodz reisen")).containsExactly("Łódź", "Søren.txt");
            assertThat(found("alt")).isEmpty();
            assertThat(names("/browse?q=lodz&type=text")).containsExactly("Søren.txt");
            Guarded.server().bean(NameIndex.class).indexNewFiles();
        }
        assertThat(Pages.text(Guarded.newUser(""), "/browse?q=reisen")).contains("No file matches");
    }

    @Test
    void theApiStillTakesItsTextAsItIs() {
        Manager.store(http, "a", "Müller 200.pdf", "Muller 200.pdf");

        assertThat(http.get("/api/files?q=M%C3%BCller").each("files", "filename"))
                .containsExactly("Müller 200.pdf");
        assertThat(http.get("/api/files?q=muller").each("files", "filename")).containsExactly("Muller 200.pdf");
        assertThat(http.get("/api/files?q=200+muller").each("files", "filename"))
                .isEmpty();
    }

    @Test
    void theSearchFormsErrorsUseItsOwnLabels() {
        Map.of(
                        "min_size=1e3&min_size_unit=MB",
                        "“Minimum size”",
                        "max_size=-1",
                        "“Maximum size”",
                        "after=20261-01-01",
                        "“From”",
                        "q=*%5B",
                        "The pattern \"*[\"",
                        "q=" + "a".repeat(1001),
                        "too long")
                .forEach((query, words) -> assertThat(Pages.text(
                                http.get("/browse?" + query).expect(400).text()))
                        .contains(words)
                        .doesNotContain("_size", "glob", "after is", "q can"));
    }

    @Test
    void aZipTakesItemsFromSeveralFoldersOnceEach() throws IOException {
        Manager.store(http, "top", "a/scan", "b/scan", "b/in/c", "left");

        assertThat(Drive.unzip(http.get("/api/folders/top?format=zip&name=a/scan&name=b/in/&name=b/in/c")))
                .containsOnlyKeys("a/scan", "b/in/c");
        http.get("/api/folders/top/a?format=zip&name=../left").expect(404);
    }

    @Test
    void aFileThatExpiresSaysSoInTheListAndOnItsPage() {
        String id = http.upload(new Form().field("_expires", "1h").file("brief.txt", "x"))
                .at("/files/0/id");
        drive.put("kept.txt", "x");

        for (String page : List.of("/browse", "/browse?q=txt", "/view/" + id)) {
            assertThat(Pages.text(http, page)).containsOnlyOnce("Expires in");
        }
    }

    @Test
    @Tag("storage")
    void formsOnAnOldPageDeleteOnlyWhatItShowed() {
        String shown = drive.put("a.txt", "shown");
        drive.put("a.txt", "arrived");
        drive.put("b.txt", "b");
        Pages.post(http, "/view/" + shown + "/delete").expect(303);
        assertThat(drive.text("a.txt")).isEqualTo("arrived");

        String empty = link("/trash", "\"(/trash/empty\\?last=\\d+)\"").orElseThrow();
        drive.delete("b.txt");
        Pages.post(http, empty).expect(303);
        assertThat(drive.trash()).containsExactly("file b.txt");
    }
}
