package dev.partwise.preview.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.text.Charsets;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingsTest {
    private static Detected detect(byte[] bytes) throws IOException {
        return Encodings.detect(new ByteArrayInputStream(bytes));
    }

    private static Detected detect(String text, String charset) throws IOException {
        return detect(text.getBytes(Charset.forName(charset)));
    }

    private static void assertReadRight(String charset, String text) throws IOException {
        byte[] bytes = text.getBytes(Charset.forName(charset));
        Detected detected = detect(bytes);

        assertThat(new String(bytes, detected.charset())).as("%s", detected).isEqualTo(text);
    }

    static Stream<Arguments> texts() throws IOException {
        try (InputStream in = requireNonNull(EncodingsTest.class.getResourceAsStream("/encodings.txt"))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.replace('⏎', '\n').split(" \\| ", 2))
                    .flatMap(line -> Arrays.stream(line[0].split(" ")).map(name -> Arguments.of(name, line[1])));
        }
    }

    @ParameterizedTest
    @MethodSource("texts")
    void legacyTextIsReadWithItsOwnLetters(String charset, String text) throws IOException {
        assertReadRight(charset, text + "\n");
    }

    @ParameterizedTest
    @MethodSource("texts")
    void markupAroundItDoesNotMislead(String charset, String text) throws IOException {
        String markup = "<li class=\"menu\"><a href=\"/index.html\">Home</a></li>\n".repeat(2000);

        assertReadRight(charset, markup + "<p>" + text + "</p>\n" + markup);
    }

    @ParameterizedTest
    @ValueSource(strings = {"£%s", "%s°", "%s…", "“%s”", "%s’s", "%s¦x", "%s†", "Ø1%s", "%s\u00a0kg"})
    void aSignInEveryRowStaysASign(String form) throws IOException {
        Random random = new Random(1);
        String rows = Stream.generate(() -> form.formatted(Integer.toString(random.nextInt(1 << 20), 36)))
                .limit(500)
                .collect(joining("\n"));

        assertReadRight("windows-1252", rows);
    }

    @Test
    void aCloseCallShowsBothReadingsAndTheParameter() throws IOException {
        assertThat(detect("Gergő;Győr", "windows-1250").doubt())
                .isEqualTo("The encoding was guessed to be windows-1250, which reads \"Gergő\"; if that should be"
                        + " \"Gergű\", use ?encoding=x-MacCentralEurope.");
    }

    @Test
    void aSafeGuessHasNoDoubt() throws IOException {
        assertThat(detect("Grüße aus Köln, schöne Bücher", "windows-1252").doubt())
                .isNull();
        assertThat(detect("Вчера весь вечер шёл дождь", "KOI8-R").doubt()).isNull();
        assertThat(detect("Győr", "UTF-8")).isEqualTo(Detected.sure(UTF_8));
    }

    @Test
    void bytesLikeNoLanguageAreInDoubt() throws IOException {
        byte[] bytes = new byte[3000];
        Random random = new Random(1);
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (i % 8 == 0 ? ' ' : 128 + random.nextInt(128));
        }

        assertThat(detect(bytes).doubt()).contains("?encoding=");
    }

    @Test
    void everyGuessCanBeNamedInTheParameter() {
        assertThat(CodePages.ALL)
                .allSatisfy(
                        page -> assertThat(Charsets.find(page.charset().name())).isEqualTo(page.charset()));
    }

    @Test
    void aTerminalsEscapesAreNoEncoding() throws IOException {
        assertThat(detect("\033[1mdone\033(B\033[m\n", "US-ASCII").charset()).isEqualTo(UTF_8);
    }

    @Test
    void aCharacterAcrossTwoBlocksIsStillUtf8() throws IOException {
        for (int before = 65_530; before < 65_538; before++) {
            assertThat(detect("x".repeat(before) + "😀x", "UTF-8").charset()).isEqualTo(UTF_8);
        }
    }

    @Test
    void utf8WithAStrayByteOrACutEndStaysUtf8() throws IOException {
        byte[] bytes = "明天可能会下雨".getBytes(UTF_8);
        assertThat(detect(Arrays.copyOf(bytes, bytes.length - 1)).charset()).isEqualTo(UTF_8);

        bytes[6] = (byte) 0xFF;
        assertThat(detect(bytes).charset()).isEqualTo(UTF_8);
    }

    @Test
    void theFastCheckAcceptsExactlyWhatTheDecoderDoes() {
        String edges = "aaaa\033\u0080\u008f\u0090\u009f\u00a0¿ÁÂßàáíïðôõ";
        Random random = new Random(1);
        for (int i = 0; i < 50_000; i++) {
            StringBuilder text = new StringBuilder("x".repeat(random.nextInt(12)));
            random.ints(1 + random.nextInt(4), 0, edges.length()).forEach(at -> text.append(edges.charAt(at)));
            byte[] bytes =
                    text.append("x".repeat(random.nextInt(12))).toString().getBytes(ISO_8859_1);
            Utf8Check check = new Utf8Check();
            check.add(bytes, bytes.length);

            assertThat(check.invalid() > 0).isEqualTo(new String(bytes, UTF_8).contains("\uFFFD"));
        }
    }
}
