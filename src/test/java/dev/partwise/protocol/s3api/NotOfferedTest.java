package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.S3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ObjectVersion;

class NotOfferedTest {
    private final S3 s3 = S3.fresh();

    @Test
    void whatIsNotOfferedIsRefusedAndLeavesTheObjectAlone() {
        s3.put("box/a", "kept").expect(200);
        for (String header : List.of(
                "acl public-read",
                "grant-read id=x",
                "tagging a=b",
                "storage-class GLACIER",
                "object-lock-mode COMPLIANCE",
                "server-side-encryption AES256",
                "server-side-encryption-customer-algorithm AES256",
                "write-offset-bytes 4",
                "checksum-xxhash3 AAAA")) {
            refused(s3.put("box/a", "new", ("x-amz-" + header).split(" ", 2)), 501, "NotImplemented");
        }
        for (String request : List.of(
                "PUT ?versioning",
                "PUT ?policy",
                "PUT ?lifecycle",
                "PUT ?acl",
                "DELETE ?policy",
                "PUT /a?tagging",
                "PUT /a?retention",
                "PUT /a?acl",
                "PUT /a?unheard=of",
                "DELETE /a?tagging",
                "DELETE /a?versionId=1",
                "POST /a?restore")) {
            String[] words = request.split(" ", 2);
            refused(s3.send(words[0], "/box" + words[1], "<a/>"), 501, "NotImplemented");
        }
        refused(
                s3.put(
                        "tagged",
                        "<CreateBucketConfiguration><Tags><Tag><Key>a</Key><Value>b</Value></Tag></Tags></CreateBucketConfiguration>"),
                501,
                "NotImplemented");
        refused(s3.send("PUT", "/box/a?partNumber=1", "new"), 400, "InvalidArgument");
        refused(s3.send("POST", "/box/a", "new"), 405, "MethodNotAllowed");
        assertThat(s3.read("box/a")).isEqualTo("kept");
    }

    @Test
    void harmlessDefaultsAndQuestionsGetATrueAnswer() {
        S3Client sdk = s3.sdk();
        s3.put("box/a", "a", "x-amz-acl", "private", "x-amz-storage-class", "STANDARD")
                .expect(200);

        assertThat(sdk.getBucketVersioning(get -> get.bucket("box")).status()).isNull();
        assertThat(sdk.getObjectTagging(get -> get.bucket("box").key("a")).tagSet())
                .isEmpty();
        assertThat(sdk.getObjectAcl(get -> get.bucket("box").key("a")).grants())
                .map(grant -> grant.grantee().typeAsString() + " " + grant.permissionAsString())
                .containsExactly("CanonicalUser FULL_CONTROL");
        assertThat(sdk.listObjectVersions(list -> list.bucket("box")).versions())
                .map(ObjectVersion::versionId)
                .containsExactly("null");
        assertThat(s3.get("/box/a?versionId=null&cache=1").expect(200).text()).isEqualTo("a");
        assertThat(sdk.getPublicAccessBlock(get -> get.bucket("box"))
                        .publicAccessBlockConfiguration()
                        .blockPublicAcls())
                .isTrue();
        refused(s3.get("/box?cors"), 404, "NoSuchCORSConfiguration");
        refused(s3.get("/box?encryption"), 404, "ServerSideEncryptionConfigurationNotFoundError");
        refused(s3.get("/box?policy"), 404, "NoSuchBucketPolicy");
        refused(s3.get("/box?lifecycle"), 404, "NoSuchLifecycleConfiguration");
        refused(s3.get("/none?versioning"), 404, "NoSuchBucket");
    }

    @Test
    void xmlIsBoundedAndHasNoEntities(@TempDir Path folder) throws IOException {
        s3.put("box/a", "kept").expect(200);
        String delete = "<Delete><Object><Key>%s</Key></Object></Delete>";
        Path name = Files.writeString(folder.resolve("name"), "a");
        for (String body : List.of(
                "<!DOCTYPE Delete [<!ENTITY e SYSTEM '" + name.toUri() + "'>]>" + delete.formatted("&e;"),
                "<!DOCTYPE Delete [<!ENTITY e 'a'>]>" + delete.formatted("&e;"),
                delete.formatted("a" + "<b>".repeat(5000) + "</b>".repeat(5000)),
                delete.formatted("a") + " ".repeat(4 << 20),
                delete.formatted("a") + "<",
                "")) {
            refused(s3.send("POST", "/box?delete", body), 400, "MalformedXML");
        }
        assertThat(s3.read("box/a")).isEqualTo("kept");
    }

    @Test
    void xmlThatIsNotUtf8DeletesNoOtherKey() {
        s3.put("box/\uFFFD", "kept").expect(200);
        byte[] latin1 = Bytes.join("<Delete><Object><Key>", new byte[] {(byte) 0xFC}, "</Key></Object></Delete>");
        refused(s3.sign("POST", "/box?delete", latin1, options -> {}).send(), 400, "MalformedXML");
        assertThat(s3.keys("box")).hasSize(1);
    }
}
