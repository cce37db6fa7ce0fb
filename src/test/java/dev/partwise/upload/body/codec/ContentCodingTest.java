package dev.partwise.upload.body.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import org.junit.jupiter.api.Test;

class ContentCodingTest {
    private static final byte[] CONTENT = Bytes.fresh(40_000);

    private final Http http = TestServer.shared().http().with("Content-Type", "application/octet-stream");

    private Reply list(String coding, byte[] body) {
        return http.send("POST", "/api/list", body, "Content-Encoding", coding);
    }

    private static byte[] deflate(byte[] bytes, boolean bare) throws IOException {
        return new DeflaterInputStream(new ByteArrayInputStream(bytes), new Deflater(6, bare)).readAllBytes();
    }

    @Test
    void everyCodingIsUndone() throws IOException {
        byte[] members = Bytes.join(
                Bytes.gzip(Arrays.copyOf(CONTENT, 100)), Bytes.gzip(Arrays.copyOfRange(CONTENT, 100, CONTENT.length)));
        List<Reply> replies = List.of(
                list("identity", CONTENT),
                list("X-GZIP", members),
                list("deflate", deflate(CONTENT, false)),
                list("deflate", deflate(CONTENT, true)),
                list("identity, gzip", Bytes.gzip(CONTENT)));

        replies.forEach(
                reply -> assertThat(reply.expect(200).at("/files/0/sha256")).isEqualTo(Bytes.sha256(CONTENT)));
    }

    @Test
    void stackedCodingsAreRefusedInOneHeaderOrTwo() throws IOException {
        byte[] twice = Bytes.gzip(Bytes.gzip(CONTENT));
        for (String codings : List.of("gzip, gzip", "deflate,identity,gzip")) {
            assertThat(list(codings, twice).problem(415, "unsupported_encoding"))
                    .contains("more than one");
        }
        try (Wire wire = http.open(
                "PUT", "/files/twice", "Content-Encoding", "gzip", "Content-Encoding", "gzip", "Content-Length", "0")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 415");
        }
    }

    @Test
    void aCutOrDamagedStreamIsRefused() throws IOException {
        byte[] packed = Bytes.gzip(CONTENT);
        for (int length : List.of(5, 100, packed.length - 8, packed.length - 1)) {
            list("gzip", Arrays.copyOf(packed, length)).problem(400, "truncated_body");
        }
        list("deflate", Arrays.copyOf(deflate(CONTENT, false), 999)).problem(400, "truncated_body");
        list("deflate", Bytes.join(deflate(CONTENT, false), "more")).problem(400, "malformed_body");
        list("gzip", CONTENT).problem(400, "malformed_body");
        packed[packed.length - 6] ^= 1;
        list("gzip", packed).problem(400, "malformed_body");
        list("br", CONTENT).problem(415, "unsupported_encoding");
    }

    @Test
    void aBodysChecksumIsOfTheBytesAsSent() throws IOException {
        byte[] packed = Bytes.gzip(CONTENT);
        Http claiming = http.with(
                "Repr-Digest", "sha-256=:" + Bytes.base64(HexFormat.of().parseHex(Bytes.sha256(packed))) + ":");

        claiming.send("PUT", "/files/checked", packed, "Content-Encoding", "gzip")
                .expect(201);
        claiming.send("PUT", "/files/unchecked", CONTENT).problem(400, "checksum_mismatch");
        http.send("PUT", "/files/unchecked", CONTENT, "Content-Digest", "sha-256=abc")
                .problem(400, "invalid_request");
        http.get("/files/unchecked").expect(404);
    }
}
