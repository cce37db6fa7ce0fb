package dev.partwise.preview.properties;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class PairsTest {
    private final Http http = TestServer.shared().http();

    /** A pilcrow is a line end. */
    private Reply read(String name, String content, String query) {
        return http.get(http.store(name, content.replace('¶', '\n')) + "/properties" + query);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            export A="x y" # note  => x y
            A = x y  # note        => x y
            A=x#y                  => x#y
            A= # note              => ``
            A="say \\"#1\\" \\\\"  => say "#1" \\
            A="a\\nb\\d"           => a¶b\\d
            A='a\\n$B'             => a\\n$B
            A="one¶ # two¶"¶# note => one¶ # two¶
            A=${B:-$(date)}        => ${B:-$(date)}
            A={"b": 'c'}           => {"b": 'c'}
            A=C:\\new              => C:\\new
            """)
    void envResolvesQuotesButNoVariables(String content, String value) {
        assertThat(read("a", content, "?syntax=env").expect(200).json().get("properties"))
                .isEqualTo(Json.parse(Json.write(Map.of("A", value.replace('¶', '\n')))));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            a.properties => a=1¶b = 2      => java  => 1      => ``
            a.properties => b=1¶a=\\u00e9  => java  => é      => Line 2 is read by Java's rules
            a.properties => a=C:\\data     => java  => C:data => use ?syntax=plain
            a.properties => a=C:\\users    => plain => C:\\users => ?syntax=java, which refuses
            A.PROPERTIES => a: x\\¶  y     => java  => xy     => ``
            .env         => export a="1"   => env   => 1      => ``
            .env         => a="1           => plain => "1     => ?syntax=env, which refuses
            .env.local   => a="1¶2"        => env   => 1¶2    => ``
            prod.env     => a=1¶export b   => env   => 1      => in line 2, are left out
            a.ini        => a="1"          => plain => "1"    => as in line 1, are kept
            a.ini        => a=1 ; note     => plain => 1 ; note => as in line 1, are kept
            a.ini        => a=x;y #fff     => plain => x;y #fff => ``
            """)
    void theNamePicksTheSyntaxUnlessOnlyPlainReadsTheFile(
            String name, String content, String syntax, String value, String warning) {
        JsonNode reading = read(name, content, "").expect(200).json();

        assertThat(reading.get("syntax").asString()).isEqualTo(syntax);
        assertThat(reading.at("/properties/a").asString()).isEqualTo(value.replace('¶', '\n'));
        assertThat(reading.get("warnings").isEmpty()).isEqualTo(warning.isEmpty());
        assertThat(reading.get("warnings").toString()).contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            a.txt        => ``            => a=1¶b: 2          => ?syntax=java
            a.properties => ?syntax=plain => a=1¶b: 2          => neither key=value
            a.properties => ``            => a: 1¶b=\\u12      => hexadecimal
            .env         => ``            => a=1¶b="x¶y        => never closed
            .env         => ?syntax=env   => a=1¶b="x¶c="y"    => closed in line 3
            .env         => ?syntax=env   => a=1¶two words     => neither NAME=value
            """)
    void anErrorNamesItsLineOnEveryPage(String name, String query, String content, String cause) {
        assertThat(read(name, content, (query.isEmpty() ? "?" : query + "&") + "limit=1")
                        .problem(422, "unreadable"))
                .contains("at line 2", cause);
    }

    @Test
    void pagesCountPairsAndTheLastValueWins() {
        assertThat(read("a.properties", "a 1\\¶2¶b 3¶c 4¶b 5", "?syntax=java&offset=1&limit=1")
                        .json())
                .isEqualTo(Json.parse("""
                {"encoding": "UTF-8", "syntax": "java", "total": 4, "offset": 1, "properties": {"b": "5"}, "warnings": []}"""));
    }

    @Test
    void aValueOfManyLinesHasTheBoundOfOne() {
        String content = "#¶a=\"" + ("x".repeat(1000) + "\\¶").repeat(1001) + "\"";
        for (String syntax : List.of("java", "env")) {
            assertThat(read("a", content, "?syntax=" + syntax).problem(422, "unreadable"))
                    .contains("line 2", "1000000");
        }
    }

    @Test
    void halfASurrogatePairIsKept() {
        assertThat(read("a", "\\ud83d=\\ud83dx\\ude00\\ud83d", "?syntax=java")
                        .expect(200)
                        .text())
                .containsIgnoringCase("\"\\ud83d\":\"\\ud83dx\\ude00\\ud83d\"");
    }

    @Test
    void anUnknownSyntaxIsRefused() {
        assertThat(read("a", "a=1", "?syntax=ini").problem(400, "invalid_request"))
                .contains("plain, java or env");
    }
}
