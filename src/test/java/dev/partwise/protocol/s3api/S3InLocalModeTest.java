package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Commands;
import dev.partwise.support.S3;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server without accounts that also speaks HTTP/2. */
class S3InLocalModeTest {
    private static S3 s3;

    @BeforeAll
    static void start() {
        TestServer server = TestServer.start(
                S3.SETTING,
                "partwise.s3-api.access-key=first",
                "partwise.s3-api.secret-key=try it out",
                "server.http2.enabled=true");
        s3 = new S3(server, server.http(), "first", "try it out").withBucket("box");
    }

    @AfterAll
    static void stop() {
        s3.server().close();
    }

    @Test
    void onlyTheKeyFromTheSettingsOpensIt() {
        s3.put("box/a", "a").expect(200);

        assertThat(s3.drive().text("box/a")).isEqualTo("a");
        refused(s3.http().get("/box/a"), 403, "AccessDenied");
        assertThat(s3.api().postJson("/api/s3-keys", Map.of()).problem(403, "forbidden"))
                .contains("partwise.s3-api.access-key");
    }

    /** Over HTTP/2, no header has to announce a body. */
    @Test
    void aRequestThatWasSignedWithoutABodyCannotBeGivenOne(@TempDir Path folder) throws IOException {
        String time = DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").format(ZonedDateTime.now(ZoneOffset.UTC));
        String scope = time.substring(0, 8) + "/anywhere/s3/aws4_request";
        String canonical = "PUT\n/box/empty\n\nhost:%s\nx-amz-date:%s\n\nhost;x-amz-date\n%s"
                .formatted(URI.create(s3.http().base()).getAuthority(), time, DigestUtils.sha256Hex(""));
        String signature = s3.signature(
                scope, String.join("\n", "AWS4-HMAC-SHA256", time, scope, DigestUtils.sha256Hex(canonical)));
        String[] curl = {
            Commands.require("curl"),
            "-sS",
            "--http2-prior-knowledge",
            "--upload-file",
            "body",
            "-HContent-Length:",
            "-Hx-amz-date: " + time,
            "-HAuthorization: AWS4-HMAC-SHA256 Credential=first/%s, SignedHeaders=host;x-amz-date, Signature=%s"
                    .formatted(scope, signature),
            s3.http().base() + "/box/empty"
        };

        Files.writeString(folder.resolve("body"), "added");
        assertThat(Commands.run(folder, curl).ok()).contains("XAmzContentSHA256Mismatch");
        refused(s3.get("/box/empty"), 404, "NoSuchKey");

        Files.writeString(folder.resolve("body"), "");
        assertThat(Commands.run(folder, curl).ok()).isEmpty();
        assertThat(s3.read("box/empty")).isEmpty();
    }
}
