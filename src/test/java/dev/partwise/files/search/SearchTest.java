package dev.partwise.files.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("storage")
class SearchTest {
    private static final List<String> PATHS = List.of(
            "README.md",
            "lib/x/ReadMe.txt",
            "lib/a.c",
            "lib/d.c",
            "100%_sure.txt",
            "100 unsure.txt",
            "Straße.txt",
            "ΟΔΟΣ.txt",
            "Отчёт.pdf",
            "café.txt",
            "İstanbul.jpg",
            "日本語/報告.txt",
            "say 'x' OR y!.txt",
            "a[1].txt",
            "😀😀😀.png");

    private static TestServer server;
    private static Http http;

    /** One copy of each path is in the index, and the other may not be yet. */
    @BeforeAll
    static void start() {
        server = TestServer.start("partwise.sweep-interval=1h");
        http = server.http();
        Form form = new Form();
        PATHS.forEach(path -> form.file(path, path));
        http.upload(form);
        server.bean(NameIndex.class).indexNewFiles();
        http.upload(form);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static List<String> found(String name, String value) {
        return http.get("/api/files?" + name + "=" + Http.encode(value))
                .expect(200)
                .each("files", "path");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            q    | readme            | README.md;lib/x/ReadMe.txt
            q    | B/X/r             | lib/x/ReadMe.txt
            q    | %_                | 100%_sure.txt
            q    | 0%_s              | 100%_sure.txt
            q    | STRASSE           | Straße.txt
            q    | οδος              | ΟΔΟΣ.txt
            q    | ОТЧЁТ             | Отчёт.pdf
            q    | CAFE\u0301        | café.txt
            q    | istanbul          | İstanbul.jpg
            q    | 報告              | 日本語/報告.txt
            q    | 😀😀😀            | 😀😀😀.png
            q    | 'x' OR y!         | say 'x' OR y!.txt
            q    | "a" OR *          |
            glob | **/*reAdmE.*      | README.md;lib/x/ReadMe.txt
            glob | *.md              | README.md
            glob | readme            |
            glob | lib/*             | lib/a.c;lib/d.c
            glob | lib/**            | lib/a.c;lib/d.c;lib/x/ReadMe.txt
            glob | lib/[A-C].?       | lib/a.c
            glob | lib/[!a-c].c      | lib/d.c
            glob | lib?a.c           |
            glob | lib/[b-\uFFFD].c  | lib/d.c
            glob | \u1C80*           |
            glob | *.{md,p{df,ng}}   | README.md;Отчёт.pdf;😀😀😀.png
            glob | stra?e.txt        | Straße.txt
            glob | STRASSE.*         | Straße.txt
            glob | ???.png           | 😀😀😀.png
            glob | a\\[1].txt        | a[1].txt
            glob | 100%_*            | 100%_sure.txt
            """)
    void aSearchIgnoresCaseAndFormWhetherIndexedOrNot(String name, String value, String expected) {
        List<String> once = expected == null ? List.of() : List.of(expected.split(";", -1));

        assertThat(found(name, value))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(once.stream(), once.stream()).toList());
    }

    @Test
    void pagesOfASearchCrossTheEdgeOfTheIndex() {
        List<String> paths = new ArrayList<>();
        String cursor = "";
        while (cursor != null) {
            Reply page = http.get("/api/files?glob=lib/*.c&limit=1&cursor=" + cursor);
            paths.addAll(page.each("files", "path"));
            cursor = page.json().get("next").stringValue(null);
        }

        assertThat(paths).containsExactly("lib/d.c", "lib/a.c", "lib/d.c", "lib/a.c");
    }

    @Test
    void filtersCombineWithTheSearch() {
        assertThat(found("q=readme&min_size", "10")).containsOnly("lib/x/ReadMe.txt");
        assertThat(found("q=readme&max_size", "9")).containsOnly("README.md");
        assertThat(found("q=readme&type", "text/plain")).containsOnly("lib/x/ReadMe.txt");
        assertThat(found("q=readme&type", "text/*")).hasSize(4);
        assertThat(found("q=readme&type", "image")).isEmpty();
        assertThat(found("q=readme&after", "2020-01-01")).hasSize(4);
        assertThat(found("q=readme&before", "2020-01-01T10:00:00+02:00")).isEmpty();
    }

    @Test
    void aDeletedFileIsNotFound() {
        String file = http.store("short-lived", "x");
        server.bean(NameIndex.class).indexNewFiles();
        assertThat(found("q", "short-lived")).hasSize(1);

        http.delete(file).expect(204);

        assertThat(found("q", "short-lived")).isEmpty();
    }

    @Test
    void patternsThatDefeatBacktrackingAreAnswered() {
        String file = http.store("a".repeat(3000), "x");

        assertThat(found("glob", "*a".repeat(200) + "b")).isEmpty();
        assertThat(found("glob", "{a,aa}".repeat(100) + "*")).hasSize(1);
        http.delete(file);
    }

    @ParameterizedTest
    @CsvSource({
        "glob,a[b,never closed",
        "glob,{a,never closed",
        "glob,[z-a],cannot be used",
        "min_size,big,10MB",
        "after,monday,2026-01-31"
    })
    void aWrongFilterIsNamed(String name, String value, String advice) {
        assertThat(http.get("/api/files?" + name + "=" + Http.encode(value)).problem(400, "invalid_request"))
                .contains(value, advice);
    }
}
