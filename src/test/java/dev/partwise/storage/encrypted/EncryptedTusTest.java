package dev.partwise.storage.encrypted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.text.FilePaths;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Keys;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A resumable upload under a key: a chain of streams, which a data folder extends and links. */
class EncryptedTusTest {
    private static final int MIB = 1 << 20;

    /** A MiB with its header and the tags of its 65 segments. */
    private static final int STREAM = MIB + 40 + 65 * 16;

    private static TestServer server;
    private static Tus tus;

    @BeforeAll
    static void start() {
        server = TestServer.start(Keys.setting(Keys.fresh()));
        tus = new Tus(server.http());
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static JdbcClient.StatementSpec sql(String query, String value) {
        return JdbcClient.create(server.bean(DataSource.class)).sql(query).param(value);
    }

    private static Path find(String key) {
        return server.dataDir()
                .resolve("blobs/" + key.substring(key.length() - 2))
                .resolve(key);
    }

    private static List<String> piecesOf(String upload) {
        return sql("select blob_key from segments where resumable = ? order by start", FilePaths.lastSegment(upload))
                .query(String.class)
                .list();
    }

    private static Path blobOf(byte[] content) {
        return find(sql("select blob_key from blobs where sha256 = ?", Bytes.sha256(content))
                .query(String.class)
                .single());
    }

    /** Returns the address of its content. */
    private static String store(byte[] content) {
        Reply last = tus.patch(tus.create(content.length), content, 0, content.length)
                .expect(204);
        return tus.http().get("/api/uploads/" + last.header("Partwise-Upload")).at("/files/0/url");
    }

    private static Reply range(String file, int from, int to) {
        return tus.http().get(file, "Range", "bytes=" + from + "-" + to);
    }

    @ParameterizedTest
    @ValueSource(ints = {MIB + 1, 2 * MIB - 1, 2 * MIB, 2 * MIB + 16_328, 2 * MIB + 16_329, 40 * MIB + 5})
    void patchesOfWholeMebibytesBecomeTheFileWithoutACopy(int size) throws IOException {
        byte[] content = Keys.secret(size);
        String upload = tus.create(size);
        tus.patch(upload, content, 0, MIB).expect(204);
        byte[] begun = Files.readAllBytes(find(piecesOf(upload).get(0)));

        assertThat(tus.stored(tus.patch(upload, content, MIB, size))).isEqualTo(content);

        assertThat(begun).hasSize(STREAM);
        assertThat(Arrays.copyOf(Files.readAllBytes(blobOf(content)), STREAM)).isEqualTo(begun);
        assertThat(PackedFiles.find(blobOf(content), Keys.SECRET.getBytes(UTF_8)))
                .isNegative();
    }

    @Test
    void anyRangeIsReadAcrossTheSeams() {
        byte[] content = Bytes.fresh(3 * MIB + 20_000);
        String file = store(content);
        int[] edges = {0, 16_328, MIB - 1, MIB, MIB + 16_327, MIB + 16_328, 2 * MIB - 1100, 3 * MIB, content.length - 1
        };
        for (int from : edges) {
            for (int to : Arrays.stream(edges).filter(edge -> edge >= from).toArray()) {
                assertThat(range(file, from, to).expect(206).bytes())
                        .isEqualTo(Arrays.copyOfRange(content, from, to + 1));
            }
        }
    }

    @Test
    void noStreamPassesForAnother() throws IOException {
        byte[] content = Bytes.fresh(3 * MIB);
        byte[] other = Bytes.fresh(3 * MIB);
        String file = store(content);
        store(other);
        byte[] stored = Files.readAllBytes(blobOf(content));
        byte[] first = Arrays.copyOf(stored, STREAM);
        for (byte[] forged : List.of(Files.readAllBytes(blobOf(other)), Bytes.join(first, first, first), first)) {
            Files.write(blobOf(content), forged);
            assertThat(range(file, MIB + 5, MIB + 9).problem(500, "internal")).contains("damaged");
        }
    }

    @Test
    void aPlaceThatHeldRefusedBytesIsNeverWrittenAgain() {
        byte[] content = Bytes.fresh(4 * MIB);
        String upload = tus.create(content.length);
        tus.patch(upload, content, 0, MIB).expect(204);
        tus.patch(upload, Bytes.fresh(4 * MIB), MIB, 3 * MIB, "Upload-Checksum", "md5 AAAA")
                .expect(460);

        tus.patch(upload, content, MIB, 2 * MIB).expect(204);

        assertThat(piecesOf(upload)).hasSize(2);
        assertThat(tus.stored(tus.patch(upload, content, 2 * MIB, content.length)))
                .isEqualTo(content);
    }

    @Test
    void aBusyPatchIsRecordedAtASeamAndStaysOnePiece() throws IOException {
        int step = 300_001;
        byte[] content = Bytes.fresh(200 * step);
        String upload = tus.create(content.length, "hold", "");
        AtomicInteger sent = new AtomicInteger(step);
        try (Wire wire = tus.hang(upload, content, 0, step)) {
            await().pollInterval(Duration.ofMillis(40)).until(() -> {
                wire.send(Arrays.copyOfRange(content, sent.get(), sent.addAndGet(step)));
                return !piecesOf(upload).isEmpty();
            });
            assertThat(wire.send(Arrays.copyOfRange(content, sent.get(), content.length))
                            .reply())
                    .startsWith("HTTP/1.1 204");
        }

        assertThat(piecesOf(upload)).hasSize(1);
        Reply stored = tus.http().upload(new Form().field("_tus", FilePaths.lastSegment(upload)));
        assertThat(tus.http().get(stored.at("/files/0/url")).bytes()).isEqualTo(content);
    }
}
