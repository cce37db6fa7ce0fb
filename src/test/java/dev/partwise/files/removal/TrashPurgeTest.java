package dev.partwise.files.removal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class TrashPurgeTest {
    @Test
    void listenersHearOfEveryFileOnceAndBytesGoOnlyWhenErased() throws IOException {
        Path journal = TestServer.newFolder().resolve("journal");
        try (TestServer server = TestServer.start(
                "partwise.hooks.listeners[0].journal=" + journal,
                "partwise.hooks.listeners[0].events=file.deleted,file.restored,upload.deleted,upload.expired")) {
            Http http = server.http();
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
    void aTimeOfZeroTurnsTheTrashOff() {
        try (TestServer server = TestServer.start("partwise.trash.keep-for=0")) {
            Drive drive = new Drive(server.http());
            drive.put("a", "1");
            new Dav(server.http()).put("a", "2").expect(204);

            assertThat(drive.delete("a").expect(204).header("Partwise-Trash")).isNull();
            assertThat(drive.trash()).isEmpty();
            await().until(() -> server.storedCount() == 0);
        }
    }

    @Test
    void aDiskNearItsReserveLosesItsTrash() {
        assumeFalse("cluster".equals(System.getProperty("backend")), "a bucket has no reserve");
        Path data = TestServer.newFolder();
        long reserve = data.toFile().getUsableSpace() - (500 << 20);
        try (TestServer server = TestServer.startIn(data)) {
            Drive drive = new Drive(server.http());
            drive.put("kept", "1");
            drive.put("deleted", "2");
            drive.delete("deleted");
            drive.put("duplicate", "1");
            drive.delete("duplicate");
            assertThat(drive.trash()).hasSize(2);
        }
        try (TestServer server = TestServer.startIn(data, "partwise.limits.min-free-disk=" + reserve)) {
            await().until(() -> server.storedCount() == 1);
            assertThat(new Drive(server.http()).trash()).containsExactly("file duplicate");
        }
    }
}
