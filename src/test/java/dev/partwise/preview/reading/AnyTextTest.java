package dev.partwise.preview.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class AnyTextTest {
    @Test
    void anyMixOfDelimitersQuotesAndValuesIsReadOrRefused() {
        List<String> pieces = List.of(
                ",",
                ",",
                ";",
                "\t",
                " ",
                ":",
                "|",
                "\"",
                "\"",
                "'",
                "\\",
                "\n",
                "\n",
                "\r\n",
                "#",
                "=",
                "1",
                "1,5",
                "2.500",
                "NA",
                "a",
                "é",
                "2024-01-31",
                "sep=;",
                "[",
                "]");
        Random random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            String text = random.ints(random.nextInt(30), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(joining());

            assertThatCode(() -> Fuzzing.fuzzerTestOneInput(text.getBytes(UTF_8)))
                    .as(text)
                    .doesNotThrowAnyException();
        }
    }
}
