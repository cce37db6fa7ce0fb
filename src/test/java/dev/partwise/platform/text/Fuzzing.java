package dev.partwise.platform.text;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Fuzz;
import java.time.Duration;

/** Jazzer's target for lifetimes, sizes and paths: each is refused or within its bounds, and a clean path stays as it is. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String text = Fuzz.lines(input, 1)[0];
        unlessRefused(() -> {
            Duration span = Durations.parse("it", text);
            if (span != null) {
                assertThat(span).isBetween(Duration.ofSeconds(1), Duration.ofDays(36_500));
            }
        });
        unlessRefused(() -> assertThat(Numbers.bytes("it", text)).isNotNegative());
        unlessRefused(() -> assertThat(Numbers.whole("it", text)).isNotNegative());
        unlessRefused(() -> assertClean(FilePaths.clean(Percent.decode(text))));
        unlessRefused(() -> assertClean(FilePaths.exact(text)));
    }

    private static void assertClean(String path) {
        assertThat(FilePaths.clean(path)).isEqualTo(path);
        assertThat(path.split("/", -1)).doesNotContain(".", "..");
    }
}
