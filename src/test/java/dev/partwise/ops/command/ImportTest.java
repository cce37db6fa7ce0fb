package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Commands;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportTest {
    private static final Instant TIME = Instant.parse("2019-05-06T07:08:09.123Z");

    private final Recovery site = new Recovery(TestServer.newFolder(), List.of());

    @TempDir
    Path tree;

    private Path write(String path, String content) throws IOException {
        Files.createDirectories(tree.resolve(path).getParent());
        return Files.setLastModifiedTime(Files.writeString(tree.resolve(path), content), FileTime.from(TIME));
    }

    @Test
    void aTreeArrivesWithItsTimesAndASecondRunAddsOnlyWhatIsNew(@TempDir Path outside) throws IOException {
        write("a/same.txt", "same");
        write("a/edited.txt", "as imported");
        write("changed.txt", "old");
        Path touched = write("touched.txt", "touched");
        write("bad\nname", "x");
        Files.createDirectories(tree.resolve("a/empty"));
        Files.writeString(outside.resolve("secret"), "secret");
        Files.createSymbolicLink(tree.resolve("door"), outside);

        Commands.Result first = site.run("import", tree.toString(), "--to", "In/");
        assertThat(first.exit()).isEqualTo(1);
        assertThat(first.output()).contains("door\": a link", "control character", "Imported 4 files", "Faults: 1");
        try (TestServer server = site.start()) {
            server.http().store("In/a/edited.txt", "saved since");
        }

        Files.delete(tree.resolve("bad\nname"));
        write("changed.txt", "newer");
        write("new.txt", "new");
        Files.setLastModifiedTime(touched, FileTime.from(Instant.now()));
        assertThat(site.run("import", tree.toString(), "--to", "In").ok()).contains("already: 3", "Imported 2 files");

        try (TestServer server = site.start()) {
            Drive drive = new Drive(server.http());
            assertThat(drive.page("In/a").each("folders", "name")).containsExactly("empty");
            assertThat(drive.page("In").each("folders", "name")).containsExactly("a");
            assertThat(drive.page("In").each("files", "modified_at")).hasSize(3).containsOnly(TIME.toString());
            assertThat(List.of("In/changed.txt", "In/a/edited.txt"))
                    .map(drive::text)
                    .containsExactly("newer", "saved since");
        }
    }

    @Test
    void itGoesToAnAccountOrASpaceWithinItsQuotaAndItsRules() throws IOException {
        write("a.txt", "a");
        write("b.html", "<html></html>");
        write("c.txt", "c".repeat(2000));
        Team team;
        String small;
        try (TestServer server = site.start(Guarded.SETTING)) {
            team = Team.on(server, "");
            small = Guarded.newName(server, 1000);
        }
        String source = tree.toString();

        assertThat(site.run("import", source, "--to", "B\uFFFD\uFFFDro").output())
                .contains("LC_ALL");
        assertThat(site.run("import", source, "--account", small).output()).contains("quota");
        assertThat(site.run("import", source, "--account", small, "--space", team.id())
                        .output())
                .contains("no member");
        assertThat(site.run("import", source, "--space", team.id(), "--partwise.limits.file-size=1KB")
                        .output())
                .contains("c.txt", "Imported 2 files");

        try (TestServer server = site.start()) {
            Http manager = Guarded.as(server.http(), team.maker().name()).with("Partwise-Space", team.id());
            assertThat(manager.get("/api/files").each("files", "path")).containsExactlyInAnyOrder("a.txt", "b.html");
            assertThat(manager.get("/api/activity").at("/activity/0/actor/type"))
                    .isEqualTo("system");
        }
    }
}
