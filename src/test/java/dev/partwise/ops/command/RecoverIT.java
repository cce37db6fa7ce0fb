package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Commands;
import dev.partwise.support.Guarded;
import dev.partwise.support.JarServer;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class RecoverIT {
    private final Path data = TestServer.newFolder();

    private Commands.Result recover() throws IOException {
        return Commands.run(JarServer.command("recover", "--partwise.data-dir=" + data));
    }

    @Test
    void recoverNeedsTheServerStoppedAndAnEmptyCatalogDoesNotEndTheLogin() throws IOException {
        try (TestServer server = TestServer.startIn(data, Guarded.SETTING)) {
            Guarded.as(server.http(), "admin").store("a.txt", "kept");
            assertThat(recover().output()).contains("Another Partwise process");
        }
        Files.delete(data.resolve("catalog.db"));
        String password = Recovery.password(recover().ok());
        try (TestServer server = TestServer.startIn(data)) {
            assertThat(server.http()
                            .basic("admin", password)
                            .get("/files/recovered/admin/a.txt")
                            .text())
                    .isEqualTo("kept");
        }
        Files.delete(data.resolve("catalog.db"));
        try (TestServer server = TestServer.startIn(data)) {
            server.http().get("/api/files").expect(401);
        }
    }
}
