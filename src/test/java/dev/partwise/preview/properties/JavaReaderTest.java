package dev.partwise.preview.properties;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.platform.error.Problem;
import dev.partwise.preview.properties.PairReader.Pair;
import dev.partwise.preview.source.TextReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JavaReaderTest {
    private static final List<String> PIECES = List.of(
            "a", "b", "é", "😀", "t", "n", "f", "r", "u", "0", "=", ":", " ", "\t", "\f", "\u00a0", "\u2028", "#", "!",
            ";", "[", "\"", "\\", "\\", "\\\n", "\\u00e9", "\\uD83D", "\n", "\n", "\r", "\r\n");

    @Test
    void everyTextIsReadAsTheJdkReadsIt() throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String text = random.ints(random.nextInt(25), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(joining());
            // For a lone backslash on the last line, the JDK's own answer depends on the kind of line end.
            String input = text.replaceFirst("\\\\\r\n\\z", "\\\\\n");
            Properties expected = new Properties();
            try {
                expected.load(new StringReader(input));
            } catch (IllegalArgumentException malformed) {
                assertThatThrownBy(() -> read(input)).as(input).isInstanceOf(Problem.class);
                continue;
            }
            assertThat(read(input)).as(input).isEqualTo(expected);
        }
    }

    private static Map<String, String> read(String text) throws IOException {
        Map<String, String> pairs = new HashMap<>();
        PairReader reader = new JavaReader(new TextReader(
                new ByteArrayInputStream(text.getBytes(UTF_8)), UTF_8, TextReader.Position.START, () -> {}));
        for (Pair pair; (pair = reader.next()) != null; ) {
            pairs.put(pair.key(), pair.value());
        }
        return pairs;
    }
}
