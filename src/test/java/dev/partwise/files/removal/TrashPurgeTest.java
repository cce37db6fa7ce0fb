package dev.partwise.files.removal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
@Tag("slow")
class TrashPurgeTest {
    @Test
    void listenersHearOfEveryFileOnceAndBytesGoOnlyWhenErased() throws IOException {
        Path journal = TestServer.newFolder().resolve("journal");
        try (TestServer server = TestServer.start(
                Guarded.SETTING,
                "partwise.hooks.listeners[0].journal=" + journal,
                "partwise.hooks.listeners[0].events=file.deleted,file.restored,upload.deleted,upload.expired")) {
            Team team = Team.on(server, "");
            Http http = team.boundToken(team.maker(), "all");
            Drive drive = new Drive(http);
            Form form = new Form();
            // More than one transaction publishes or erases.
            List<String> paths = IntStream.range(0, 520)
                    .mapToObj(i -> "top/big/" + i % 7 + "/" + i)
                    .toList();
            paths.forEach(path -> form.file(path, "the same"));
            http.upload(form);
            drive.undo(http.delete("/api/folders/top/big")).expect(200);
            assertThat(http.get("/api/folders/top?format=summary").at("/files")).isEqualTo("520");

            List<String> expected = new ArrayList<>();
            paths.forEach(path -> expected.add("file.deleted " + path));
            expected.add("upload.deleted ");
            paths.forEach(path -> expected.add("file.restored " + path));
            await().atMost(Duration.ofMinutes(1))
                    .ignoreExceptions()
                    .untilAsserted(() -> assertThat(Files.readAllLines(journal))
                            .map(Json::parse)
                            .map(event -> event.get("type").asString() + " "
                                    + event.at("/data/path").asString(""))
                            .isEqualTo(expected));
            assertThat(Files.readAllLines(journal))
                    .map(Json::parse)
                    .allSatisfy(event -> assertThat(Stream.of("/space", "/actor/name", "/actor/token"))
                            .map(member -> event.at(member).asString())
                            .containsExactly(team.id(), team.maker().name(), "app"));

            http.delete("/api/folders/top").expect(204);
            List<Reply> deleted = new ArrayList<>();
            for (String name : List.of("one", "two")) {
                drive.put(name, name);
                deleted.add(drive.delete(name));
            }
            server.awaitSweep();
            assertThat(server.storedCount()).isEqualTo(3);
            http.delete("/api/trash/" + deleted.get(0).header("Partwise-Trash")).expect(204);
            drive.undo(deleted.get(0)).expect(404);
            await().until(() -> server.storedCount() == 2);

            server.later(Duration.ofDays(30));
            drive.undo(deleted.get(1)).expect(404);
            await().until(() -> server.storedCount() == 0);
            drive.put("three", "three");
            drive.delete("three");
            http.delete("/api/trash").expect(204);
            await().until(() -> server.storedCount() == 0);
            for (String table : List.of("uploads", "files", "entries", "trash", "trashed", "pending_events")) {
                await().alias(table)
                        .until(() -> !server.bean(Database.class).exists("select 1 from " + table + " limit 1"));
            }
        }
    }

    @Test
    void aTimeOfZeroTurnsTheTrashOffAndLeavesDeletingToManagers() {
        try (TestServer server = TestServer.start(Guarded.SETTING, "partwise.trash.keep-for=0")) {
            Team team = Team.on(server, "");
            Drive drive = team.maker().drive();
            drive.put("a", "1");
            new Dav(team.manager()).put("a", "2").expect(204);

            Drive editor = team.add("editor").drive();
            Dav dav = new Dav(editor.http());
            String own = editor.put("d/b", "3");
            for (Reply reply : List.of(
                    editor.delete("a"),
                    editor.move(own, "a", true),
                    editor.http().delete("/api/folders/d"),
                    editor.http()
                            .delete("/api/uploads/"
                                    + editor.http().get("/api/uploads").at("/uploads/0/id")),
                    dav.put("a", "4"),
                    dav.send("DELETE", "a", ""),
                    dav.transfer("MOVE", "d/b", "a"),
                    dav.transfer("COPY", "d/b", "a"))) {
                assertThat(reply.problem(403, "forbidden")).contains("trash is turned off");
            }
            assertThat(drive.text("a") + drive.text("d/b")).isEqualTo("23");
            drive.delete("d/b").expect(204);

            assertThat(drive.delete("a").expect(204).header("Partwise-Trash")).isNull();
            assertThat(drive.trash()).isEmpty();
            await().until(() -> server.storedCount() == 0);
        }
    }

    @Test
    void aDiskNearItsReserveLosesItsTrashExceptThatOfSharedSpaces() {
        assumeFalse("cluster".equals(System.getProperty("backend")), "a bucket has no reserve");
        Path data = TestServer.newFolder();
        long reserve = data.toFile().getUsableSpace() - (500 << 20);
        Team team;
        try (TestServer server = TestServer.startIn(data, Guarded.SETTING)) {
            team = Team.of(server, "admin");
            team.manager().delete(team.manager().store("shared", "3")).expect(204);
            Drive drive = new Drive(team.maker().home());
            drive.put("kept", "1");
            drive.put("deleted", "2");
            drive.delete("deleted");
            drive.put("duplicate", "1");
            drive.delete("duplicate");
            assertThat(drive.trash()).hasSize(2);
        }
        try (TestServer server = TestServer.startIn(data, "partwise.limits.min-free-disk=" + reserve)) {
            Http admin = Guarded.as(server.http(), "admin");
            await().until(() -> server.storedCount() == 2);
            server.awaitSweep();
            assertThat(new Drive(admin).trash()).containsExactly("file duplicate");
            assertThat(new Drive(admin.with("Partwise-Space", team.id())).trash())
                    .containsExactly("file shared");
        }
    }
}
