package dev.partwise.ops.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.ReleasedData;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class RecoverTest {
    private final Recovery site = new Recovery(TestServer.newFolder(), List.of());

    private static Form chunk(String id, byte[] bytes) {
        return new Form()
                .field("dzuuid", id)
                .field("dzchunkindex", "0")
                .field("dzchunksize", String.valueOf(bytes.length))
                .field("dztotalfilesize", String.valueOf(2 * bytes.length))
                .field("dztotalchunkcount", "2")
                .file("half.bin", bytes);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostCatalogGetsBackEveryCommittedFileAndNothingElse(boolean inBucket) throws Exception {
        Recovery site =
                inBucket ? new Recovery(TestServer.newFolder(), Cluster.create().settings()) : this.site;
        byte[] large = Bytes.fresh(inBucket ? 12_000_000 : 70_000);
        JsonNode first;
        String space;
        try (TestServer server = site.start(Guarded.SETTING, "partwise.node-timeout=2s")) {
            Http admin = Guarded.as(server.http(), "admin");
            admin.postJson("/api/users", Map.of("name", "änn", "password", Guarded.PASSWORD, "quota", "20MB"))
                    .expect(201);
            admin.delete("/api/users/" + Guarded.newName(server.http(), "")).expect(204);
            Http ann = Guarded.as(server.http(), "änn");
            first = ann.upload(new Form().file("docs/Größe.csv", "a,b\n1,2\n").file("large.bin", large))
                    .json();
            ann.store("same.txt", "one");
            ann.store("same.txt", "two");
            admin.store("empty", "");
            Team team = Team.of(server, "admin");
            team.manager().store("shared.txt", "ours");
            admin.patchJson(team.url(), Map.of("name", "Tax/2026")).expect(200);
            space = "Tax_2026 (space " + team.id().substring(0, 8) + ")";
            new Tus(ann)
                    .patch(new Tus(ann).create(4, "filename", "resumed.txt"), "done".getBytes(UTF_8), 0, 4)
                    .expect(204);

            ann.erase(ann.store("deleted", "gone")).expect(204);
            ann.send("PUT", "/files/same.txt", Bytes.fresh(99), "If-None-Match", "*")
                    .expect(412);
            new Tus(ann)
                    .patch(new Tus(ann).create(1000), Bytes.fresh(1000), 0, 400)
                    .expect(204);
            for (int size : new int[] {100, 70_000}) {
                assertThat(ann.post("/api/uploads", chunk(UUID.randomUUID().toString(), Bytes.fresh(size)))
                                .status())
                        .isBetween(200, 299);
            }
            BlobStore blobs = server.bean(BlobStore.class);
            await().until(() -> blobs.unsettled().isEmpty()
                    && site.column("select 1 from deleted_blobs").isEmpty());
            assertThat(blobs.notes().names("account-")).hasSize(3);
            if (inBucket) {
                assertThat(site.run("recover", "--partwise.node-timeout=2s").output())
                        .contains("A node is running");
            }
        }
        site.loseCatalog();
        Map<Path, String> before = site.bytesOnDisk();

        String output = site.run("recover").ok();
        assertThat(output).contains("Listed 7 files", "Left out 3 pieces").doesNotContain("incomplete");
        if (inBucket) {
            site.column("insert into runs (id, seen_at) values ('killed22', 0)");
        }
        assertThat(site.run("recover", "--partwise.node-timeout=1s").ok())
                .contains("Listed 0 files")
                .doesNotContain("password");
        assertThat(site.bytesOnDisk()).isEqualTo(before);

        try (TestServer server = site.start()) {
            server.http().get("/api/files").expect(401);
            Http admin = server.http().basic("admin", Recovery.password(output));
            Drive drive = new Drive(admin);
            assertThat(drive.names("recovered")).containsExactly("admin/", "änn/", space + "/");
            assertThat(drive.text("recovered/" + space + "/shared.txt")).isEqualTo("ours");
            assertThat(drive.names("recovered/änn"))
                    .hasSize(5)
                    .contains("docs/", "large.bin", "resumed.txt", "same.txt")
                    .anyMatch(name -> name.matches("same \\(\\w{8}\\)\\.txt"));
            assertThat(admin.get("/files/recovered/%C3%A4nn/large.bin").bytes()).isEqualTo(large);
            JsonNode table = drive.page("recovered/änn/docs").json().at("/files/0");
            for (String member : List.of("filename", "sha256", "content_type", inBucket ? "size" : "created_at")) {
                assertThat(table.required(member)).isEqualTo(first.at("/files/0/" + member));
            }
            assertThat(admin.get("/api/account").at("/used")).isEqualTo(String.valueOf(large.length + 22));
        }
    }

    @Test
    void anOlderCatalogIsMendedAndItsSweepsRemoveNothingRecovered() throws Exception {
        Path older = TestServer.newFolder().resolve("catalog.db");
        String again;
        try (TestServer server = site.start()) {
            Http http = server.http();
            http.store("known", "known");
            again = http.store("again", "again");
            site.column("vacuum into '" + older + "'");
            http.erase(again).expect(204);
            http.store("again, later", "again");
            http.store("newer", "newer");
            // As a crash leaves an upload before its commit, or just after it.
            String key = server.bean(BlobKeys.class).newKey();
            BlobStore blobs = server.bean(BlobStore.class);
            try (OutputStream out = blobs.create(key)) {
                out.write('?');
            }
            blobs.label(key, new BlobLabel(Bytes.sha256(new byte[] {'?'}), Instant.now(), "admin", "undecided"));
            blobs.sync(List.of(key));
        }
        Files.copy(older, site.catalog(), StandardCopyOption.REPLACE_EXISTING);

        assertThat(site.run("recover").ok())
                .contains("Listed 2 files", "bytes of 1 listed contents", "Left out 1 blobs")
                .doesNotContain("password");
        assertThat(site.paths())
                .containsExactlyInAnyOrder("known", "again", "recovered/admin/again, later", "recovered/admin/newer");
        site.run("recover", "--unsettled").ok();

        try (TestServer server = site.start()) {
            await().until(() -> server.bean(BlobStore.class).unsettled().isEmpty());
            assertThat(server.http().get(again + "/content").text()).isEqualTo("again");
            assertThat(server.http().get("/files/recovered/admin/newer").text()).isEqualTo("newer");
            assertThat(server.http()
                            .get("/files/"
                                    + Http.encode("recovered/may be incomplete or refused/admin/undecided")
                                            .replace("%2F", "/"))
                            .text())
                    .isEqualTo("?");
        }
    }

    @Test
    void anUploadThatWasConfirmedAfterTheCatalogWasSavedIsNotSweptAway() throws Exception {
        String id;
        try (TestServer server = site.start()) {
            id = server.http().upload(new Form().file("confirmed", "kept")).at("/id");
        }
        site.column("update uploads set expires_at = 1");

        assertThat(site.run("recover").ok()).contains("1 expired uploads stay until");
        try (TestServer server = site.start()) {
            assertThat(Instant.parse(server.http().get("/api/uploads/" + id).at("/expires_at")))
                    .isAfter(Instant.now().plus(Duration.ofDays(6)));
            assertThat(server.http().get("/files/confirmed").text()).isEqualTo("kept");
        }
    }

    @Test
    void damageIsReportedAndKeptApartFromSoundFiles() throws Exception {
        try (TestServer server = site.start()) {
            server.http()
                    .upload(new Form()
                            .file("large", Bytes.fresh(70_000))
                            .file("lost", "entry")
                            .file("rotten", "to rot")
                            .file("deep/".repeat(818) + "fine", "1"));
        }
        Path pack = PackedFiles.packs(site.data).get(0);
        try (RandomAccessFile file = new RandomAccessFile(pack.toFile(), "rw")) {
            file.seek(PackedFiles.find(pack, "to rot".getBytes(UTF_8)));
            file.write('x');
            file.seek(16);
            file.write(new byte[32]);
        }
        site.loseCatalog();

        Commands.Result result = site.run("recover");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.output())
                .containsPattern("damaged: .*admin/rotten")
                .contains("damaged: the table of the pack");
        assertThat(site.paths())
                .containsExactlyInAnyOrder(
                        "recovered/admin/fine",
                        "recovered/found damaged/admin/rotten",
                        "recovered/may be incomplete/unnamed/KEY.bin");
    }

    @Test
    void formatOneOpensBesidePacksAndItsBackupIsRecoveredWithoutItsPieces() throws Exception {
        ReleasedData.unpack(1, "sqlite", site.data);
        try (TestServer server = site.start()) {
            Http ann = server.http().basic("ann", "p");
            String added = ann.store("new.txt", "packed");
            assertThat(PackedFiles.hold(site.data, "packed".getBytes(UTF_8))).isTrue();
            assertThat(ann.get(added + "/content").text()).isEqualTo("packed");
            assertThat(ann.get("/files/docs/Gr%C3%B6%C3%9Fe.txt").text()).isEqualTo("mine");
            ann.post("/api/uploads", chunk(UUID.randomUUID().toString(), Bytes.fresh(100)));
        }
        Recovery copy = new Recovery(TestServer.newFolder(), List.of());
        assertThat(site.copyTo(copy.data)).contains("Copied 6 blobs");
        copy.loseCatalog();

        assertThat(copy.run("recover").ok()).contains("Log in as admin");
        assertThat(copy.paths())
                .containsExactlyInAnyOrder(
                        "recovered/ann/new.txt", "recovered/unnamed/KEY.txt", "recovered/unnamed/KEY.txt");
        assertThat(copy.column("select size from files")).containsExactlyInAnyOrder("6", "4", "6");
    }

    @Test
    void formatOneWithoutItsCatalogIsGuardedAndNothingOfItPassesForAFile() throws Exception {
        ReleasedData.unpack(1, "sqlite", site.data);
        site.loseCatalog();
        try (TestServer server = site.start()) {
            server.http().get("/api/files").expect(401);
        }
        // A catalog that lists them in doubt must not vouch for them the next time.
        for (int loss = 0; loss < 2; loss++) {
            site.loseCatalog();
            assertThat(site.run("recover").ok())
                    .contains("Log in as admin", "3 more under recovered/may be incomplete/");
            site.run("recover").ok();
            // The two pieces are equal.
            assertThat(site.paths()).hasSize(3).containsOnly("recovered/may be incomplete/unnamed/KEY.txt");
        }
    }

    @Test
    void aFolderWithoutBlobsIsRefusedAndLeftEmpty() {
        assertThat(site.run("recover").output()).contains("There is no blobs/");
        assertThat(site.data).isEmptyDirectory();
    }
}
