package dev.partwise.preview.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.ibm.icu.text.CharsetDetector;
import dev.partwise.platform.text.Charsets;
import dev.partwise.preview.source.Encodings.Detected;
import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class EncodingsTest {
    private static final Detected NO_GUESS = new Detected(UTF_8, false);

    private final Http http = TestServer.shared().http();

    private static Detected detect(byte[] bytes) throws IOException {
        return Encodings.detect(new ByteArrayInputStream(bytes));
    }

    private static void assertReadRight(String charset, String text) throws IOException {
        byte[] bytes = text.getBytes(Charset.forName(charset));
        Detected detected = detect(bytes);

        assertThat(new String(bytes, detected.charset())).as("%s", detected).isEqualTo(text);
        assertThat(detected.guessed()).isTrue();
    }

    private static List<String> lines(Reply reply) {
        return reply.expect(200)
                .json()
                .get("lines")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
    }

    private static Stream<Arguments> texts(boolean bracketed) throws IOException {
        try (InputStream in = requireNonNull(EncodingsTest.class.getResourceAsStream("/encodings.txt"))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.replace('⏎', '\n').split(" \\| ", 2))
                    .flatMap(line -> Arrays.stream(line[0].split(" "))
                            .filter(name -> name.startsWith("(") == bracketed)
                            .map(name -> Arguments.of(name.replaceAll("[()]", ""), line[1])));
        }
    }

    static Stream<Arguments> guessed() throws IOException {
        return texts(false);
    }

    static Stream<Arguments> notGuessed() throws IOException {
        return texts(true);
    }

    @ParameterizedTest
    @MethodSource("guessed")
    void legacyTextIsReadWithItsOwnLetters(String charset, String text) throws IOException {
        assertReadRight(charset, text + "\n");
    }

    @ParameterizedTest
    @MethodSource("notGuessed")
    void aWrongGuessNamesTheParameterThatCorrectsIt(String charset, String text) {
        String file = http.store("a.txt", (text + "\n").getBytes(Charset.forName(charset))) + "/lines";
        Reply guess = http.get(file);

        assertThat(guess.status() == 200 ? guess.at("/warnings/0") : guess.problem(422, "unreadable"))
                .contains("?encoding=");
        assertThat(lines(http.get(file + "?encoding=" + charset)))
                .isEqualTo(text.lines().toList());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lines      | Der Bäcker öffnet früh
            rows       | Der Bäcker;öffnet früh
            properties | Der Bäcker=öffnet früh
            records    | ["Der Bäcker öffnet früh"]
            """)
    void everyReadingWarnsOfAGuessAlsoFromTheCache(String reading, String text) {
        String file = http.store("a.txt", text.getBytes(ISO_8859_1)) + "/" + reading;

        for (int request = 0; request < 2; request++) {
            assertThat(http.get(file).expect(200).at("/warnings/0")).contains("windows-1252", "?encoding=");
        }
        for (String certain : List.of(
                file + "?encoding=windows-1252",
                http.store("a.txt", text) + "/" + reading,
                http.store("a.txt", text.getBytes(Charset.forName("UTF-16"))) + "/" + reading)) {
            assertThat(http.get(certain).expect(200).text()).contains("Bäcker").doesNotContain("?encoding=");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            windows-1252  | Der Bäcker öffnet früh, und die Straße riecht nach süßem Gebäck.
            windows-1252  | it’s “fine” – really…
            windows-31j   | 明日は雨が降るそうなので、傘を持って出かけます。
            EUC-JP        | 明日は雨が降るそうなので、傘を持って出かけます。
            x-windows-949 | 내일은 비가 온다고 해서 우산을 가져갑니다.
            GB18030       | 明天可能会下雨，出门的时候请带上雨伞。
            Big5          | 明天可能會下雨，出門的時候請帶上雨傘。
            """)
    void markupAroundItDoesNotMislead(String charset, String text) throws IOException {
        String markup = "<li class=\"menu\"><a href=\"/index.html\">Home</a></li>\n".repeat(2000);

        assertReadRight(charset, markup + "<p>" + text + "</p>\n" + markup);
    }

    @ParameterizedTest
    @ValueSource(strings = {"£%s", "%s°", "%s…", "“%s”", "%s’s", "%s†"})
    void aSignInEveryRowStaysASign(String form) throws IOException {
        Random random = new Random(1);
        String rows = Stream.generate(() -> form.formatted(Integer.toString(random.nextInt(1 << 20), 36)))
                .limit(500)
                .collect(joining("\n"));

        assertReadRight("windows-1252", rows);
    }

    @Test
    void randomBytesGetNoGuess() throws IOException {
        byte[] bytes = new byte[3000];
        new Random(1).nextBytes(bytes);

        assertThat(detect(bytes)).isEqualTo(NO_GUESS);
    }

    @Test
    void everyGuessCanBeNamedInTheParameter() {
        // ICU lists its EBCDIC detectors too, although they are off by default.
        assertThat(Stream.of(CharsetDetector.getAllDetectableCharsets()).filter(name -> !name.startsWith("IBM42")))
                .allSatisfy(name -> {
                    Charset guess = requireNonNull(Charsets.find(name), name);
                    assertThat(Charsets.find(guess.name())).isEqualTo(guess);
                });
    }

    @Test
    void aTerminalsEscapesAreNoEncoding() throws IOException {
        assertThat(detect("\033[1mdone\033(B\033[m\n".getBytes(UTF_8))).isEqualTo(NO_GUESS);
    }

    @Test
    void iso2022IsValidUtf8AndMustBeNamed() {
        String file = http.store("a.txt", "明日は雨".getBytes(Charset.forName("ISO-2022-JP"))) + "/lines";

        assertThat(http.get(file).at("/encoding")).isEqualTo("UTF-8");
        assertThat(lines(http.get(file + "?encoding=ISO-2022-JP"))).containsExactly("明日は雨");
    }

    @Test
    void utf8NeedsNoGuessWhereverItsFirstAccentIs() throws IOException {
        for (int boundary : new int[] {8, 1024, 8000, 8192, 65_536, 1 << 20}) {
            for (int before = boundary - 6; before < boundary + 2; before++) {
                assertThat(detect(("x".repeat(before) + "😀x").getBytes(UTF_8))).isEqualTo(NO_GUESS);
            }
        }
    }

    @Test
    void utf8WithALateStrayByteOrACutEndStaysUtf8() throws IOException {
        byte[] bytes = "明天可能会下雨".getBytes(UTF_8);

        assertThat(detect(Arrays.copyOf(bytes, bytes.length - 1))).isEqualTo(NO_GUESS);
        assertThat(detect(Bytes.join("Köln\n".repeat(2000), new byte[] {(byte) 0xFF}, "\n")))
                .isEqualTo(NO_GUESS);
    }
}
