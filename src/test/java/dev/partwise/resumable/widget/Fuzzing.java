package dev.partwise.resumable.widget;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Fuzz;
import dev.partwise.text.FilePaths;
import dev.partwise.text.Percent;

/** Jazzer's target for a chunk's fields, as a query: they are refused, or name bytes within a file at a clean path. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        unlessRefused(() -> {
            Chunk chunk = Chunk.of(Percent.decodeQuery(Fuzz.lines(input, 1)[0]), null);
            assertThat(chunk.start()).isBetween(0L, chunk.size());
            assertThat(chunk.length()).isBetween(Math.min(1, chunk.size()), chunk.size() - chunk.start());
            assertThat(FilePaths.clean(chunk.path())).isEqualTo(chunk.path());
        });
    }
}
