package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static dev.partwise.support.S3.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.checksums.SdkChecksum;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;
import software.amazon.awssdk.services.s3.model.ObjectPart;

@Tag("storage")
class MultipartUploadTest {
    private static final String DIGITS = "123456789";

    private final S3 s3 = S3.fresh();

    @Test
    void theSdkUploadsCopiesListsAndJoinsParts() {
        S3Client sdk = s3.sdk();
        byte[] first = Bytes.fresh(5 << 20);
        s3.put("box/source", DIGITS).expect(200);
        String id = sdk.createMultipartUpload(to ->
                        to.bucket("box").key("d/ü").metadata(Map.of("k", "v")).checksumAlgorithm("SHA256"))
                .uploadId();
        String upload = "/box/d/%C3%BC?uploadId=" + id;
        s3.putPart(upload, 1, "replaced").expect(200);
        s3.putPart(upload, 9, "left out").expect(200);
        var one = sdk.uploadPart(
                part -> part.bucket("box").key("d/ü").uploadId(id).partNumber(1).checksumAlgorithm("SHA256"),
                RequestBody.fromBytes(first));
        var two = sdk.uploadPartCopy(part -> part.sourceBucket("box")
                        .sourceKey("source")
                        .copySourceRange("bytes=1-3")
                        .destinationBucket("box")
                        .destinationKey("d/ü")
                        .uploadId(id)
                        .partNumber(2))
                .copyPartResult();
        assertThat(sdk.listPartsPaginator(list ->
                                list.bucket("box").key("d/ü").uploadId(id).maxParts(2))
                        .parts())
                .map(part -> part.partNumber() + ":" + part.size())
                .containsExactly("1:" + first.length, "2:3", "9:8");
        assertThat(s3.keys("box")).containsExactly("source");

        var done = sdk.completeMultipartUpload(to -> to.bucket("box")
                .key("d/ü")
                .uploadId(id)
                .multipartUpload(list -> list.parts(
                        part -> part.partNumber(1).eTag(one.eTag()).checksumSHA256(one.checksumSHA256()),
                        part -> part.partNumber(2).eTag(two.eTag()).checksumSHA256(two.checksumSHA256()))));

        assertThat(done.eTag())
                .isEqualTo(
                        "\"" + DigestUtils.md5Hex(Bytes.join(DigestUtils.md5(first), DigestUtils.md5("234"))) + "-2\"");
        assertThat(done.checksumSHA256())
                .isEqualTo(Bytes.base64(
                                DigestUtils.sha256(Bytes.join(DigestUtils.sha256(first), DigestUtils.sha256("234"))))
                        + "-2");
        Reply object = s3.get("/box/d/%C3%BC").expect(200);
        assertThat(Bytes.sha256(object.bytes())).isEqualTo(Bytes.sha256(Bytes.join(first, "234")));
        assertThat(object.header("x-amz-meta-k")).isEqualTo("v");
        var last = sdk.getObjectAsBytes(
                get -> get.bucket("box").key("d/ü").partNumber(2).checksumMode(ChecksumMode.ENABLED));
        assertThat(List.<Object>of(last.asUtf8String(), last.response().partsCount()))
                .containsExactly("234", 2);
        var attributes = sdk.getObjectAttributes(get -> get.bucket("box")
                .key("d/ü")
                .objectAttributes(ObjectAttributes.OBJECT_PARTS, ObjectAttributes.OBJECT_SIZE));
        assertThat(attributes.objectParts().parts())
                .map(ObjectPart::checksumSHA256)
                .containsExactly(one.checksumSHA256(), two.checksumSHA256());
        assertThat(attributes.objectSize()).isEqualTo(first.length + 3);
        assertThat(s3.drive().used()).isEqualTo(first.length + 3 + DIGITS.length());
    }

    /** The part is "123456789". A composite value is the checksum of that part's checksum. */
    @Test
    void anObjectHasTheChecksumOfItsBytesOrOfItsPartsChecksums() {
        Map.of(
                        "CRC32 FULL_OBJECT",
                        "y/Q5Jg==",
                        "CRC32C FULL_OBJECT",
                        "4waSgw==",
                        "CRC64NVME FULL_OBJECT",
                        "rosUhgp5mIg=",
                        "CRC32 COMPOSITE",
                        twice(SdkChecksum.forAlgorithm(DefaultChecksumAlgorithm.CRC32)),
                        "CRC32C COMPOSITE",
                        twice(SdkChecksum.forAlgorithm(DefaultChecksumAlgorithm.CRC32C)),
                        "SHA1 COMPOSITE",
                        twice(SdkChecksum.forAlgorithm(DefaultChecksumAlgorithm.SHA1)))
                .forEach((kind, value) -> {
                    String[] words = kind.split(" ", 2);
                    String header = "x-amz-checksum-" + words[0].toLowerCase(Locale.ROOT);
                    String upload = s3.begin(
                            "box/" + kind, "x-amz-checksum-algorithm", words[0], "x-amz-checksum-type", words[1]);
                    s3.putPart(upload, 1, DIGITS).expect(200);
                    refused(s3.send("POST", upload, S3.partList(DIGITS), header, "AAAAAA=="), 400, "BadDigest");
                    String otherType = words[1].equals("COMPOSITE") ? "FULL_OBJECT" : "COMPOSITE";
                    refused(
                            s3.send("POST", upload, S3.partList(DIGITS), "x-amz-checksum-type", otherType),
                            400,
                            "BadDigest");
                    assertThat(texts(
                                    s3.send("POST", upload, S3.partList(DIGITS), header, value)
                                            .expect(200),
                                    "Checksum" + words[0]))
                            .containsExactly(value);
                    Reply object = s3.get("/box/" + Http.encode(kind), "x-amz-checksum-mode", "ENABLED");
                    assertThat(Stream.of(header, "x-amz-checksum-type"))
                            .map(object::header)
                            .containsExactly(value, words[1]);
                });
        refused(
                s3.send(
                        "POST",
                        "/box/a?uploads",
                        "",
                        "x-amz-checksum-algorithm",
                        "SHA1",
                        "x-amz-checksum-type",
                        "FULL_OBJECT"),
                400,
                "InvalidRequest");
    }

    private static String twice(SdkChecksum checksum) {
        checksum.update(DIGITS.getBytes(UTF_8));
        byte[] ofPart = checksum.getChecksumBytes();
        checksum.reset();
        checksum.update(ofPart);
        return Bytes.base64(checksum.getChecksumBytes()) + "-1";
    }

    @Test
    void aRefusedCompletionCanBeCorrectedAndAGoodOneRepeated() {
        s3.put("box/a", "old").expect(200);
        String upload = s3.begin("box/a");
        s3.putPart(upload, 1, "one").expect(200);
        s3.putPart(upload, 2, "two").expect(200);
        refused(s3.putPart(upload, 10_001, "x"), 400, "InvalidArgument");
        refused(s3.putPart(upload, 1, "x", "Content-MD5", Bytes.base64(DigestUtils.md5("y"))), 400, "BadDigest");
        refused(
                s3.putPart(upload, 1, "", "x-amz-copy-source", "box/a", "x-amz-copy-source-range", "bytes=0-3"),
                416,
                "InvalidRange");
        refused(s3.putPart(upload.replace("/a?", "/b?"), 1, "x"), 404, "NoSuchUpload");
        refused(s3.send("POST", upload, S3.partList()), 400, "MalformedXML");
        refused(s3.send("POST", upload, S3.partList("other")), 400, "InvalidPart");
        refused(s3.send("POST", upload, S3.partList("one", "two")), 400, "EntityTooSmall");
        refused(s3.send("POST", upload, S3.partList("one", "two").replace(">1<", ">3<")), 400, "InvalidPartOrder");
        refused(s3.send("POST", upload, S3.partList("one"), "x-amz-mp-object-size", "4"), 400, "InvalidRequest");
        refused(s3.send("POST", upload, S3.partList("one"), "If-None-Match", "*"), 412, "PreconditionFailed");
        assertThat(s3.read("box/a")).isEqualTo("old");

        List<String> results = new CopyOnWriteArrayList<>();
        Parallel.run(
                3,
                i -> results.add(
                        s3.send("POST", upload, S3.partList("one")).expect(200).text()));
        assertThat(s3.send("POST", upload, S3.partList("one")).expect(200).text())
                .contains("-1")
                .isIn(results);
        assertThat(s3.read("box/a")).isEqualTo("one");
        assertThat(s3.drive().trash()).containsExactly("file box/a");
        assertThat(s3.drive().used()).isEqualTo(3);
        refused(s3.send("POST", upload, S3.partList("other")), 404, "NoSuchUpload");
        refused(s3.putPart(upload, 1, "late"), 404, "NoSuchUpload");
    }

    @Test
    void unfinishedUploadsAreListedByKeyUntilTheyAreAborted() {
        List<String> uploads = Stream.of("b", "a", "a", "d/1", "d/2")
                .map(key -> s3.begin("box/" + key))
                .toList();
        s3.withBucket("box2").begin("box2/a");
        s3.putPart(uploads.get(0), 1, "part").expect(200);
        S3Client sdk = s3.sdk();

        var pages = sdk.listMultipartUploadsPaginator(
                list -> list.bucket("box").maxUploads(1).delimiter("/"));
        assertThat(pages.uploads()).map(MultipartUpload::key).containsExactly("a", "a", "b");
        assertThat(pages.commonPrefixes()).map(CommonPrefix::prefix).containsExactly("d/");
        assertThat(texts(s3.get("/box?uploads&prefix=d/"), "Key")).containsExactly("d/1", "d/2");
        assertThat(s3.api().get("/api/unfinished").text()).contains("box/d/1");

        s3.send("DELETE", uploads.get(0), "").expect(204);
        refused(s3.get(uploads.get(0)), 404, "NoSuchUpload");
        assertThat(texts(s3.get("/box?uploads"), "Key")).doesNotContain("b");
        assertThat(s3.drive().used()).isZero();
    }

    @Test
    void deletingABucketAbortsItsUploadsAndNoOthers() {
        S3Client sdk = s3.withBucket("box2").sdk();
        sdk.createMultipartUpload(to -> to.bucket("box").key("a"));
        sdk.createMultipartUpload(to -> to.bucket("box2").key("b"));

        sdk.deleteBucket(bucket -> bucket.bucket("box"));

        assertThat(s3.api().get("/api/unfinished").text()).contains("box2/b").doesNotContain("box/a");
    }
}
