package dev.partwise.files.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.CaseFolding;

/** Jazzer's target for globs: any pattern is refused or usable, and a path that matches holds its literals. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String[] halves = new String(input, 0, Math.min(input.length, 1000), UTF_8).split("\n", 2);
        String path = halves[halves.length - 1].replaceAll("[^ -~]", "é");
        try {
            Glob glob = new Glob(halves[0]);
            if (glob.matches(path) && !glob.literals().stream().allMatch(CaseFolding.fold(path)::contains)) {
                throw new AssertionError("The index would miss " + path);
            }
        } catch (Problem refused) {
            // The one allowed way to fail.
        }
    }
}
