package dev.partwise.preview.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class LinesTest {
    private final Http http = TestServer.shared().http();

    private static List<String> lines(Reply reply) {
        return reply.expect(200)
                .json()
                .get("lines")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
    }

    @Test
    void everyLineEndCountsAndPagesAreCutFromTheMatches() {
        String file = http.store("a.txt", "pear\r\napple\rfig\n\npeach\n") + "/lines";

        assertThat(lines(http.get(file))).containsExactly("pear", "apple", "fig", "", "peach");
        assertThat(http.get(file + "?contains=p&sort=desc&offset=1&limit=1").json())
                .isEqualTo(Json.parse("""
                {"encoding": "UTF-8", "total": 3, "offset": 1, "lines": ["peach"], "warnings": []}"""));
        assertThat(lines(http.get(file + "?offset=9"))).isEmpty();
        assertThat(lines(http.get(http.store("empty", "") + "/lines"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            UTF-8        | \uFEFFGrüße 😀
            UTF-16LE     | \uFEFFGrüße 😀
            UTF-16BE     | \uFEFF日本語
            UTF-32LE     | \uFEFFGrüße
            UTF-16LE     | Grüße aus Köln
            UTF-16BE     | Привет, мир
            UTF-16LE     | 日本語のテキストです
            windows-1252 | café
            windows-1252 | Müller;Köln;12,50 €
            windows-1252 | “São Paulo” – ação, 20 °C, 5 m²
            windows-1252 | Þórður á Ísafirði
            windows-1250 | Pociąg spóźnił się, więc poszliśmy pieszo wzdłuż rzeki.
            windows-1251 | Иванов;Москва;отчёт за первый квартал
            ISO-8859-7   | Καλημέρα κόσμε, αυτό είναι ένα κείμενο
            windows-1254 | Çalışma günleri ve öğle yemeği için
            windows-31j  | 名前,住所,これは日本語のテキストです
            GB18030      | 这是一个中文的文本文件，我们的数据在这里
            x-windows-949| 이것은 한국어 텍스트 파일입니다 그리고 이름
            """)
    void theEncodingIsFoundAndReported(String encoding, String text) {
        Reply reply =
                http.get(http.store("a.txt", (text + "\r\nend\r\n").getBytes(Charset.forName(encoding))) + "/lines");

        assertThat(lines(reply)).containsExactly(text.replace("\uFEFF", ""), "end");
        assertThat(reply.at("/encoding")).isEqualTo(encoding);
    }

    @Test
    void oneLateByteDecidesTheEncodingOfEveryPageUnlessTheCallerDoes() {
        String file = http.store("a.txt", Bytes.join("plain\n".repeat(50_000), "café".getBytes(ISO_8859_1))) + "/lines";

        assertThat(http.get(file + "?limit=1").at("/encoding")).startsWith("windows-125");
        assertThat(lines(http.get(file + "?offset=50000"))).containsExactly("café");
        assertThat(lines(http.get(file + "?offset=50000&encoding=cp1251"))).containsExactly("cafй");
        assertThat(http.get(file + "?encoding=utf-8").problem(422, "unreadable"))
                .contains("line 50001");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lines", "rows", "properties", "records"})
    void aBinaryFileIsUnreadable(String reading) throws IOException {
        for (byte[] content :
                List.of(Pictures.halves("png", 9, 9), Bytes.fresh(5000), new byte[100], Bytes.gzip(new byte[9]))) {
            assertThat(http.get(http.store("a.txt", content) + "/" + reading).problem(422, "unreadable"))
                    .contains("line ");
        }
    }

    @Test
    void damagedUtf8AndOverlongLinesAreNamedByLine() {
        assertThat(http.get(http.store("a", Bytes.join("é\nü\n".repeat(2000), new byte[] {(byte) 0xE9}, "\n"))
                                + "/lines")
                        .problem(422, "unreadable"))
                .contains("line 4001", "UTF-8");
        assertThat(http.get(http.store("a", "1\n" + "x".repeat(1_000_001)) + "/lines")
                        .problem(422, "unreadable"))
                .contains("line 2", "1000000");
    }

    @Test
    void whatIsTooLargeToSortCanStillBeNarrowed() {
        String file = http.store("a", "b\n".repeat(1_000_000) + "a\n") + "/lines?sort=asc";

        assertThat(http.get(file).problem(413, "too_large")).contains("1000000 lines");
        assertThat(lines(http.get(file + "&contains=a"))).containsExactly("a");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lines?offset=-1",
                "lines?limit=x",
                "lines?sort=up",
                "lines?encoding=nope",
                "rows?delimiter=ab",
                "rows?header=2"
            })
    void aWrongParameterIsNamed(String target) {
        assertThat(http.get(http.store("a", "a") + "/" + target).problem(400, "invalid_request"))
                .contains(target.split("[?=]", -1)[1]);
    }
}
