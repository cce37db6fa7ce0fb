package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Keys;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.ReleasedData;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackupTest {
    private final Recovery site = new Recovery(TestServer.newFolder(), List.of());
    private final Path backup = TestServer.newFolder();

    private Commands.Result restore(Recovery into, String... more) {
        return into.run(Stream.concat(Stream.of("restore", backup.toString()), Stream.of(more))
                .toArray(String[]::new));
    }

    private List<String> restoredPaths(String... more) throws SQLException {
        Recovery copy = new Recovery(TestServer.newFolder(), List.of());
        restore(copy, more).ok();
        return copy.paths();
    }

    private Map<Path, String> backupFiles() throws IOException {
        return Keys.files(backup).stream()
                .collect(Collectors.toMap(file -> file, file -> Bytes.sha256(PackedFiles.read(file))));
    }

    private static double lastBackup(TestServer server) {
        return server.bean(MeterRegistry.class)
                .get("partwise.backup.last.success.timestamp")
                .gauge()
                .value();
    }

    @Test
    void snapshotsShareTheirContentsAndOnlyThoseOfRemovedOnesGo() throws IOException, SQLException {
        try (TestServer server = site.start()) {
            Http http = server.http();
            http.store("kept", Bytes.fresh(100_000));
            List<String> early =
                    List.of(http.store("small", Keys.secret(100)), http.store("large", Keys.secret(100_000)));
            assertThat(lastBackup(server)).isZero();
            String first =
                    site.run("backup", backup.toString()).ok().replaceFirst("(?s).*Snapshot: (\\S+)\\. .*", "$1");
            assertThat(lastBackup(server))
                    .isGreaterThanOrEqualTo((double) Instant.parse(first).getEpochSecond());

            early.forEach(http::erase);
            http.store("new", "new");
            assertThat(site.run("backup", backup.toString(), "--keep", "2").ok())
                    .contains("Copied 1 blobs");
            Map<Path, String> before = backupFiles();
            assertThat(restoredPaths()).containsExactlyInAnyOrder("kept", "new");
            assertThat(restoredPaths("--at", first)).containsExactlyInAnyOrder("kept", "small", "large");
            assertThat(backupFiles()).isEqualTo(before);

            assertThat(site.run("backup", backup.toString(), "--keep", "2").ok())
                    .contains("Copied 0 blobs", "kept: 2");
            assertThat(Keys.filesThatHold(backup, Keys.SECRET)).isEmpty();
            assertThat(restoredPaths()).containsExactlyInAnyOrder("kept", "new");
            assertThat(restore(new Recovery(TestServer.newFolder(), List.of()), "--at", first)
                            .output())
                    .contains("no finished snapshot");
        }
        assertThat(restore(site).output()).contains("not empty");
        assertThat(site.run("backup", site.data.toString()).output()).contains("has no snapshots");
        for (Path folder : List.of(backup, backup.resolve("contents"))) {
            assertThatThrownBy(() -> TestServer.startIn(folder))
                    .rootCause()
                    .hasMessageContaining("snapshots of a backup");
        }
    }

    @Test
    void onlyTheSameServerOrARestoreOfItAddsToABackup() throws IOException {
        Recovery other = new Recovery(TestServer.newFolder(), List.of());
        other.start().close();
        site.start().close();
        site.run("backup", backup.toString()).ok();
        Map<Path, String> before = backupFiles();

        assertThat(other.run("backup", backup.toString(), "--keep", "1").output())
                .contains("another server");
        assertThat(backupFiles()).isEqualTo(before);

        Recovery restored = new Recovery(TestServer.newFolder(), List.of());
        restore(restored).ok();
        for (Path file : before.keySet()) {
            if (file.endsWith("snapshot.db")) {
                assertThat(restored.run("backup", backup.toString()).ok()).contains("kept: 2");
                Files.write(file, new byte[8192]);
                assertThat(restore(
                                        new Recovery(TestServer.newFolder(), List.of()),
                                        "--at",
                                        file.getParent().getFileName().toString())
                                .output())
                        .contains("is damaged", "--at");
            }
        }
        assertThat(restored.run("backup", backup.toString(), "--keep", "1").ok())
                .contains("cannot be read", "kept: 1");
    }

    @Test
    void damageIsNamedEveryTimeAndPushesOutNoSnapshot() throws IOException, SQLException {
        try (TestServer server = site.start()) {
            server.http().store("sound", "sound");
            site.run("backup", backup.toString()).ok();
            server.http().store("damaged", Keys.secret(100_000));
        }
        Files.write(Keys.filesThatHold(site.data, Keys.SECRET).get(0), new byte[100_000]);

        for (int kept = 2; kept <= 3; kept++) {
            Commands.Result result = site.run("backup", backup.toString(), "--keep", "1");
            assertThat(result.exit()).isEqualTo(1);
            assertThat(result.output()).contains("damaged: the blob", "kept: " + kept);
        }
        Recovery copy = new Recovery(TestServer.newFolder(), List.of());
        Commands.Result restored = restore(copy);
        assertThat(restored.exit()).isEqualTo(1);
        assertThat(restored.output()).contains("Restored 1 blobs", "Faults: 1", "\"damaged\"");
        assertThat(copy.paths()).contains("sound");
    }

    @Test
    void aClustersBackupStaysEncryptedAndRestoresToASingleNode() throws IOException {
        String key = Keys.setting(Keys.fresh());
        Recovery cluster = new Recovery(TestServer.newFolder(), Cluster.create().settings());
        byte[] content = Keys.secret(200_000);
        String unfinished;
        String activity;
        try (TestServer node = cluster.start(key, Guarded.SETTING)) {
            Http admin = Guarded.as(node.http(), "admin");
            admin.store("Müller/report", content);
            admin.delete(admin.store("trashed", Keys.secret(50))).expect(204);
            unfinished = URI.create(new Tus(admin).create(content.length)).getPath();
            new Tus(admin).patch(unfinished, content, 0, 1000).expect(204);
            activity = admin.get("/api/activity").text();
            cluster.run("backup", backup.toString(), "--" + key).ok();
            assertThat(cluster.run("backup", backup.toString(), "--" + key).ok())
                    .as("the segment")
                    .contains("Copied 1 blobs");
        }
        assertThat(Keys.filesThatHold(backup, Keys.SECRET)).isEmpty();
        assertThat(restore(cluster, "--" + key).output()).contains("Then run migrate");
        assertThat(restore(site).output()).contains("partwise.encryption.key is not set");
        assertThatThrownBy(() -> site.start(key)).rootCause().hasMessageContaining("has not finished");

        restore(site, "--" + key).ok();
        try (TestServer single = site.start(key)) {
            Http admin = Guarded.as(single.http(), "admin");
            assertThat(admin.get("/api/activity").text()).isEqualTo(activity);
            assertThat(admin.get(admin.get("/api/files?q=report").at("/files/0/url"))
                            .bytes())
                    .isEqualTo(content);
            assertThat(new Drive(admin).trash()).containsExactly("file trashed");
            Tus tus = new Tus(admin);
            assertThat(tus.stored(tus.patch(unfinished, content, 1000, content.length)))
                    .isEqualTo(content);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void whatAnEarlierReleaseWroteRestoresAndIsLeftAsItWas(int format) throws IOException, SQLException {
        ReleasedData.unpack(format, "sqlite", backup);
        Map<Path, String> before = backupFiles();

        assertThat(restore(site).ok()).containsPattern("Restored [1-9]");

        assertThat(site.run("verify").ok()).containsPattern("Verified [1-9]");
        assertThat(backupFiles()).isEqualTo(before);
    }
}
