package dev.partwise.storage.encrypted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpoolFile;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Keys;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Xlsx;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import javax.imageio.ImageIO;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.simple.JdbcClient;

@Tag("storage")
class EncryptionTest {
    /** The content that the first segment holds, and each later one. */
    private static final int FIRST = 16_384 - 56;

    private static final int LATER = 16_384 - 16;

    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start() throws IOException {
        Path script = Files.writeString(TestServer.newFolder().resolve("gate.sh"), """
        question=$(cat)
        case $question in *gated*) ;; *) exit 0 ;; esac
        file=$(echo "$question" | sed 's/.*"local_path":"\\([^"]*\\)".*/\\1/')
        echo "$(ls -ld "${file%/*/*}" | cut -c 1-10) $(head -c 12 "$file")"
        exit 1
        """);
        Path keyFile = Files.writeString(TestServer.newFolder().resolve("key"), Keys.fresh() + "\n");
        server = TestServer.withYaml(
                "partwise.hooks.gates: [{command: [sh, %s]}]".formatted(script),
                "partwise.encryption.key-file=" + keyFile);
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void nothingStandsReadable() {
        await().ignoreExceptions()
                .untilAsserted(() -> assertThat(Keys.filesThatHold(server.dataDir(), Keys.SECRET))
                        .isEmpty());
        await().ignoreExceptions()
                .untilAsserted(() -> assertThat(Keys.filesThatHold(server.storeFolder(), Keys.SECRET))
                        .isEmpty());
    }

    private static Reply range(String file, long from, long to) {
        return http.get(file + "/content", "Range", "bytes=" + from + "-" + to);
    }

    private static Path blobOf(byte[] content) throws IOException {
        String key = JdbcClient.create(server.bean(DataSource.class))
                .sql("select blob_key from blobs where sha256 = ?")
                .param(Bytes.sha256(content))
                .query(String.class)
                .single();
        return Keys.files(server.storeFolder().resolve("blobs")).stream()
                .filter(file -> file.endsWith(key))
                .findAny()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                0,
                1,
                FIRST - 1,
                FIRST,
                FIRST + 1,
                FIRST + LATER,
                65_423,
                65_432,
                65_536,
                FIRST + 20 * LATER,
                9_000_000
            })
    void aFileComesBackWholeAndInAnyRange(int size) {
        byte[] content = Keys.secret(size);
        String file = http.store("a.bin", content);
        assertThat(http.get(file + "/content").bytes()).isEqualTo(content);
        Random random = new Random(size);
        int[] edges = {0, FIRST - 1, FIRST, FIRST + LATER - 1, FIRST + LATER, size - 1};
        for (int i = 0; size > 0 && i < 20; i++) {
            int a = (i < edges.length ? edges[i] : random.nextInt(size)) % size;
            int b = (i % 2 == 0 ? a + random.nextInt(40_000) : edges[random.nextInt(edges.length)]) % size;
            assertThat(range(file, Math.min(a, b), Math.max(a, b)).expect(206).bytes())
                    .isEqualTo(Arrays.copyOfRange(content, Math.min(a, b), Math.max(a, b) + 1));
        }
    }

    @Test
    void aChangedByteFailsItsOwnSegmentAlone() throws IOException {
        byte[] content = Keys.secret(200_000);
        String file = http.store("changed.bin", content);
        Path blob = blobOf(content);
        byte[] stored = Files.readAllBytes(blob);
        stored[5 * 16_384 + 7] ^= 1;
        Files.write(blob, stored);

        int damaged = FIRST + 4 * LATER;
        assertThat(range(file, damaged, damaged).problem(500, "internal")).contains("damaged");
        assertThat(range(file, 0, damaged - 1).bytes()).isEqualTo(Arrays.copyOf(content, damaged));
        assertThat(range(file, damaged + LATER, 199_999).bytes())
                .isEqualTo(Arrays.copyOfRange(content, damaged + LATER, 200_000));
        assertThatThrownBy(() -> http.get(file + "/content")).hasRootCauseInstanceOf(IOException.class);
    }

    @Test
    void noOtherBytesPassForABlob() throws IOException {
        byte[] content = Keys.secret(100_000);
        byte[] other = Keys.secret(100_000);
        String file = http.store("mine.bin", content);
        http.store("other.bin", other);
        Path blob = blobOf(content);
        byte[] stored = Files.readAllBytes(blob);
        for (byte[] forged : List.of(
                Files.readAllBytes(blobOf(other)),
                Bytes.fresh(100_000),
                Bytes.fresh(stored.length),
                Arrays.copyOf(stored, 6 * 16_384),
                Arrays.copyOf(stored, stored.length + 1),
                new byte[0])) {
            Files.write(blob, forged);
            assertThat(range(file, 99_000, 99_999).problem(500, "internal")).contains("damaged");
        }
    }

    @Test
    void eachPatchIsAStreamOfItsOwnEvenWithTheSameBytes() throws IOException {
        byte[] part = Keys.secret(77_777);
        byte[] content = Bytes.join(part, part, part);
        Tus tus = new Tus(http);
        String upload = tus.create(content.length, "filename", "resumed.txt");
        tus.patch(upload, content, 0, 77_777).expect(204);
        tus.patch(upload, content, 77_777, 155_554).expect(204);

        assertThat(Keys.files(server.storeFolder().resolve("blobs")).stream()
                        .filter(file -> file.toFile().length() == 77_777 + 40 + 5 * 16)
                        .map(file -> Bytes.sha256(Arrays.copyOf(PackedFiles.read(file), 40))))
                .hasSize(2)
                .doesNotHaveDuplicates();
        nothingStandsReadable();
        assertThat(tus.stored(tus.patch(upload, content, 155_554, content.length)))
                .isEqualTo(content);
    }

    @Test
    void twinsAreKeptOnce() {
        byte[] content = Keys.secret(70_000);
        http.store("first", content);
        JdbcClient sql = JdbcClient.create(server.bean(DataSource.class));
        List<String> before =
                sql.sql("select blob_key from blobs").query(String.class).list();
        assertThat(http.get(http.store("second", content) + "/content").bytes()).isEqualTo(content);
        assertThat(sql.sql("select blob_key from blobs").query(String.class).list())
                .containsExactlyInAnyOrderElementsOf(before);
    }

    @Test
    void readingsZipsAndPicturesWork() throws IOException {
        Reply upload = http.upload(new Form()
                .file("lines.txt", Keys.secret(100_000))
                .file(
                        "book.xlsx",
                        new Xlsx()
                                .sheet("A", List.of("word"), List.of(Keys.SECRET))
                                .bytes())
                .file("picture.png", Pictures.halves("png", 600, 400)));
        assertThat(http.get("/api/files/" + upload.at("/files/0/id") + "/lines").text())
                .contains(Keys.SECRET);
        assertThat(http.get("/api/files/" + upload.at("/files/1/id") + "/rows").text())
                .contains(Keys.SECRET);
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(
                http.get("/api/uploads/" + upload.at("/id") + "/zip").bytes()))) {
            zip.getNextEntry();
            assertThat(Bytes.sha256(zip.readAllBytes())).isEqualTo(upload.at("/files/0/sha256"));
        }
        String thumbnail = "/api/files/" + upload.at("/files/2/id") + "/thumbnail";
        byte[] made = http.get(thumbnail).expect(200).bytes();
        assertThat(http.get(thumbnail).bytes()).isEqualTo(made);
        assertThat(ImageIO.read(new ByteArrayInputStream(made))).isNotNull();
        try (Stream<Path> all = Files.walk(server.dataDir())) {
            assertThat(all.filter(file -> String.valueOf(file.getParent()).endsWith("pictures")))
                    .isNotEmpty()
                    .allMatch(file -> PackedFiles.find(file, Arrays.copyOf(made, 8)) < 0);
        }
    }

    @Test
    void aSpoolIsEncrypted() throws IOException {
        Commands.require(Files.isDirectory(Path.of("/proc/self/fd")), "there is no /proc");
        byte[] content = Keys.secret(100_000);
        try (SpoolFile spool = new SpoolFile(server.bean(DataFolder.class));
                Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
            spool.output().write(content);
            assertThat(open.filter(EncryptionTest::isTemporary))
                    .isNotEmpty()
                    .allMatch(file ->
                            file.toFile().length() > 90_000 && PackedFiles.find(file, Keys.SECRET.getBytes(UTF_8)) < 0);
            assertThat(spool.read()).hasBinaryContent(content);
        }
        assertThat(http.post("/api/list", new Form().file("a", content).file("b", "two"))
                        .text())
                .contains(Bytes.base64(content), "dHdv");
    }

    private static boolean isTemporary(Path descriptor) {
        try {
            return Files.readSymbolicLink(descriptor).startsWith(server.dataDir())
                    && Files.readSymbolicLink(descriptor).getParent().endsWith("tmp");
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 100_000})
    void aGateReadsAPrivatePlainCopy(int size) {
        assertThat(http.post("/api/uploads", new Form().file("gated", Keys.secret(size)))
                        .problem(422, "rejected"))
                .contains("drwx------ CONFIDENTIAL");
    }

    @Test
    void theStoreShowsNoNameOrHash() throws IOException {
        byte[] content = Keys.secret(500);
        http.store("payroll-of-march.txt", content);
        assertThat(Keys.filesThatHold(server.storeFolder().resolve("blobs"), "payroll-of-march"))
                .isEmpty();
        assertThat(Keys.filesThatHold(server.storeFolder().resolve("blobs"), Bytes.sha256(content)))
                .isEmpty();
    }

    @Test
    void aSigningSecretSignsButIsNotInTheCatalog() {
        Jwt key = Jwt.newKey(http);
        assertThat(http.get(key.address(http.store("signed", "text"))).text()).isEqualTo("text");
        assertThat(JdbcClient.create(server.bean(DataSource.class))
                        .sql("select secret from signing_keys")
                        .query(String.class)
                        .list())
                .isNotEmpty()
                .noneMatch(stored -> stored.contains(key.secret()));
    }
}
