package dev.partwise.protocol.tus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.Receiver;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TusIT {
    private final byte[] content = Bytes.fresh(3_000_000);

    @Test
    void aReportedOffsetSurvivesAKillAndACompleteFileIsCommittedOnce() throws IOException {
        Path data = TestServer.newFolder();
        String partial;
        String complete;
        try (Receiver gate = new Receiver();
                JarServer server = JarServer.start(
                        data,
                        "partwise.hooks.gates[0].url=" + gate.url(),
                        "partwise.hooks.gates[0].secret=" + Receiver.SECRET)) {
            gate.hang();
            Tus tus = new Tus(server.http());
            partial = tus.create(content.length, "filename", "partial");
            complete = tus.create(content.length, "filename", "complete");
            try (Wire first = tus.hang(partial, content, 0, 1_000_000);
                    Wire second = tus.hang(complete, content, 0, content.length)) {
                await().until(() -> tus.offset(partial) == 1_000_000);
                first.send(new byte[5000]);
                gate.awaitCalls(1);
                server.kill();
            }
        }

        try (JarServer server = JarServer.start(data)) {
            Http http = server.http();
            Tus tus = new Tus(http);
            await().until(() -> http.get("/files/complete").status() == 200);
            assertThat(tus.stored(tus.head(complete))).isEqualTo(content);
            assertThat(tus.stored(tus.patch(partial, content, 1_000_000, content.length)
                            .expect(204)))
                    .isEqualTo(content);
            assertThat(http.get("/api/files").each("files", "sha256"))
                    .containsExactly(Bytes.sha256(content), Bytes.sha256(content));
        }
    }

    @Test
    void tusJsClientResumesAfterAnInterruption(@TempDir Path folder) throws IOException {
        Commands.require(
                Files.isDirectory(Path.of("node_modules/tus-js-client")), "tus-js-client is not installed (npm ci)");
        Http http = TestServer.shared().http();
        Path file = Files.write(folder.resolve("résumé.bin"), content);
        ProcessBuilder client = new ProcessBuilder(
                Commands.require("node"), "examples/clients/resume.mjs", http.base(), file.toString());
        client.environment().put("INTERRUPT_AT", "1000000");

        String output = Commands.run(client).ok();

        assertThat(output).containsPattern("Interrupted at \\d+");
        assertThat(http.get("/files/r%C3%A9sum%C3%A9.bin").bytes()).isEqualTo(content);
    }
}
