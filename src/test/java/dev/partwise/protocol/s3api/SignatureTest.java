package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import dev.partwise.support.TestClock;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.HttpSigner;

class SignatureTest {
    private final S3 s3 = S3.fresh();

    private void assertNothingStored() {
        assertThat(s3.keys("box")).isEmpty();
        assertThat(s3.drive().used()).isZero();
    }

    private S3.Signed presign(String method, String target, Duration valid) {
        return s3.sign(
                method,
                s3.http().base().replace("http:", "https:") + target,
                new byte[0],
                options -> options.putProperty(AwsV4HttpSigner.AUTH_LOCATION, AwsV4HttpSigner.AuthLocation.QUERY_STRING)
                        .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
                        .putProperty(AwsV4HttpSigner.EXPIRATION_DURATION, valid));
    }

    private String signV2(String text) {
        return Bytes.base64(new HmacUtils(HmacAlgorithms.HMAC_SHA_1, s3.secretKey()).hmac(text));
    }

    private S3.Signed presignV2(String method, String path, Duration valid) {
        long expires = Instant.now().plus(valid).getEpochSecond();
        String query = "?AWSAccessKeyId=%s&Expires=%d&Signature=%s"
                .formatted(s3.accessKey(), expires, Http.encode(signV2(method + "\n\n\n" + expires + "\n" + path)));
        return new S3.Signed(s3.http(), method, path + query, new byte[0], List.of());
    }

    /** The SDK's signer leaves chunks unsigned only over TLS. */
    private S3.Signed chunked(byte[] content, boolean signed, boolean trailer) {
        return s3.sign(
                "PUT",
                s3.http().base().replace("http:", "https:") + "/box/a",
                content,
                options -> options.putProperty(AwsV4HttpSigner.CHUNK_ENCODING_ENABLED, true)
                        .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, signed)
                        .putProperty(
                                AwsV4HttpSigner.CHECKSUM_ALGORITHM, trailer ? DefaultChecksumAlgorithm.CRC32C : null),
                "Content-Length",
                "" + content.length);
    }

    /** The length is signed, so spaces make up for what is cut off. */
    private static Reply changed(S3.Signed request, String pattern, String replacement) {
        String body = new String(request.body(), UTF_8);
        assertThat(body).containsPattern(pattern);
        return request.withBody(("%-" + body.length() + "s")
                        .formatted(body.replaceFirst(pattern, replacement))
                        .getBytes(UTF_8))
                .send();
    }

    @Test
    void aRequestThatWasNotSignedAsItArrivesStoresNothing() {
        S3.Signed put = s3.sign("PUT", "/box/a", "text", "x-amz-meta-a", "b");
        refused(s3.http().send("PUT", "/box/a", put.body()), 403, "AccessDenied");
        refused(new S3(s3.server(), s3.api(), s3.accessKey(), "wrong").put("box/a", "a"), 403, "SignatureDoesNotMatch");
        refused(
                new S3(s3.server(), s3.api(), "A".repeat(26), s3.secretKey()).put("box/a", "a"),
                403,
                "InvalidAccessKeyId");
        refused(put.at("/box/b").send(), 403, "SignatureDoesNotMatch");
        refused(put.at("/box/a?x-amz-meta-c=d").send(), 403, "SignatureDoesNotMatch");
        refused(put.send("x-amz-meta-a", "c"), 403, "SignatureDoesNotMatch");
        refused(put.send("x-amz-meta-c", "d"), 403, "AccessDenied");
        refused(put.send("x-amz-content-sha256", "UNSIGNED-PAYLOAD"), 403, "SignatureDoesNotMatch");
        refused(changed(put, "text", "next"), 400, "XAmzContentSHA256Mismatch");
        for (int minutes : List.of(-16, 16)) {
            Clock wrong = Clock.offset(Clock.systemUTC(), Duration.ofMinutes(minutes));
            refused(
                    s3.sign(
                                    "PUT",
                                    "/box/a",
                                    new byte[1],
                                    options -> options.putProperty(HttpSigner.SIGNING_CLOCK, wrong))
                            .send(),
                    403,
                    "RequestTimeTooSkewed");
        }
        assertNothingStored();
        put.send().expect(200);
    }

    @Test
    void aHeaderCannotBeSignedManyTimesToFillTheMemory() {
        S3.Signed get = s3.sign("GET", "/box", "", "a", "v".repeat(3000));
        String authorization = get.headers().get(get.headers().indexOf("Authorization") + 1);
        refused(
                get.send(
                        "Authorization", authorization.replace("SignedHeaders=", "SignedHeaders=" + "a;".repeat(2000))),
                400,
                "AuthorizationHeaderMalformed");
    }

    @Test
    void aKeysSecretIsShownOnceAndIsNoTokenAndEndsWithItsRevocation() {
        Reply listed = s3.api().get("/api/s3-keys").expect(200);
        assertThat(listed.text()).contains(s3.accessKey()).doesNotContain(s3.secretKey());
        s3.server()
                .http()
                .get("/api/files", "Authorization", "Bearer " + s3.secretKey())
                .expect(401);
        S3.Signed url = presign("PUT", "/box/a", Duration.ofHours(1));

        s3.api().delete("/api/s3-keys/" + listed.at("/keys/0/id")).expect(204);

        refused(s3.put("box/a", "a"), 403, "InvalidAccessKeyId");
        refused(url.send(), 403, "InvalidAccessKeyId");
        assertThat(s3.drive().names("box")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"true,false", "true,true", "false,true"})
    void aChunkedBodyIsStoredWithoutItsFramingUnlessItWasChanged(boolean signed, boolean trailer) {
        String content = "z".repeat(140_000) + "end";
        S3.Signed put = chunked(content.getBytes(UTF_8), signed, trailer);
        int status = signed ? 403 : 400;
        String code = signed ? "SignatureDoesNotMatch" : "BadDigest";
        refused(changed(put, "zzz", "zyz"), status, code);
        refused(changed(put, "end", "and"), status, code);
        refused(changed(put, "(?s)(?<=end\r\n).*", ""), 400, "IncompleteBody");
        if (trailer) {
            refused(changed(put, "crc32c:[^\r]*", "crc32c:AAAAAA=="), status, code);
            refused(changed(put, "(?s)x-amz-checksum.*", "\r\n"), 400, "IncompleteBody");
        }
        assertNothingStored();

        put.send().expect(200);
        Reply object = s3.get("/box/a");
        assertThat(object.text()).isEqualTo(content);
        assertThat(object.header("Content-Encoding")).isNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void aPresignedUrlDoesOneThingUntilItExpires(int version) {
        Duration hour = Duration.ofHours(1);
        S3.Signed put = (version == 4 ? presign("PUT", "/box/a%20b", hour) : presignV2("PUT", "/box/a%20b", hour))
                .withBody(new byte[3]);
        S3.Signed get = version == 4 ? presign("GET", "/box/a%20b", hour) : presignV2("GET", "/box/a%20b", hour);
        s3.withBucket("private").put("private/secret", "").expect(200);

        put.send("x-amz-copy-source", "private/secret").expect(403);
        refused(put.at(put.target() + "&x-amz-copy-source=private/secret").send(), 403, "SignatureDoesNotMatch");
        refused(put.at(put.target().replace("/a%20b", "/c")).send(), 403, "SignatureDoesNotMatch");
        refused(put.at(put.target().replace("Expires=", "Expires=1")).send(), 403, "SignatureDoesNotMatch");
        refused(put.at(get.target()).send(), 403, "SignatureDoesNotMatch");
        refused(get.at(get.target() + "&response-content-type=text/html").send(), 403, "SignatureDoesNotMatch");
        try (TestClock.Jump jump = s3.server().later(hour)) {
            assertThat(refused(put.send(), 403, "AccessDenied")).contains("expired");
        }
        assertNothingStored();

        put.send().expect(200);
        assertThat(get.send().expect(200).bytes()).hasSize(3);
    }

    @Test
    void aVersion2HeaderIsCheckedToo() {
        String date = DateTimeFormatter.RFC_1123_DATE_TIME.format(ZonedDateTime.now(ZoneOffset.UTC));
        Http signed = s3.http()
                .with("x-amz-date", date)
                .with(
                        "Authorization",
                        "AWS " + s3.accessKey() + ":" + signV2("PUT\n\n\n\nx-amz-date:" + date + "\n/box/a"));
        refused(signed.send("PUT", "/box/b", new byte[1]), 403, "SignatureDoesNotMatch");
        try (TestClock.Jump jump = s3.server().later(Duration.ofMinutes(16))) {
            refused(signed.send("PUT", "/box/a", new byte[1]), 403, "RequestTimeTooSkewed");
        }
        assertNothingStored();
        signed.send("PUT", "/box/a", new byte[1]).expect(200);
    }

    @Test
    void aVirtualHostNamesTheBucket() throws IOException {
        String host = "box." + Guarded.S3_DOMAIN;
        S3.Signed put = s3.withBucket("other").sign("PUT", "http://" + host + "/d/a", "");
        try (Wire right = put.open("Host", host);
                Wire wrong = put.open("Host", "other." + Guarded.S3_DOMAIN)) {
            assertThat(right.reply()).startsWith("HTTP/1.1 200");
            assertThat(wrong.reply()).contains("SignatureDoesNotMatch");
        }
        assertThat(s3.keys("box")).containsExactly("d/a");
    }

    /** botocore cannot read a status line without one. */
    @Test
    void everyAnswerToExpectContinueHasAReasonPhrase() throws IOException {
        try (Wire wire = s3.sign("PUT", "/none/a", "a").open("Expect", "100-continue")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 404 Not Found\r\n");
        }
        S3.Signed put = s3.sign("PUT", "/box/a", "a");
        try (Wire wire = put.open("Expect", "100-continue")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 100 Continue\r\n");
            assertThat(wire.send(put.body()).reply()).startsWith("HTTP/1.1 200 OK\r\n");
        }
    }

    @Test
    void aBodyThatEndsEarlyStoresNothing() throws IOException {
        try (Wire wire = presign("PUT", "/box/a", Duration.ofHours(1))
                .withBody(new byte[10])
                .open()) {
            assertThat(wire.send(new byte[5]).stopSending().rest())
                    .startsWith("HTTP/1.1 400")
                    .contains("IncompleteBody");
        }
        assertNothingStored();
    }
}
