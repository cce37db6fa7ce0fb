package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static dev.partwise.support.S3.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.Bucket;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.S3Object;

@Tag("storage")
class BucketsAndKeysTest {
    private final S3 s3 = S3.fresh();

    @Test
    void aBucketIsATopFolder() {
        S3Client sdk = s3.sdk();
        sdk.createBucket(bucket -> bucket.bucket("box.2"));
        s3.drive().put("My Files/a", "a");
        s3.drive().put("loose", "not a bucket");

        assertThat(sdk.listBucketsPaginator(list -> list.maxBuckets(1)).buckets())
                .map(Bucket::name)
                .containsExactlyInAnyOrder("My Files", "box", "box.2");
        assertThat(sdk.listBuckets(list -> list.prefix("box.")).buckets())
                .map(Bucket::name)
                .containsExactly("box.2");
        assertThat(sdk.getBucketLocation(bucket -> bucket.bucket("box.2")).locationConstraintAsString())
                .isEqualTo("eu-west-1");
        assertThat(sdk.headBucket(bucket -> bucket.bucket("box")).bucketRegion())
                .isEqualTo("us-east-1");
        assertThat(s3.read("My Files/a")).isEqualTo("a");
        s3.send("HEAD", "/loose", "").expect(404);
        refused(s3.put("none/a", "a"), 404, "NoSuchBucket");
        s3.put("box", "").expect(200);
        refused(
                s3.put(
                        "box",
                        "<CreateBucketConfiguration><LocationConstraint>x</LocationConstraint></CreateBucketConfiguration>"),
                409,
                "BucketAlreadyOwnedByYou");
        for (String name : List.of("ab", "Upper", "a_b", "-ab", "a..b", "10.0.0.1", "a".repeat(64), " ", ".", "box ")) {
            refused(s3.put(name, ""), 400, "InvalidBucketName");
        }
        assertThat(s3.drive().names("")).containsExactlyInAnyOrder("My Files/", "box/", "box.2/", "loose");
    }

    @Test
    void onlyAnEmptyBucketIsDeleted() {
        for (String key : List.of("box/a/b", "box/dir/")) {
            s3.put(key, "").expect(200);
            refused(s3.delete("box"), 409, "BucketNotEmpty");
            s3.delete(key).expect(204);
        }
        s3.delete("box").expect(204);
        refused(s3.delete("box"), 404, "NoSuchBucket");
        assertThat(s3.drive().names("")).isEmpty();
    }

    @Test
    void aKeyComesBackExactlyAsItWasSent() {
        S3Client sdk = s3.sdk();
        List<String> keys = List.of(
                " ",
                " a /b ",
                "\"<&>'",
                "%2F",
                "A",
                "META-INF/a",
                "a",
                "a./.b",
                "a/b",
                "c:/d",
                "x\\y",
                "ü +&%?#;=.txt",
                "～",
                "😀");
        keys.forEach(key -> sdk.putObject(put -> put.bucket("box").key(key), RequestBody.fromString(key)));

        assertThat(sdk.listObjectsV2(list -> list.bucket("box").encodingType(EncodingType.URL))
                        .contents())
                .map(S3Object::key)
                .isEqualTo(keys);
        assertThat(s3.keys("box")).isEqualTo(keys);
        for (String key : keys) {
            assertThat(sdk.getObjectAsBytes(get -> get.bucket("box").key(key)).asUtf8String())
                    .isEqualTo(key);
        }
    }

    @Test
    void aKeyThatWouldChangeIsRefusedAndFindsNoOtherObject() {
        s3.put("box/a/ü", "kept").expect(200);
        Map.of(
                        "a//ü",
                        "two slashes",
                        "/a/ü",
                        "starts with a slash",
                        "a/./ü",
                        ". or ..",
                        "a/b/../ü",
                        ". or ..",
                        "a/u\u0308",
                        "NFC",
                        "a/\nü",
                        "control")
                .forEach((key, cause) -> {
                    assertThat(refused(s3.put("box/" + key, "x"), 400, "InvalidArgument"))
                            .contains(cause);
                    refused(s3.get("/box/" + Drive.escape(key)), 404, "NoSuchKey");
                    s3.delete("box/" + key).expect(204);
                });
        for (String key : List.of("a".repeat(1001), "abcdefghijk/".repeat(90) + "a", "a/".repeat(101) + "a")) {
            refused(s3.put("box/" + key, "x"), 400, "KeyTooLongError");
        }
        refused(s3.put("box/dir/", "x"), 400, "InvalidArgument");
        refused(s3.send("PUT", "/box/%FF", "x"), 400, "InvalidURI");
        refused(s3.send("PUT", "/box/../../x", "x"), 400, "InvalidURI");

        assertThat(s3.keys("box")).containsExactly("a/ü");
        assertThat(s3.read("box/a/ü")).isEqualTo("kept");
    }

    @Test
    void aFileAFolderAndWhatIsBelowItAreSeparateKeys() {
        s3.put("box/a", "file").expect(200);
        s3.put("box/a/b", "below").expect(200);
        refused(s3.get("/box/a/"), 404, "NoSuchKey");
        s3.put("box/a/", "", "x-amz-meta-mode", "755").expect(200);
        assertThat(s3.keys("box")).containsExactly("a", "a/", "a/b");
        assertThat(s3.get("/box/a/").expect(200).header("x-amz-meta-mode")).isEqualTo("755");

        s3.delete("box/a/").expect(204);
        assertThat(s3.keys("box")).containsExactly("a", "a/b");
        s3.delete("box/a").expect(204);
        assertThat(s3.read("box/a/b")).isEqualTo("below");
    }

    @Test
    void anImpliedFolderLeavesTheListingWithItsLastFileByAnyRoute() {
        List.of("s3", "api", "dav", "moved")
                .forEach(folder -> s3.put("box/" + folder + "/deep/a", "a").expect(200));
        s3.put("box/marked/", "").expect(200);
        s3.put("box/marked/a", "a").expect(200);

        s3.delete("box/s3/deep/a").expect(204);
        s3.delete("box/marked/a").expect(204);
        s3.drive().delete("box/api/deep/a").expect(204);
        s3.api().delete("/dav/box/dav/deep/a").expect(204);
        new Dav(s3.api()).transfer("MOVE", "box/moved/deep/a", "elsewhere").expect(201);

        assertThat(s3.keys("box")).containsExactly("marked/");
        assertThat(texts(s3.get("/box?delimiter=/"), "CommonPrefixes")).containsExactly("marked/");
    }

    @Test
    void aRestoreLeavesTheFoldersOfAKeyImplied() {
        s3.put("box/d/e/a", "first").expect(200);
        s3.put("box/d/e/a", "second").expect(200);
        s3.delete("box/d/e/a").expect(204);

        for (String item : s3.api().get("/api/trash").each("items", "id")) {
            s3.api().postJson("/api/trash/" + item + "/restore", Map.of()).expect(200);
        }
        assertThat(s3.keys("box")).containsExactly("d/e/a", "d/e/a (2)");
        s3.delete("box/d/e/a").expect(204);
        s3.delete("box/d/e/a (2)").expect(204);

        assertThat(s3.keys("box")).isEmpty();
    }

    @Test
    void filesThatCameAnotherWayAreListedAndServedWithAStableEtag() {
        s3.drive().put("box/docs/a.txt", "first");
        s3.drive().put("box/docs/a.txt", "second");
        s3.api().send("PUT", "/api/folders/box/empty", null).expect(201);
        String etag = "\"" + DigestUtils.sha256Hex("second").substring(0, 32) + "-1\"";

        assertThat(s3.keys("box")).containsExactly("docs/a.txt", "empty/");
        assertThat(texts(s3.get("/box"), "ETag")).startsWith(etag);
        Reply object = s3.get("/box/docs/a.txt", "If-Match", etag).expect(200);
        assertThat(object.text()).isEqualTo("second");
        assertThat(object.header("Content-Type")).startsWith("text/plain");

        s3.delete("box/docs/a.txt").expect(204);
        refused(s3.get("/box/docs/a.txt"), 404, "NoSuchKey");
    }

    @Test
    void oddParametersAreNeverTheServersFault() {
        s3.put("box/a", "a").expect(200);
        String upload = s3.begin("box/a");
        for (String odd :
                List.of("%00", "a%00/", "%01", "/", "../", "%F4%8F%BF%BF", "-1", "9".repeat(30), "a/".repeat(600))) {
            Stream.of(
                            "/?prefix=",
                            "/?max-buckets=",
                            "/box?prefix=",
                            "/box?marker=",
                            "/box?delimiter=",
                            "/box?max-keys=",
                            "/box?list-type=2&continuation-token=",
                            "/box?uploads&prefix=",
                            "/box?uploads&key-marker=",
                            "/box/a?uploadId=",
                            "/box/a?partNumber=",
                            "/box/a?response-expires=",
                            upload + "&part-number-marker=")
                    .forEach(url ->
                            assertThat(s3.get(url + odd).status()).as(url + odd).isLessThan(500));
            assertThat(s3.put("box/b", "", "x-amz-copy-source", "box/" + odd).status())
                    .as(odd)
                    .isIn(400, 404);
        }
    }
}
