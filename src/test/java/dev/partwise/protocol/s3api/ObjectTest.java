package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static dev.partwise.support.S3.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.DeletedObject;

@Tag("storage")
class ObjectTest {
    private static final String DIGITS = "123456789";
    private static final String PAST = "Sat, 01 Jan 2000 00:00:00 GMT";

    private final S3 s3 = S3.fresh();

    @Test
    void aRangeOrAPartNumberSelectsBytes() {
        assertThat(s3.put("box/a", DIGITS).header("ETag")).isEqualTo(S3.etag(DIGITS));
        Map.of("1-3", "234", "7-", "89", "-2", "89", "8-99", "9")
                .forEach((range, text) -> assertThat(s3.get("/box/a", "Range", "bytes=" + range)
                                .expect(206)
                                .text())
                        .isEqualTo(text));
        assertThat(s3.get("/box/a", "Range", "bytes=1-3").header("Content-Range"))
                .isEqualTo("bytes 1-3/9");
        assertThat(s3.get("/box/a", "Range", "bytes=1-3", "If-Range", "\"other\"")
                        .expect(200)
                        .text())
                .isEqualTo(DIGITS);
        assertThat(s3.get("/box/a?partNumber=1").text()).isEqualTo(DIGITS);
        assertThat(s3.send("HEAD", "/box/a", "").expect(200).header("Content-Length"))
                .isEqualTo("9");
        refused(s3.get("/box/a", "Range", "bytes=9-"), 416, "InvalidRange");
        refused(s3.get("/box/a?partNumber=1", "Range", "bytes=0-"), 400, "InvalidRequest");
        refused(s3.get("/box/a?partNumber=2"), 400, "InvalidPart");
    }

    @Test
    void aConditionOnTheEtagOverridesItsTwinOnTheTime() {
        String etag = s3.put("box/a", "a").header("ETag");
        String stored = s3.get("/box/a").header("Last-Modified");
        for (String url : List.of("/box/a", "/box/a?attributes")) {
            Function<List<String>, Reply> get = headers -> s3.get(
                    url,
                    Stream.concat(headers.stream(), Stream.of("x-amz-object-attributes", "ETag"))
                            .toArray(String[]::new));
            refused(get.apply(List.of("If-Match", "\"other\"")), 412, "PreconditionFailed");
            refused(get.apply(List.of("If-Unmodified-Since", PAST)), 412, "PreconditionFailed");
            get.apply(List.of("If-Match", etag, "If-Unmodified-Since", PAST)).expect(200);
            get.apply(List.of("If-Modified-Since", stored)).expect(304);
            get.apply(List.of("If-None-Match", etag, "If-Modified-Since", PAST)).expect(304);
            get.apply(List.of("If-None-Match", "\"other\"", "If-Modified-Since", stored))
                    .expect(200);
        }
    }

    @Test
    void headersComeBackAsSentUnlessTheDownloadOverridesThem() throws IOException {
        byte[] packed = Bytes.gzip(Bytes.fresh(50));
        String[] sent = {
            "Content-Type",
            "Text/HTML;  charset=\"latin1\"",
            "Cache-Control",
            "public, max-age=5",
            "Content-Disposition",
            "inline; filename=\"a b\"",
            "Content-Encoding",
            "gzip",
            "Content-Language",
            "de",
            "Expires",
            PAST,
            "x-amz-meta-note",
            "two  spaces",
            "x-amz-meta-empty",
            ""
        };
        s3.sign("PUT", "/box/a", packed, options -> {}, sent).send().expect(200);

        Reply object = s3.get("/box/a").expect(200);
        assertThat(object.bytes()).isEqualTo(packed);
        for (int i = 0; i < sent.length; i += 2) {
            assertThat(object.headers(sent[i])).as(sent[i]).containsExactly(sent[i + 1]);
        }
        Reply overridden = s3.get("/box/a?response-content-type=a/b&response-cache-control=no-store");
        assertThat(Stream.of("Content-Type", "Cache-Control", "Content-Language"))
                .map(overridden::header)
                .containsExactly("a/b", "no-store", "de");
        refused(s3.get("/box/a?response-content-type=a%0D%0ASet-Cookie:b"), 400, "InvalidArgument");
    }

    @Test
    void theLargestMetadataCanBeReadBackWithAnOverride() {
        String value = "v".repeat(8000);
        s3.put("box/a", "a", "x-amz-meta-a", value).expect(200);
        assertThat(s3.get("/box/a?response-content-disposition=" + "d".repeat(7000))
                        .expect(200)
                        .header("x-amz-meta-a"))
                .isEqualTo(value);
        refused(s3.get("/box/a?response-content-disposition=" + "d".repeat(20_000)), 400, "InvalidArgument");
        refused(s3.put("box/b", "b", "x-amz-meta-a", "v".repeat(8200)), 400, "MetadataTooLarge");
    }

    @Test
    void anUploadedPageIsSandboxed() {
        s3.put("box/a.html", "<script>alert(1)</script>", "Content-Type", "text/html")
                .expect(200);
        Reply page = s3.get("/box/a.html").expect(200);
        assertThat(page.header("Content-Security-Policy"))
                .contains("sandbox")
                .doesNotContain("allow-same-origin", "allow-scripts");
        assertThat(page.header("X-Content-Type-Options")).isEqualTo("nosniff");
    }

    /** The values are each algorithm's published check of "123456789". */
    @Test
    void eachChecksumIsVerifiedAndReturned() {
        Map.of(
                        "crc32",
                        "cbf43926",
                        "crc32c",
                        "e3069283",
                        "crc64nvme",
                        "ae8b14860a799888",
                        "sha1",
                        DigestUtils.sha1Hex(DIGITS),
                        "sha256",
                        DigestUtils.sha256Hex(DIGITS))
                .forEach((name, hex) -> {
                    String header = "x-amz-checksum-" + name;
                    String value = Bytes.base64(HexFormat.of().parseHex(hex));
                    assertThat(s3.put("box/a", DIGITS, header, value)
                                    .expect(200)
                                    .header(header))
                            .isEqualTo(value);
                    refused(s3.put("box/a", "other", header, value), 400, "BadDigest");
                    assertThat(s3.get("/box/a", "x-amz-checksum-mode", "ENABLED")
                                    .header(header))
                            .isEqualTo(value);
                    assertThat(s3.get("/box/a", "x-amz-checksum-mode", "ENABLED", "Range", "bytes=0-1")
                                    .header(header))
                            .isNull();
                });
        String md5 = Bytes.base64(DigestUtils.md5(DIGITS));
        s3.put("box/a", DIGITS, "Content-MD5", md5).expect(200);
        refused(s3.put("box/a", "other", "Content-MD5", md5), 400, "BadDigest");
        refused(s3.put("box/a", "other", "Content-MD5", "short"), 400, "InvalidDigest");
        assertThat(s3.read("box/a")).isEqualTo(DIGITS);
    }

    @Test
    void aCopyKeepsOrReplacesTheMetadataAndOutlivesItsSource() {
        S3Client sdk = s3.withBucket("other").sdk();
        sdk.putObject(put -> put.bucket("box").key("ü +?").metadata(Map.of("k", "v")), RequestBody.fromString(DIGITS));
        var copy = sdk.copyObject(to -> to.sourceBucket("box")
                        .sourceKey("ü +?")
                        .destinationBucket("other")
                        .destinationKey("b"))
                .copyObjectResult();
        s3.drive().http().erase("/files/" + Drive.escape("box/ü +?")).expect(204);

        assertThat(List.of(copy.eTag(), copy.checksumCRC32())).containsExactly(S3.etag(DIGITS), "y/Q5Jg==");
        assertThat(s3.get("/other/b").header("x-amz-meta-k")).isEqualTo("v");
        refused(s3.put("other/b", "", "x-amz-copy-source", "other/b"), 400, "InvalidRequest");
        s3.put(
                        "other/b",
                        "",
                        "x-amz-copy-source",
                        "/other/b",
                        "x-amz-metadata-directive",
                        "REPLACE",
                        "x-amz-meta-new",
                        "w")
                .expect(200);
        var object = sdk.getObjectAsBytes(get -> get.bucket("other").key("b").checksumMode(ChecksumMode.ENABLED));
        assertThat(object.response().metadata()).isEqualTo(Map.of("new", "w"));
        assertThat(object.asUtf8String()).isEqualTo(DIGITS);

        refused(s3.put("box/c", "", "x-amz-copy-source", "other/none"), 404, "NoSuchKey");
        refused(
                s3.put("box/c", "", "x-amz-copy-source", "other/b", "x-amz-copy-source-if-match", "\"x\""),
                412,
                "PreconditionFailed");
        refused(
                s3.put("box/c", "", "x-amz-copy-source", "other/b", "x-amz-copy-source-if-none-match", copy.eTag()),
                412,
                "PreconditionFailed");
        refused(
                s3.put("box/c", "", "x-amz-copy-source", "other/b", "x-amz-source-expected-bucket-owner", "somebody"),
                403,
                "AccessDenied");
        assertThat(s3.keys("box")).isEmpty();
    }

    @Test
    void deletingManyReportsEachKey() {
        List.of("a", " <b> ", "c").forEach(key -> s3.put("box/" + key, "x").expect(200));
        var result = s3.sdk()
                .deleteObjects(many -> many.bucket("box")
                        .delete(list -> list.objects(
                                one -> one.key("a"),
                                one -> one.key(" <b> "),
                                one -> one.key("none"),
                                one -> one.key("c").eTag("other"))));

        assertThat(result.deleted()).map(DeletedObject::key).containsExactly("a", " <b> ", "none");
        assertThat(result.errors())
                .map(error -> error.key() + " " + error.code())
                .containsExactly("c PreconditionFailed");
        String object = "<Object><Key>c</Key></Object>";
        refused(s3.send("POST", "/box?delete", "<Delete>" + object.repeat(1001) + "</Delete>"), 400, "MalformedXML");
        assertThat(s3.keys("box")).containsExactly("c");
        assertThat(texts(
                        s3.send("POST", "/box?delete", "<Delete><Quiet>true</Quiet>" + object + "</Delete>")
                                .expect(200),
                        "Deleted"))
                .isEmpty();
        assertThat(s3.keys("box")).isEmpty();
    }

    @Test
    void aConditionalWriteThatFailsChangesNothing() {
        refused(s3.put("box/a", "x", "If-Match", "*"), 404, "NoSuchKey");
        s3.put("box/a", "first", "If-None-Match", "*").expect(200);
        refused(s3.put("box/a", "x", "If-None-Match", "*"), 412, "PreconditionFailed");
        refused(s3.put("box/a", "x", "If-Match", S3.etag("x")), 412, "PreconditionFailed");
        refused(s3.delete("box/a", "If-Match", S3.etag("x")), 412, "PreconditionFailed");
        assertThat(s3.read("box/a")).isEqualTo("first");
        assertThat(s3.drive().trash()).isEmpty();
    }

    @Test
    void ofRacingConditionalWritesOneWins() {
        String[] condition = {"If-None-Match", "*"};
        for (String round : List.of("create ", "replace ")) {
            String[] headers = condition;
            List<String> winners = new CopyOnWriteArrayList<>();
            Parallel.run(6, i -> {
                Reply reply = s3.put("box/lock", round + i, headers);
                if (reply.status() == 200) {
                    winners.add(round + i);
                } else {
                    refused(reply, 412, "PreconditionFailed");
                }
            });
            assertThat(winners).containsExactly(s3.read("box/lock"));
            condition = new String[] {"If-Match", S3.etag(winners.get(0))};
        }
    }
}
