package dev.partwise.upload.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Needs the right to mount, which CI has. */
class FullDiskTest {
    @TempDir
    Path disk;

    @ParameterizedTest
    @ValueSource(strings = {"8MB", "0"})
    void aFullDiskRefusesLosesNothingAndRecovers(String reserve) throws IOException {
        Commands.require(
                Commands.run(disk, "sh", "-c", "mount -t tmpfs -o size=24m tmpfs \"$0\"", disk.toString())
                                .exit()
                        == 0,
                "a small tmpfs cannot be mounted");
        try (TestServer server =
                TestServer.startIn(disk, "partwise.limits.min-free-disk=" + reserve, "logging.level.root=error")) {
            Http http = server.http();
            byte[] content = Bytes.fresh(1_000_000);
            String kept = http.store("kept", content);
            byte[] tooMuch = Bytes.gzip(new byte[30 << 20]);

            http.send("PUT", "/files/big", tooMuch, "Content-Encoding", "gzip").problem(507, "storage_full");
            http.send("POST", "/api/list", tooMuch, "Content-Encoding", "gzip", "Content-Type", "a/b")
                    .problem(507, "storage_full");
            assertThat(server.storedCount()).isEqualTo(1);

            Commands.run(disk, "sh", "-c", "cat /dev/zero >filler");
            http.post("/api/uploads", new Form().file("small", "x")).problem(507, "storage_full");
            http.post(
                            "/api/uploads",
                            new Form().file("only the catalog grows", "").field("n", "n".repeat(99_999)))
                    .problem(507, "storage_full");
            assertThat(http.get(kept + "/content").bytes()).isEqualTo(content);

            Files.delete(disk.resolve("filler"));
            http.store("after", content);
            assertThat(http.get("/api/files").each("files", "path")).containsExactly("after", "kept");
            await().until(server::storedCount, count -> count == 1);
        } finally {
            Commands.run(Path.of("."), "umount", "-l", disk.toString()).ok();
        }
    }
}
