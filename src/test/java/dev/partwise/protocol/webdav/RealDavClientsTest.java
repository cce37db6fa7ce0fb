package dev.partwise.protocol.webdav;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that speak WebDAV, run against the server. */
@Tag("storage")
@Tag("slow")
class RealDavClientsTest {
    private final Http server = Guarded.server().http();
    private final Http owner = Guarded.newUser("");
    private final String token = owner.postJson("/api/tokens", Map.of()).at("/token");

    @TempDir
    Path folder;

    @Test
    void litmusPassesWithoutAWarning() throws IOException {
        String output = Commands.run(folder, Commands.require("litmus"), "-k", server.base() + "/dav/", "any", token)
                .ok();

        assertThat(Pattern.compile("of (\\d+) tests run: \\1 passed")
                        .matcher(output)
                        .results()
                        .mapToInt(suite -> Integer.parseInt(suite.group(1)))
                        .sum())
                .as(output)
                .isEqualTo(104);
        assertThat(output).doesNotContain("WARNING");
    }

    private String rclone(String vendor, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Commands.require("rclone"),
                "-v",
                "--config=",
                "--retries=1",
                "--webdav-url=" + server.base() + "/dav/",
                "--webdav-vendor=" + vendor,
                "--webdav-bearer-token=" + token));
        command.addAll(List.of(arguments));
        return Commands.run(folder, command.toArray(String[]::new)).ok();
    }

    /** Through a shell, since Java cannot name these files in every locale. */
    private void shell(String script) throws IOException {
        Files.writeString(folder.resolve("script"), "set -e\n" + script);
        Commands.run(folder, "sh", "script").ok();
    }

    @Test
    void rcloneSyncsATreeUpAndBackAndThenSendsNothing() throws IOException {
        Files.write(folder.resolve("large"), Bytes.fresh(300_000));
        shell("""
                mkdir -p up/ü up/hollow 'up/a b/c'
                mv large 'up/ü/100%.bin'
                : > up/empty
                for name in 'x;y#z+.txt' '&<.txt' 'a b/c/what?%41' ' lead' 'back\\slash' '😀"' .hidden; do echo "$name" > "up/$name"; done
                """);

        assertThat(rclone("other", "sync", "--create-empty-src-dirs", "up", ":webdav:tree"))
                .contains("Copied (new)");
        rclone("other", "sync", "--create-empty-src-dirs", ":webdav:tree", "down");

        shell("diff -r up down");
        assertThat(rclone("other", "sync", "up", ":webdav:tree")).contains("There was nothing to transfer");
        assertThat(owner.get("/files/tree/" + Http.encode("x;y#z+.txt")).text()).isEqualTo("x;y#z+.txt\n");
    }

    @Test
    void rcloneNoticesAnEditOfTheSameSizeByItsTime() throws IOException {
        shell("mkdir up; echo one > up/a; echo two > up/b; touch -t 200102030405 up/a up/b");
        rclone("owncloud", "sync", "up", ":webdav:");
        assertThat(rclone("owncloud", "sync", "up", ":webdav:")).contains("There was nothing to transfer");

        shell("echo six > up/a; rm up/b");
        rclone("owncloud", "sync", "up", ":webdav:");

        assertThat(owner.get("/api/files").each("files", "path")).containsExactly("a");
        assertThat(owner.get("/files/a").text()).isEqualTo("six\n");
    }

    @Test
    void rcloneSyncsDecomposedNamesUpAndBackAndComparesChecksums() throws IOException {
        shell("""
                u=$(printf 'u\\314\\210')
                mkdir -p "up/$u/s$u"
                echo one > "up/$u/s$u/$u.txt"; echo two > "up/$u/plain"; echo six > "up/$u.txt"
                cp -a up original
                """);
        rclone("owncloud", "sync", "up", ":webdav:tree");

        assertThat(rclone("owncloud", "sync", "up", ":webdav:tree")).contains("There was nothing to transfer");
        assertThat(rclone("owncloud", "sync", ":webdav:tree", "up"))
                .contains("There was nothing to transfer")
                .doesNotContain("Deleted");
        rclone("owncloud", "sync", ":webdav:tree", "down");
        shell("diff -r original up; diff -r original down");

        shell("for file in up/*/plain; do touch -r $file time; echo ten > $file; touch -r time $file; done");
        assertThat(rclone("owncloud", "sync", "--checksum", "up", ":webdav:tree"))
                .containsOnlyOnce("Copied (replaced existing)");
    }
}
