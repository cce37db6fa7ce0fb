package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class DownloadTest {
    private static final byte[] CONTENT = Bytes.fresh(300_000);

    private final Http http = TestServer.shared().http();
    private final String url = http.store("data.bin", CONTENT) + "/content";

    @ParameterizedTest
    @CsvSource({
        "0-0,0,1",
        "10-19,10,20",
        "100000-,100000,300000",
        "-5,299995,300000",
        "-999999,0,300000",
        "299990-99999999999999999999,299990,300000"
    })
    void aRangeGivesExactlyItsBytes(String range, int from, int to) {
        Reply reply = http.get(url, "Range", "bytes=" + range).expect(206);

        assertThat(reply.bytes()).isEqualTo(Arrays.copyOfRange(CONTENT, from, to));
        assertThat(reply.header("Content-Range")).isEqualTo("bytes " + from + "-" + (to - 1) + "/300000");
    }

    @Test
    void aRangePastTheEndIsRefusedAndAnUnreadableOneIgnored() {
        assertThat(http.get(url, "Range", "bytes=300000-").expect(416).header("Content-Range"))
                .isEqualTo("bytes */300000");
        assertThat(http.get(url, "Range", "bytes=9-3").expect(200).bytes()).isEqualTo(CONTENT);
    }

    @Test
    void aRangeOnAnEmptyFileIsAnEmpty200() {
        assertThat(http.get(http.store("empty", "") + "/content", "Range", "bytes=0-")
                        .expect(200)
                        .bytes())
                .isEmpty();
    }

    @Test
    void headDescribesTheFileAndItsEtagAnswersConditions() {
        Reply head = http.send("HEAD", url, null).expect(200);
        String etag = head.header("ETag");

        assertThat(head.header("Content-Length")).isEqualTo("300000");
        assertThat(head.header("Repr-Digest"))
                .isEqualTo("sha-256=:" + Bytes.base64(HexFormat.of().parseHex(Bytes.sha256(CONTENT))) + ":");
        http.get(url, "If-None-Match", etag).expect(304);
        http.get(url, "If-Match", "\"other\"").expect(412);
        http.get(url, "If-Match", "W/" + etag).expect(412);
        http.get(url, "If-None-Match", "W/" + etag).expect(304);
        http.get(url, "If-Range", etag, "Range", "bytes=1-2").expect(206);
        http.get(url, "If-Range", "\"other\"", "Range", "bytes=1-2").expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a;b=c.txt", "100%.txt", "a+b c.txt", "#1?.txt", "a%20b", "back\\slash", "日本/ü [1].txt"})
    void awkwardNamesWorkAsPaths(String name) {
        String target = "/files/"
                + Http.encode(name).replace("%2F", "/").replace("%3B", ";").replace("%2B", "+");

        assertThat(http.send("PUT", target, name.getBytes(UTF_8)).expect(201).at("/files/0/path"))
                .isEqualTo(name);
        assertThat(http.get(target).text()).isEqualTo(name);
    }

    @Test
    void uploadedMarkupCannotRunOnOurOrigin() {
        Reply reply = http.get(
                http.store("x.svg", "<svg xmlns='http://www.w3.org/2000/svg'><script>1</script></svg>") + "/content");

        assertThat(reply.header("X-Content-Type-Options")).isEqualTo("nosniff");
        assertThat(reply.header("Content-Security-Policy")).startsWith("sandbox;");
    }

    @Test
    void curlSavesAFileUnderItsOwnName(@TempDir Path folder) throws IOException {
        String address = http.base() + http.store("dir/Größe; 100% 報告.txt", "hello") + "/content";

        Commands.run(folder, Commands.require("curl"), "-sfOJ", address).ok();

        assertThat(Commands.run(folder, "ls").ok()).isEqualTo("Größe; 100% 報告.txt\n");
        assertThat(http.get(address).header("Content-Disposition"))
                .endsWith("filename*=UTF-8''Gr%C3%B6%C3%9Fe%3B%20100%25%20%E5%A0%B1%E5%91%8A.txt");
    }

    @Test
    void aDownloadLeavesAnUnsettledBlobWhereItIs() throws IOException {
        assumeTrue(System.getProperty("backend") == null, "Only a folder's blobs move");
        try (TestServer server = TestServer.start("partwise.sweep-interval=1h")) {
            String file = server.http().store("a.bin", CONTENT);
            Path unsettled;
            try (Stream<Path> all = Files.walk(server.dataDir().resolve("blobs"))) {
                Path blob = all.filter(Files::isRegularFile).findFirst().orElseThrow();
                unsettled =
                        Files.move(blob, server.dataDir().resolve("incoming").resolve(blob.getFileName()));
            }

            assertThat(server.http().get(file + "/content").bytes()).isEqualTo(CONTENT);
            assertThat(unsettled).exists();
        }
    }

    @Test
    void aDateAnswersConditionsToo() {
        String past = "Sun, 06 Nov 1994 08:49:37 GMT";
        String zip = "/api/uploads/" + http.get(url.replace("/content", "")).at("/upload_id") + "/zip";
        String path = "/files/" + Ids.next();
        http.send("PUT", path, CONTENT);
        for (String address : List.of(url, zip, path)) {
            String modified = http.get(address).header("Last-Modified");
            http.get(address, "If-Modified-Since", modified).expect(304);
            http.get(address, "If-Modified-Since", "Fri, 01 Jan 2100 00:00:00 GMT")
                    .expect(304);
            http.get(address, "If-Modified-Since", past).expect(200);
            http.get(address, "If-Modified-Since", "soon").expect(200);
            http.get(address, "If-Modified-Since", modified, "If-None-Match", "\"other\"")
                    .expect(200);
            http.get(address, "If-Unmodified-Since", past).expect(412);
            http.get(address, "If-Range", modified, "Range", "bytes=1-2").expect(206);
            http.get(address, "If-Range", past, "Range", "bytes=1-2").expect(200);
        }
    }

    @Test
    void aDateNeverVouchesForAnotherFileOfThePath() {
        String path = "/files/" + Ids.next();
        http.send("PUT", path, "first".getBytes(UTF_8));
        String first = http.get(path).header("Last-Modified");
        http.send("PUT", path, "second".getBytes(UTF_8));
        assertThat(http.get(path, "If-Modified-Since", first).text()).isEqualTo("second");

        String second = http.get(path).header("Last-Modified");
        await().until(() -> !http.get(path).header("Date").equals(second));
        String third = http.send("PUT", path, "third".getBytes(UTF_8)).header("Location");
        String newest = http.get(path).header("Last-Modified");
        http.delete(third);
        assertThat(http.get(path, "If-Modified-Since", newest).text()).isEqualTo("second");
    }

    @ParameterizedTest
    @CsvSource({"я, 140, .pdf, 125", "😀, 80, .tar.gz, 62", "a, 251, .txt, 251", "報, 300, '', 85"})
    void anOfferedNameFitsAFileSystem(String letter, int count, String extension, int kept) {
        assertThat(http.get(http.store(letter.repeat(count) + extension, "x") + "/content")
                        .header("Content-Disposition"))
                .endsWith("''" + Http.encode(letter.repeat(kept) + extension));
    }

    @Test
    void theLongestPathCanBeFetchedAndAnotherCharsetIsToldSo() {
        String path = ("報".repeat(80) + "/").repeat(50) + "報".repeat(46);
        http.store(path, "deep");
        assertThat(http.get("/files/" + Http.encode(path).replace("%2F", "/")).text())
                .isEqualTo("deep");
        assertThat(http.get("/files/%E4.txt").problem(400, "invalid_request")).contains("UTF-8");
    }

    @ParameterizedTest
    @ValueSource(strings = {"zip", "file"})
    void aDownloadThatHasBegunEndsWhole(String kind) throws IOException {
        byte[] large = Bytes.fresh(30 << 20);
        try (TestServer server = TestServer.start()) {
            Reply upload = server.http().upload(new Form().file("a", large).file("b", CONTENT));
            String address = kind.equals("zip") ? upload.header("Location") + "/zip" : upload.at("/files/0/url");
            String whole = Bytes.sha256(server.http().get(address).bytes());
            try (InputStream in = URI.create(address).toURL().openStream()) {
                byte[] start = in.readNBytes(1000);
                server.http().erase(upload.header("Location")).expect(204);
                assertThat(Bytes.sha256(Bytes.join(start, in.readAllBytes()))).isEqualTo(whole);
            }
            await().until(() -> server.storedCount() == 0);
        }
    }
}
