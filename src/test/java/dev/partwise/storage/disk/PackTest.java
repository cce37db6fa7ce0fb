package dev.partwise.storage.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.Parallel;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PackTest {
    private static final String NO_SWEEPS = "partwise.sweep-interval=1h";

    private final Path data = TestServer.newFolder();
    private final List<byte[]> contents =
            Stream.generate(() -> Bytes.fresh(5000)).limit(40).toList();

    private List<String> storeAll(Http http) {
        Form form = new Form();
        IntStream.range(0, contents.size()).forEach(i -> form.file("name-" + i + ".bin", contents.get(i)));
        return http.upload(form).each("files", "id").stream()
                .map(id -> "/api/files/" + id)
                .toList();
    }

    private void assertWhole(Http http, List<String> files, int from) {
        for (int i = from; i < files.size(); i++) {
            assertThat(http.get(files.get(i) + "/content").bytes()).isEqualTo(contents.get(i));
        }
    }

    private Path catalog() {
        return data.resolve("catalog.db");
    }

    @Test
    void smallFilesShareAPackAndADeletedOneLeavesItWhileItsNeighboursAreRead() throws Exception {
        try (TestServer server = TestServer.startIn(data)) {
            Http http = server.http();
            List<String> files = storeAll(http);
            assertThat(PackedFiles.packs(data)).hasSize(1);
            assertThat(PackedFiles.count(data)).isEqualTo(40);
            assertThat(http.get(files.get(3) + "/content", "Range", "bytes=10-19")
                            .bytes())
                    .isEqualTo(Arrays.copyOfRange(contents.get(3), 10, 20));
            AtomicBoolean done = new AtomicBoolean();
            CompletableFuture<Void> reading = CompletableFuture.runAsync(() -> {
                while (!done.get()) {
                    assertWhole(http, files, 30);
                }
            });

            for (int i = 0; i < 30; i++) {
                http.erase(files.get(i)).expect(204);
                assertThat(PackedFiles.hold(data, Arrays.copyOfRange(contents.get(i), 4000, 4032)))
                        .isFalse();
                assertThat(PackedFiles.hold(data, ("name-" + i + ".bin").getBytes(UTF_8)))
                        .isFalse();
            }
            await().until(() -> PackedFiles.size(data) < 8192 + 14 * 5100);
            done.set(true);
            reading.join();
            files.subList(30, 40).forEach(file -> http.erase(file).expect(204));
            await().until(() -> PackedFiles.packs(data).isEmpty()
                    && data.resolve("incoming").toFile().list().length == 0);
        }
    }

    @Test
    void anOlderCatalogFindsWhatHasMovedAndItsDeletesCostNothingThatItDoesNotKnow() throws IOException {
        Path aside = TestServer.newFolder();
        List<String> files;
        byte[] newer = Bytes.fresh(100);
        String later;
        try (TestServer server = TestServer.startIn(data)) {
            files = storeAll(server.http());
            server.bean(Database.class)
                    .sql("vacuum into ?", aside.resolve("older").toString())
                    .update();
            later = server.http().store("later", newer);
            files.subList(0, 20).forEach(file -> server.http().erase(file).expect(204));
        }
        assertThat(PackedFiles.size(data)).isLessThan(8192 + 28 * 5100);
        Files.move(catalog(), aside.resolve("current"));
        Files.copy(aside.resolve("older"), catalog());
        try (TestServer server = TestServer.startIn(data)) {
            assertWhole(server.http(), files, 20);
            files.forEach(file -> server.http().erase(file).expect(204));
            await().until(() -> PackedFiles.size(data) < 9000);
        }
        Files.move(aside.resolve("current"), catalog(), StandardCopyOption.REPLACE_EXISTING);
        try (TestServer server = TestServer.startIn(data)) {
            assertThat(server.http().get(later + "/content").bytes()).isEqualTo(newer);
        }
    }

    @Test
    void aHardLinkedCopyIsNotChangedByADelete() throws IOException {
        try (TestServer server = TestServer.startIn(data)) {
            List<String> files = storeAll(server.http());
            Path copy = Files.createLink(
                    data.resolve("copy"), PackedFiles.packs(data).get(0));
            server.http().erase(files.get(0)).expect(204);
            assertThat(PackedFiles.find(copy, contents.get(0))).isPositive();
            assertThat(PackedFiles.hold(data, contents.get(0))).isFalse();
            assertWhole(server.http(), files, 1);
        }
    }

    @Test
    void aDamagedTableCostsNoOtherBytes() throws IOException {
        List<String> files;
        try (TestServer server = TestServer.startIn(data, NO_SWEEPS)) {
            files = storeAll(server.http());
        }
        try (FileChannel pack = FileChannel.open(PackedFiles.packs(data).get(0), StandardOpenOption.WRITE)) {
            // The last ten entries read as free.
            pack.write(ByteBuffer.allocate(160), 16 * 31);
        }
        try (TestServer server = TestServer.startIn(data, "logging.level.root=error")) {
            files.subList(0, 30).forEach(file -> server.http().erase(file).expect(204));
        }
        assertThat(PackedFiles.hold(data, contents.get(0))).isFalse();
        assertThat(contents.subList(30, 40)).allMatch(content -> PackedFiles.hold(data, content));
    }

    /** A power cut can keep the table or the bytes of an append without the other. */
    @Test
    void anAppendThatIsCutAtAnyByteCostsNothingThatWasSyncedAndIsSweptAway() throws IOException {
        Settings settings = TestServer.shared().bean(Settings.class);
        byte[] kept = Bytes.fresh(50);
        byte[] cut = Bytes.fresh(40);
        BlobLabel label = new BlobLabel(Bytes.sha256(kept), Instant.EPOCH, "admin", "a");
        try (DataFolder folder = DataFolder.openLocked(data, settings)) {
            Path pack = data.resolve("blobs/packs/g");
            byte[] before;
            byte[] after;
            try (BlobStore blobs = new PackedBlobStore(folder)) {
                write(blobs, "g-001", kept, label);
                blobs.settleAll(List.of("g-001"));
                before = Files.readAllBytes(pack);
                write(blobs, "g-002", cut, label);
                after = Files.readAllBytes(pack);
            }
            for (int length = before.length; length <= after.length; length++) {
                for (byte[] table : List.of(before, after)) {
                    Files.write(
                            pack,
                            ByteBuffer.wrap(Arrays.copyOf(after, length))
                                    .put(table, 0, 8192)
                                    .array());
                    Files.write(data.resolve("incoming/g.pack"), new byte[0]);
                    Files.write(data.resolve("incoming/g.pack.new"), Arrays.copyOf(after, length / 2));
                    try (BlobStore blobs = new PackedBlobStore(folder)) {
                        for (String key : blobs.unsettled()) {
                            blobs.deleteUnsettled(key);
                        }
                        assertThat(blobs.unsettled()).isEmpty();
                        assertThat(blobs.open("g-001", 0, 50)).hasBinaryContent(kept);
                    }
                    assertThat(pack).hasBinaryContent(before);
                    assertThat(data.resolve("incoming")).isEmptyDirectory();
                }
            }
        }
    }

    private static void write(BlobStore blobs, String key, byte[] content, BlobLabel label) throws IOException {
        try (BlobWriter out = blobs.create(key)) {
            out.write(content);
        }
        blobs.label(key, label);
        blobs.sync(List.of(key));
    }

    @Test
    void manyClientsThatStoreDeleteAndAreRefusedLeaveExactlyWhatWasKept() {
        try (TestServer server = TestServer.startIn(data, "partwise.hooks.gates[0].deny-types=text/plain")) {
            Http http = server.http();
            Map<String, byte[]> kept = new ConcurrentHashMap<>();
            Parallel.run(8, worker -> {
                for (int i = 0; i < 60; i++) {
                    byte[] content = Bytes.join(new byte[] {0, 1, 2}, Bytes.fresh(i % 20 == 0 ? 65_530 + worker : 900));
                    String file = http.store("a", content);
                    http.post("/api/uploads", new Form().file("twin", content).file("b", "refused text"))
                            .expect(415);
                    if (i % 2 == 0) {
                        kept.put(file, content);
                    } else {
                        http.erase(file).expect(204);
                    }
                }
            });
            kept.forEach((file, content) ->
                    assertThat(http.get(file + "/content").bytes()).isEqualTo(content));
            await().until(server::storedCount, count -> count == kept.size());
        }
    }
}
