package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.JarServer;
import dev.partwise.support.Keys;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EncryptIT {
    private final Path data = TestServer.newFolder();

    private ProcessBuilder command(String... arguments) {
        ProcessBuilder builder = JarServer.command(arguments);
        builder.command().add("--partwise.data-dir=" + data);
        return builder;
    }

    /** Kills the command as its first large copies are being settled. */
    private void interrupt(String... arguments) throws IOException {
        Set<Path> before = Set.copyOf(Keys.files(data.resolve("blobs")));
        Process process = command(arguments)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        await().pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> Keys.files(data.resolve("blobs")).stream()
                        .anyMatch(file -> !before.contains(file)
                                && file.getParent().getFileName().toString().length() == 2));
        assertThat(process.destroyForcibly().onExit().join().exitValue()).isNotZero();
    }

    @Test
    void bothCommandsCanBeKilledAndRunAgain() throws IOException {
        try (TestServer server = TestServer.startIn(data)) {
            Form form = new Form();
            IntStream.range(0, 1200).forEach(i -> form.file("f" + i, Keys.secret(i % 10 == 0 ? 70_000 : 500)));
            server.http().upload(form);
        }
        String first = "--" + Keys.setting(Keys.fresh());
        String second = "--" + Keys.setting(Keys.fresh());
        String previous = first.replace(".key=", ".previous-key=");

        interrupt("encrypt", first);
        assertThat(Commands.run(command("encrypt", first)).ok())
                .doesNotContain("Encrypted 1200", "Encrypted 0", "stay as");
        assertThat(Keys.filesThatHold(data, Keys.SECRET)).isEmpty();

        interrupt("change-key", second, previous);
        assertThat(Commands.run(command("change-key", second, previous)).ok())
                .doesNotContain("Encrypted 1200", "Encrypted 0", "stay as");
        assertThat(Commands.run(command("verify", second)).ok()).contains("Verified 1200 blobs");
        assertThat(TestServer.countStored(data)).isEqualTo(1200);
    }
}
