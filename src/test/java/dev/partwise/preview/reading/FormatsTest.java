package dev.partwise.preview.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private final Http http = TestServer.shared().http();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lines      | a¶b
            rows       | a;b¶1,5;é
            properties | a=1¶b=2
            records    | [1,¶2]
            """)
    void gzipReadsLikeItsContentInAnyNumberOfMembers(String reading, String text) throws IOException {
        String[] halves = text.split("¶", 2);
        byte[] packed =
                Bytes.join(Bytes.gzip((halves[0] + "\n").getBytes(UTF_8)), Bytes.gzip(halves[1].getBytes(UTF_8)));

        assertThat(http.get(http.store("a.gz", packed) + "/" + reading)
                        .expect(200)
                        .json())
                .isEqualTo(http.get(http.store("a", text.replace('¶', '\n')) + "/" + reading)
                        .json());
    }

    @Test
    void gzipThatIsCutDamagedOrTooLargeSaysSo() throws IOException {
        byte[] packed = Bytes.gzip("line\n".repeat(500_000).getBytes(UTF_8));
        byte[] damaged = packed.clone();
        damaged[damaged.length - 6] ^= 1;

        assertThat(http.get(http.store("a", Arrays.copyOf(packed, 900)) + "/lines")
                        .problem(422, "unreadable"))
                .contains("gzip", "cut short");
        assertThat(http.get(http.store("a", damaged) + "/lines").problem(422, "unreadable"))
                .contains("gzip", "damaged");
        try (TestServer strict = TestServer.start("partwise.limits.unpacked-size=1MB")) {
            assertThat(strict.http()
                            .get(strict.http().store("a", packed) + "/lines")
                            .problem(413, "too_large"))
                    .contains("1 MB", "unpacked-size");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lines", "rows", "properties", "records"})
    void aBinaryFileIsCalledWhatItIs(String reading) throws IOException {
        byte[] zip = http.get("/api/uploads/"
                        + http.upload(new Form().file("a.csv", "a,b")).at("/id") + "/zip")
                .bytes();
        byte[] png = Pictures.halves("png", 9, 9);

        Map.of(zip, "ZIP archive", png, "PNG image", Bytes.gzip(png), "PNG image", new byte[100], "binary")
                .forEach((content, name) -> assertThat(http.get(http.store("a.csv", content) + "/" + reading)
                                .problem(422, "unreadable"))
                        .contains(name)
                        .doesNotContain("encoding"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            {"a":1           => it is cut short
            {"a":NaN}        => "NaN" is not a JSON value. Put text in double quotes
            {"a":True}       => "True" is not a JSON value. Put text in double quotes
            [1, // one       => JSON has no comments
            {'a':1}          => JSON has no single quotes
            [1,]             => a value is missing, or there is a comma after the last one
            {"a":1,}         => a value is missing, or there is a comma after the last one
            {a:1}            => a member's name must be in double quotes
            ["C:\\dir"]    => a backslash in a string is not a valid escape. Write it twice
            [007]            => a number is not in JSON's format
            [1}              => a closing bracket has no matching opening bracket
            [1 2]            => a comma or a closing bracket is missing
            {"a"=1}          => "=" is out of place
            """)
    void aFaultInJsonIsToldInOurOwnWords(String content, String cause) {
        assertThat(http.get(http.store("a", content) + "/records").problem(422, "unreadable"))
                .isEqualTo(
                        "The file cannot be read at line 1: it is neither JSON Lines nor a JSON array: " + cause + ".");
    }

    @Test
    void oneControlCharacterInATextIsNamedByLine() {
        assertThat(http.get(http.store("a", "one\ntw\0o") + "/lines").problem(422, "unreadable"))
                .contains("line 2", "U+0000");
    }

    @Test
    void jsonBeyondALimitNamesIt() {
        assertThat(http.get(http.store("a", "[".repeat(300)) + "/records").problem(422, "unreadable"))
                .contains("line 1", "limit of 200");
        assertThat(http.get(http.store("a", "1\n\"" + "x".repeat(1_100_000) + "\"") + "/records?limit=1")
                        .problem(422, "unreadable"))
                .contains("line 2", "1000000");
    }
}
