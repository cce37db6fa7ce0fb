package dev.partwise.protocol.tus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("storage")
class TusTest {
    private final Http http = TestServer.shared().http();
    private final Tus tus = new Tus(http);
    private final byte[] content = Bytes.fresh(100_000);

    @Test
    void theServerNamesItsVersionAndExtensions() {
        assertThat(http.send("OPTIONS", "/api/tus/", null)
                        .expect(204)
                        .header("Tus-Extension")
                        .split(",", -1))
                .containsExactlyInAnyOrder(
                        "creation",
                        "creation-with-upload",
                        "creation-defer-length",
                        "expiration",
                        "checksum",
                        "termination",
                        "concatenation");
        Reply refused = http.send("POST", "/api/tus/", null, "Upload-Length", "1", "Tus-Resumable", "0.2.2")
                .expect(412);
        assertThat(List.of(refused.header("Tus-Version"), refused.header("Tus-Resumable")))
                .containsOnly("1.0.0");
    }

    @Test
    void chunksBecomeOneUploadWithItsNameAndFields() {
        String upload = tus.create(
                content.length, "name", "é.bin", "relativePath", "dir/é.bin", "team", "blue", "_expires", "1h");
        assertThat(tus.patch(upload, content, 0, 7).expect(204).header("Upload-Expires"))
                .endsWith("GMT");
        assertThat(tus.head(upload).header("Upload-Metadata")).contains("team Ymx1ZQ==");

        Reply last = tus.patch(upload, content, 7, content.length).expect(204);

        Reply stored = http.get("/api/uploads/" + last.header("Partwise-Upload"));
        assertThat(List.of(
                        stored.at("/files/0/path"),
                        stored.at("/files/0/sha256"),
                        stored.json().get("fields").toString()))
                .containsExactly("dir/é.bin", Bytes.sha256(content), "{\"team\":[\"blue\"]}");
        assertThat(stored.at("/expires_at")).endsWith("Z");
        assertThat(tus.stored(last)).isEqualTo(content);
        assertThat(tus.head(upload).header("Partwise-Upload")).isEqualTo(stored.at("/id"));
        assertThat(tus.patch(upload, content, content.length, content.length)
                        .expect(204)
                        .header("Partwise-Upload"))
                .isEqualTo(stored.at("/id"));
    }

    @Test
    void anEmptyOrWholeFileIsFinishedAtCreation() {
        assertThat(tus.stored(tus.tryCreate(0, "filename", "empty").expect(201)))
                .isEmpty();
        assertThat(tus.stored(tus.http()
                        .send("POST", "/api/tus", content, "Upload-Length", "100000", "Content-Type", Tus.BYTES)
                        .expect(201)))
                .isEqualTo(content);
    }

    @Test
    void aDeferredLengthIsSetOnce() {
        String upload = tus.create(-1);
        tus.patch(upload, content, 0, 500).expect(204);
        assertThat(tus.head(upload).header("Upload-Defer-Length")).isEqualTo("1");
        tus.patch(upload, content, 500, 500, "Upload-Length", "499").problem(400, "invalid_request");
        tus.patch(upload, content, 500, 600, "Upload-Length", "100000").expect(204);
        tus.patch(upload, content, 600, 700, "Upload-Length", "700").problem(400, "invalid_request");

        assertThat(tus.stored(tus.patch(upload, content, 600, content.length))).isEqualTo(content);
    }

    @Test
    void aRefusedPatchChangesNothing() {
        String upload = tus.create(1000);
        tus.patch(upload, content, 0, 10).expect(204);

        tus.patch(upload, content, 5, 20).expect(409);
        tus.patch(upload, content, 15, 20).expect(409);
        tus.patch(upload, content, 10, 1001).problem(413, "too_large");
        tus.patch(upload, content, 10, 20, "Content-Type", "text/plain").expect(415);
        tus.patch(upload, content, 10, 20, "Upload-Checksum", "crc99 AAAA").expect(400);
        tus.patch(upload, Bytes.fresh(900), 10, 900, "Upload-Checksum", "sha1 " + Bytes.base64(new byte[20]))
                .problem(460, "checksum_mismatch");

        String checksum = "sha1 " + Bytes.base64(DigestUtils.sha1(Arrays.copyOfRange(content, 10, 1000)));
        Reply last = tus.patch(upload, content, 10, 1000, "Upload-Checksum", checksum)
                .expect(204);
        assertThat(tus.stored(last)).isEqualTo(Arrays.copyOf(content, 1000));
        assertThat(http.get("/api/uploads/" + last.header("Partwise-Upload")).at("/files/0/sha256"))
                .isEqualTo(Bytes.sha256(Arrays.copyOf(content, 1000)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Upload-Length|-1|400",
                "Upload-Length|999999999999999|413",
                "Upload-Defer-Length|1|400",
                "Upload-Metadata|a QQ==,a Qg==|400",
                "Upload-Metadata|a ***|400",
                "Upload-Metadata|_expires c29vbg==|400"
            })
    void aWrongCreationIsRefused(String header, String value, int status) {
        tus.http()
                .send("POST", "/api/tus/", null, "Upload-Length", "5", header, value)
                .expect(status);
    }

    @Test
    void anInterruptedPatchKeepsWhatArrived() throws IOException {
        String upload = tus.create(content.length);
        try (Wire wire = tus.hang(upload, content, 0, 40_000)) {
            assertThat(wire.stopSending().reply()).contains("truncated_body");
        }

        assertThat(tus.offset(upload)).isEqualTo(40_000);
        assertThat(tus.stored(tus.patch(upload, content, 40_000, content.length)))
                .isEqualTo(content);
    }

    @Test
    void aReturningClientTakesOverAndTheOldConnectionAddsNothing() throws IOException {
        String upload = tus.create(content.length);
        try (Wire old = tus.hang(upload, content, 0, 30_000)) {
            await().until(() -> tus.offset(upload) == 30_000);
            tus.patch(upload, content, 30_000, 60_000).expect(204);

            assertThat(old.send(new byte[70_000]).reply()).startsWith("HTTP/1.1 409");
        }

        assertThat(tus.stored(tus.patch(upload, content, 60_000, content.length)))
                .isEqualTo(content);
    }

    @Test
    void writersThatRaceNeverInterleave() {
        for (int round = 0; round < 10; round++) {
            String upload = tus.create(600_000);
            List<byte[]> rivals =
                    Stream.generate(() -> Bytes.fresh(600_000)).limit(4).toList();
            Parallel.run(
                    4,
                    i -> assertThat(tus.patch(upload, rivals.get(i), 0, 600_000).status())
                            .isIn(204, 409));

            assertThat(rivals).contains(tus.stored(tus.head(upload)));
        }
    }

    @Test
    void heldFilesAreCommittedInTheirPlacesAndOnlyOnce() {
        String first = tus.hold("first", content);
        String third = tus.hold("third", new byte[0]);
        String unfinished = tus.create(5, "hold", "").replace("/api/tus/", "");
        assertThat(tus.head("/api/tus/" + first).header("Partwise-Upload")).isNull();
        assertThat(http.post("/api/uploads", new Form().field("_tus", first).field("_tus", unfinished))
                        .problem(400, "invalid_request"))
                .contains("only 0 bytes");
        assertThat(http.post("/api/uploads", new Form().field("_tus", first).field("_tus", first))
                        .problem(400, "invalid_request"))
                .contains("twice");

        Reply upload = http.upload(new Form()
                .field("_tus", first)
                .file("second", "2")
                .field("_tus", third)
                .file("fourth", "4"));

        assertThat(upload.each("files", "path")).containsExactly("first", "second", "third", "fourth");
        assertThat(upload.each("files", "url").stream().map(url -> http.get(url).bytes().length))
                .containsExactly(100_000, 1, 0, 1);
        assertThat(http.post("/api/uploads", new Form().field("_tus", first)).problem(400, "invalid_request"))
                .contains(upload.at("/id"));
    }

    @Test
    void terminatedRefusedAndAbandonedUploadsLeaveNothing() {
        try (TestServer server =
                TestServer.start("partwise.tus.lifetime=3m", "partwise.hooks.gates[0].deny-types=text/*")) {
            Tus other = new Tus(server.http());
            String ended = other.create(100);
            other.patch(ended, content, 0, 50).expect(204);
            other.http()
                    .send("POST", ended, null, "X-HTTP-Method-Override", "DELETE")
                    .expect(204);
            for (int size : List.of(10, 50_000)) {
                String refused = other.create(size);
                other.patch(refused, "text\n".repeat(2000).getBytes(UTF_8), 0, Math.min(size, 10_000))
                        .problem(415, "type_not_allowed");
                other.head(refused).expect(404);
            }
            String abandoned = "/api/tus/" + other.hold("a", content);

            server.later(Duration.ofMinutes(3));
            await().until(() -> server.storedCount() == 0);
            other.head(ended).expect(404);
            other.head(abandoned).expect(404);
        }
    }
}
