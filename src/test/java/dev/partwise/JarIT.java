package dev.partwise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.accounts.Accounts;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.JarServer;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JarIT {
    @TempDir
    Path data;

    @Test
    void aCrashKeepsWhatWasAcknowledgedAndTheRestIsSwept() throws Exception {
        byte[] content = Bytes.fresh(200_000);
        String file;
        try (JarServer server = JarServer.start(data)) {
            file = server.http().store("kept.bin", content);
            Commands.Result second = Commands.run(JarServer.serving(data));
            assertThat(second.exit()).isNotZero();
            assertThat(second.output())
                    .contains("Another Partwise process is using the data folder")
                    .doesNotContain("\tat ");

            try (Wire wire = server.http().open("PUT", "/files/half.bin", "Content-Length", "900000")) {
                wire.send(Bytes.fresh(400_000));
                await().until(() -> TestServer.countStored(data) == 2);
                server.kill();
            }
        }
        try (JarServer server = JarServer.start(JarServer.asShipped(JarServer.serving(data)))) {
            await().until(() -> TestServer.countStored(data) == 1);
            assertThat(server.http().get("/api/files").each("files", "path")).containsExactly("kept.bin");
            assertThat(server.http().get(file + "/content").bytes()).isEqualTo(content);
            assertThat(server.http().get("/").text()).contains("type=\"file\"");

            server.http().get("/api/files/missing/content").expect(404);
            assertThat(server.log().lines().filter(line -> line.contains("missing")))
                    .hasSize(1);
            assertThat(server.log()).doesNotContain("\tat ");

            server.process().destroy();
            assertThat(server.process().waitFor()).isZero();
        }
    }

    @Test
    void afterRunningOutOfMemoryTheProcessExits() throws Exception {
        ProcessBuilder small = JarServer.serving(data, "partwise.limits.memory=9GB", "partwise.limits.text-size=1GB");
        small.environment().put("JDK_JAVA_OPTIONS", "-Xmx128m");
        try (JarServer server = JarServer.start(small)) {
            assertThatThrownBy(() ->
                            server.http().post("/api/uploads", new Form().field("note", "n".repeat(100 << 20))))
                    .isInstanceOf(UncheckedIOException.class);

            assertThat(server.process().waitFor()).isEqualTo(3);
            await().until(() -> server.log().contains("out of memory"));
        }
    }

    @Test
    void versionAndHelpAnswerWithoutStartingTheServer() throws Exception {
        assertThat(Commands.run(JarServer.command("--version")).ok()).matches("Partwise \\d+\\.\\d+\\.\\d+\\S*\\s+");
        assertThat(Commands.run(JarServer.command("--server.port=0", "--help")).ok())
                .contains("backup", "verify", "--version");
    }

    @Test
    void aMisspeltSettingStopsTheStart() throws Exception {
        ProcessBuilder variable = JarServer.serving(data);
        variable.environment().put("PARTWISE_LIMITS_FILESZE", "1MB");

        assertThat(Commands.run(JarServer.serving(data, "partwise.limits.file-sise=1MB"))
                        .output())
                .contains("FAILED TO START", "partwise.limits.file-sise");
        assertThat(Commands.run(variable).output())
                .contains("FAILED TO START", "Did you mean partwise.limits.file-size?");
    }

    @Test
    void passwordsAreHashedAtTheFullCost() throws Exception {
        JarServer.start(data, Guarded.SETTING).close();

        try (TestServer server = TestServer.startIn(data)) {
            assertThat(server.bean(Accounts.class).byId("admin").orElseThrow().password())
                    .startsWith("$2a$11$");
        }
    }
}
