package dev.partwise.files.removal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LostCatalogTest {
    @TempDir
    Path data;

    @TempDir
    Path aside;

    @Test
    void aMissingOrOlderCatalogCostsNoStoredBytes() throws Exception {
        byte[] deletedLater = Bytes.fresh(70_000);
        byte[] newer = Bytes.fresh(70_000);
        String first;
        String second;
        try (TestServer server = TestServer.startIn(data)) {
            first = server.http().store("first", deletedLater);
        }
        Files.copy(catalog(), aside.resolve("older"));
        try (TestServer server = TestServer.startIn(data)) {
            second = server.http().store("second", newer);
            server.http().erase(first).expect(204);
        }
        Files.move(catalog(), aside.resolve("current"));

        try (TestServer server = TestServer.startIn(data)) {
            server.awaitSweep();
            assertThat(server.storedCount()).isEqualTo(1);
        }
        Files.copy(aside.resolve("older"), catalog(), StandardCopyOption.REPLACE_EXISTING);
        try (TestServer server = TestServer.startIn(data)) {
            server.awaitSweep();
            assertThat(server.storedCount()).isEqualTo(1);
            // This catalog lists bytes that are gone, and must not take a new copy for their twin.
            assertThat(server.http().get(first + "/content").problem(404, "not_found"))
                    .contains("missing from storage");
            assertThat(server.http()
                            .get(server.http().store("again", deletedLater) + "/content")
                            .bytes())
                    .isEqualTo(deletedLater);
        }
        Files.copy(aside.resolve("current"), catalog(), StandardCopyOption.REPLACE_EXISTING);
        try (TestServer server = TestServer.startIn(data)) {
            assertThat(server.http().get(second + "/content").bytes()).isEqualTo(newer);
        }
    }

    private Path catalog() {
        return data.resolve("catalog.db");
    }
}
