package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.settings.StartupException;
import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Keys;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncryptTest {
    private final String first = Keys.setting(Keys.fresh());
    private final String second = Keys.setting(Keys.fresh());
    private final String previous = first.replace(".key=", ".previous-key=");
    private final Recovery site = new Recovery(TestServer.newFolder(), List.of());

    private static void assertRefused(Recovery site, String words, String... settings) {
        assertThatThrownBy(() -> site.start(settings).close())
                .hasRootCauseInstanceOf(StartupException.class)
                .rootCause()
                .hasMessageContaining(words);
    }

    private static void assertHolds(Http http, Map<String, byte[]> files) {
        files.forEach((path, content) ->
                assertThat(http.get("/files/" + path).bytes()).as(path).isEqualTo(content));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void plainFilesAreEncryptedAndThenMovedToAnotherKey(boolean inBucket) throws Exception {
        Recovery site =
                inBucket ? new Recovery(TestServer.newFolder(), Cluster.create().settings()) : this.site;
        Map<String, byte[]> files =
                Map.of("small", Keys.secret(99), "large", Keys.secret(300_000), "empty", new byte[0]);
        byte[] resumed = Keys.secret(1000);
        String unfinished;
        Jwt signer;
        String signed;
        Path store;
        try (TestServer server = site.start()) {
            files.forEach(server.http()::store);
            signer = Jwt.newKey(server.http());
            signed = signer.address(server.http().store("small", files.get("small")));
            unfinished = URI.create(new Tus(server.http()).create(1000)).getPath();
            new Tus(server.http()).patch(unfinished, resumed, 0, 400).expect(204);
            store = server.storeFolder();
        }
        assertThat(Keys.filesThatHold(site.data, signer.secret()).isEmpty()).isEqualTo(inBucket);
        assertThat(site.run("encrypt").output()).contains("partwise.encryption.key is not set");
        assertThat(site.run("encrypt", "--" + first).ok())
                .contains("Encrypted 4 blobs")
                .doesNotContain("stay as");
        assertThat(site.run("encrypt", "--" + first).ok()).contains("Encrypted 0 blobs");
        assertThat(Keys.filesThatHold(store, Keys.SECRET)).isEmpty();
        assertThat(Keys.filesThatHold(site.data, signer.secret())).isEmpty();

        assertThat(site.run("change-key", "--" + second).output()).contains("partwise.encryption.previous-key");
        assertThat(site.run("change-key", "--" + second, "--" + previous).ok())
                .contains("Encrypted 4 blobs", "Only the key")
                .doesNotContain("stay as");
        assertThat(site.run("verify", "--" + first).output()).contains("is not the key");
        assertThat(site.run("verify", "--" + second).ok()).contains("Verified 3 blobs");
        try (TestServer server = site.start(second)) {
            assertHolds(server.http(), files);
            assertThat(server.http().get(signed).bytes()).isEqualTo(files.get("small"));
            Tus tus = new Tus(server.http());
            assertThat(tus.stored(tus.patch(unfinished, resumed, 400, 1000))).isEqualTo(resumed);
        }
    }

    @Test
    void olderFilesStillReadAndATwinReplacesThePlainCopy() throws IOException {
        Map<String, byte[]> files = Map.of("small", Keys.secret(99), "large", Keys.secret(300_000));
        byte[] resumed = Bytes.join(Bytes.fresh(400), Keys.secret(600));
        String unfinished;
        try (TestServer server = site.start()) {
            files.forEach(server.http()::store);
            unfinished = URI.create(new Tus(server.http()).create(1000)).getPath();
            new Tus(server.http()).patch(unfinished, resumed, 0, 400).expect(204);
        }
        try (TestServer server = site.start(first)) {
            assertHolds(server.http(), files);
            assertThat(Keys.filesThatHold(site.data, Keys.SECRET)).hasSize(2);
            Tus tus = new Tus(server.http());
            tus.patch(unfinished, resumed, 400, 900).expect(204);
            files.values()
                    .forEach(content -> server.http()
                            .upload(new Form().file("twin", content).file("again", content)));
            await().ignoreExceptions()
                    .until(() -> Keys.filesThatHold(site.data, Keys.SECRET).isEmpty());
            assertHolds(server.http(), files);
            assertThat(tus.stored(tus.patch(unfinished, resumed, 900, 1000))).isEqualTo(resumed);
        }
    }

    @Test
    void aWrongOrMissingKeyStopsTheStartEvenWithoutTheCatalog() throws Exception {
        byte[] content = Keys.secret(70_000);
        try (TestServer server = site.start(first)) {
            server.http().store("docs/kept.txt", content);
        }
        Map<Path, String> before = site.bytesOnDisk();
        assertRefused(site, "partwise.encryption.key is not set");
        site.loseCatalog();
        assertRefused(site, "partwise.encryption.key is not the key", second);
        assertThat(site.run("recover").output()).contains("partwise.encryption.key is not set");
        assertThat(site.bytesOnDisk()).isEqualTo(before);

        assertThat(site.run("recover", "--" + first).ok()).contains("Listed 1 files");
        try (TestServer server = site.start(second, previous)) {
            assertHolds(server.http(), Map.of("recovered/admin/docs/kept.txt", content));
        }
        assertThat(site.run("verify", "--" + second).output()).contains("partwise.encryption.previous-key");
    }

    @Test
    void aDamagedBlobKeepsItsKeyInUse() throws IOException {
        try (TestServer server = site.start(first)) {
            server.http().store("rotten", Keys.secret(70_000));
            server.http().store("fine", "fine");
        }
        Path blob = Keys.files(site.data.resolve("blobs")).stream()
                .filter(file -> file.toFile().length() > 70_000)
                .findAny()
                .orElseThrow();
        byte[] stored = Files.readAllBytes(blob);
        stored[50_000] ^= 1;
        Files.write(blob, stored);

        assertThat(site.run("verify", "--" + first).output()).containsPattern("damaged: .*\n.*rotten");
        Commands.Result result = site.run("change-key", "--" + second, "--" + previous);
        assertThat(result.exit()).isOne();
        assertThat(result.output()).contains("damaged: ", "previous-key is still needed");
        assertThat(blob).hasBinaryContent(stored);
    }

    @Test
    void aBackupAndAMigrationKeepSpacesAndStayEncryptedAndAnExportIsPlain(@TempDir Path copy, @TempDir Path tree)
            throws IOException {
        Map<String, byte[]> files = Map.of("small", Keys.secret(99), "large", Keys.secret(300_000));
        String signed;
        Team team;
        Team.Member editor;
        String token;
        String record;
        try (TestServer server = site.start(first, Guarded.SETTING)) {
            team = Team.of(server, "admin");
            editor = team.add("editor");
            token = editor.home()
                    .postJson("/api/tokens", Map.of("space", team.id()))
                    .at("/token");
            files.forEach(team.maker().home()::store);
            editor.http().store("shared", files.get("small"));
            signed = Jwt.newKey(editor.http()).address(editor.http().store("signed", "signed"));
            record = team.manager().get("/api/activity").text();
            site.copyTo(copy, "--" + first);
            site.run("export", tree.toString(), "--" + first).ok();
        }
        files.forEach(
                (path, content) -> assertThat(tree.resolve("admin/" + path)).hasBinaryContent(content));
        assertThat(tree.resolve("Office (space " + team.id().substring(0, 8) + ")/shared"))
                .hasBinaryContent(files.get("small"));
        assertThat(Keys.filesThatHold(copy, Keys.SECRET)).isEmpty();

        Recovery cluster = new Recovery(copy, Cluster.create().settings());
        cluster.run("migrate", "--" + first).ok();
        assertThat(cluster.run("verify").output()).contains("partwise.encryption.key is not set");
        try (TestServer server = cluster.start(first)) {
            Http admin = Guarded.as(server.http(), "admin");
            Http bound = server.http().with("Authorization", "Bearer " + token);
            assertHolds(admin, files);
            assertThat(bound.get("/api/activity").text()).isEqualTo(record);
            assertThat(bound.get(team.url() + "/members").each("members", "role"))
                    .containsExactly("editor", "manager");
            assertHolds(bound, Map.of("shared", files.get("small")));
            bound.get("/files/small").expect(404);
            assertThat(server.http().get(signed).text()).isEqualTo("signed");

            // New rows must not collide with the copied ones.
            bound.store("later", "later");
            admin.postJson("/api/spaces", Map.of("name", "Later")).expect(201);
            team.remove(admin, editor.name()).expect(204);
            server.http().get(signed).expect(404);
            assertThat(Keys.filesThatHold(server.storeFolder(), Keys.SECRET)).isEmpty();
        }
    }

    @Test
    void tusUploadsOutliveABackupAMigrationALostCatalogAndANewKey(@TempDir Path copy) throws Exception {
        int mib = 1 << 20;
        byte[] whole = Keys.secret(3 * mib + 7);
        byte[] resumed = Keys.secret(3 * mib);
        String unfinished;
        try (TestServer server = site.start(first)) {
            Tus tus = new Tus(server.http());
            tus.patch(tus.create(whole.length, "filename", "whole"), whole, 0, whole.length)
                    .expect(204);
            unfinished = tus.create(resumed.length);
            tus.patch(unfinished, resumed, 0, 2 * mib).expect(204);
            site.copyTo(copy, "--" + first);
        }
        Recovery cluster = new Recovery(copy, Cluster.create().settings());
        cluster.run("migrate", "--" + first).ok();
        Recovery restored = new Recovery(TestServer.newFolder(), List.of());
        FileUtils.copyDirectory(copy.toFile(), restored.data.toFile());
        restored.run("change-key", "--" + second, "--" + previous).ok();
        for (Map.Entry<Recovery, String> other :
                Map.of(cluster, first, restored, second).entrySet()) {
            try (TestServer server = other.getKey().start(other.getValue())) {
                assertHolds(server.http(), Map.of("whole", whole));
                Tus tus = new Tus(server.http());
                assertThat(tus.stored(tus.patch(unfinished, resumed, 2 * mib, 3 * mib)))
                        .isEqualTo(resumed);
            }
        }

        site.loseCatalog();
        assertThat(site.run("recover", "--" + first).ok()).contains("Listed 1 files");
        try (TestServer server = site.start(first)) {
            assertHolds(server.http(), Map.of("recovered/admin/whole", whole));
        }
    }

    @Test
    void aNodeThatLacksTheKeySendsNoEncryptedBytes() {
        Cluster cluster = Cluster.create();
        try (TestServer without = TestServer.nodeOf(cluster);
                TestServer with = TestServer.nodeOf(cluster, first)) {
            assertThat(without.http()
                            .get(with.http().store("a", "secret") + "/content")
                            .problem(503, "unavailable"))
                    .contains("partwise.encryption.key");
        }
    }

    @Test
    void aKeyAfterABlankIsNotShown() {
        assertThat(site.run("encrypt", "--partwise.encryption.key", "c2hvcnQ").output())
                .contains("with = and no space")
                .doesNotContain("c2hvcnQ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        key=                                 | partwise.encryption.key is empty
        key=c2hvcnQ=                         | partwise.encryption.key is not 32 bytes
        key-file=c2hvcnQ=                    | partwise.encryption.key-file names cannot be read
        previous-key=c2hvcnQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA= | partwise.encryption.key is not
        """)
    void anUnusableKeyIsNamedAndNotShown(String setting, String words) throws IOException {
        Files.createDirectories(site.data.resolve("blobs"));
        assertThat(site.run("recover", "--partwise.encryption." + setting).output())
                .contains(words)
                .doesNotContain("c2hvcnQ");
    }
}
