package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs other programs. */
public final class Commands {
    private Commands() {}

    public record Result(int exit, String output) {
        /** The output of a run that must have succeeded. */
        public String ok() {
            assertThat(exit).as(output).isZero();
            return output;
        }
    }

    public static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    public static Result run(ProcessBuilder builder) throws IOException {
        Process process = builder.redirectErrorStream(true).start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Result(process.onExit().join().exitValue(), output);
    }

    public static Result run(Path folder, String... command) throws IOException {
        return run(new ProcessBuilder(command).directory(folder.toFile()));
    }

    public static Optional<String> find(String program) {
        return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst();
    }

    /** Finds a program on the PATH. Without it the test is skipped, except in CI, where it fails. */
    public static String require(String program) {
        Optional<String> found = find(program);
        require(found.isPresent(), program + " is not on the PATH");
        return found.orElseThrow();
    }

    public static void require(boolean present, String whatIsMissing) {
        if (System.getenv("CI") != null) {
            assertThat(present).as(whatIsMissing).isTrue();
        } else if (!present) {
            System.err.println("Skipped, because " + whatIsMissing);
        }
        assumeTrue(present, whatIsMissing);
    }
}
