package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.Pictures;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

class FirstStartIT {
    @TempDir
    Path data;

    @Test
    void theStartEndsWithWhereToGoAndNeedsNoFolderButItsOwn() throws IOException {
        ProcessBuilder jar =
                JarServer.asShipped(JarServer.serving(data.resolve("it's"), "server.servlet.context-path=/up"));
        Path notAFolder = Files.createFile(data.resolve("file")).resolve("tmp");
        jar.command().add(1, "-Djava.io.tmpdir=" + notAFolder);
        try (JarServer server = JarServer.start(jar)) {
            Http http = new Http(server.http().base() + "/up");
            assertThat(server.log().strip())
                    .endsWith("Partwise is ready at " + http.base()
                            + ", in local mode: no login, this machine only. Data folder: " + data.resolve("it's"));
            http.get(http.store("a.png", Pictures.halves("png", 9, 9)) + "/thumbnail")
                    .expect(200);
            ProcessBuilder verify =
                    JarServer.asShipped(JarServer.command("verify", "--partwise.data-dir=" + data.resolve("it's")));
            verify.command().add(1, "-Djava.io.tmpdir=" + notAFolder);
            assertThat(Commands.run(verify).ok()).contains("Verified 1 blobs");
        }
    }

    @Test
    void blobsOnAnotherFileSystemStopTheStart() throws IOException {
        Path memory = Path.of("/dev/shm");
        assumeTrue(Files.isWritable(memory) && !Files.getFileStore(memory).equals(Files.getFileStore(data)));
        Path elsewhere = Files.createTempDirectory(memory, "partwise-test");
        Files.createSymbolicLink(data.resolve("blobs"), elsewhere);
        try {
            assertThatThrownBy(() -> TestServer.startIn(data))
                    .rootCause()
                    .hasMessageContaining("different file systems");
        } finally {
            FileSystemUtils.deleteRecursively(elsewhere);
        }
    }

    @Test
    void aSecretThatTheLocaleCannotReadStopsTheStart() throws IOException {
        ProcessBuilder jar = JarServer.serving(data, "partwise.admin.pasword=zq7");
        jar.environment().keySet().removeIf(name -> name.matches("LANG.*|LC_.*"));
        jar.command()
                .addAll(0, List.of("sh", "-c", "PARTWISE_ADMIN_PASSWORD=$(printf 'zq7\\303\\244') exec \"$@\"", "sh"));
        assertThat(Commands.run(jar).output()).contains("LC_ALL=C.UTF-8").doesNotContain("zq7", "\tat ");
    }
}
