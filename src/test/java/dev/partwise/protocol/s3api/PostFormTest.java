package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static dev.partwise.support.S3.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import dev.partwise.support.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class PostFormTest {
    private static final String KEY = "[\"starts-with\", \"$key\", \"up/\"]";

    private final S3 s3 = S3.fresh();

    /** Fields are name, value, name, value. */
    private Form signed(String conditions, String... fields) {
        String scope = "20260101/anywhere/s3/aws4_request";
        String credential = s3.accessKey() + "/" + scope;
        String policy = Bytes.base64("""
                {"expiration": "%s", "conditions": [{"bucket": "box"}, {"x-amz-credential": "%s"}, %s]}
                """.formatted(Instant.now().plusSeconds(600), credential, conditions)
                .getBytes(UTF_8));
        Form form = new Form()
                .field("Policy", policy)
                .field("X-Amz-Credential", credential)
                .field("X-Amz-Signature", s3.signature(scope, policy));
        for (int i = 0; i < fields.length; i += 2) {
            form.field(fields[i], fields[i + 1]);
        }
        return form;
    }

    private Reply post(Form form) {
        return s3.http().post("/box", form.file("ü.txt", "abc"));
    }

    @Test
    void aFormStoresItsFileAndAnswersAsItAsks() {
        assertThat(post(signed(KEY + ", {\"x-amz-meta-a\": \"b\"}", "key", "up/${filename}", "x-amz-meta-a", "b"))
                        .expect(204)
                        .header("ETag"))
                .isEqualTo(S3.etag("abc"));
        assertThat(s3.read("box/up/ü.txt")).isEqualTo("abc");
        assertThat(s3.get("/box/up/%C3%BC.txt").header("x-amz-meta-a")).isEqualTo("b");

        assertThat(texts(
                        post(signed(
                                        KEY + ", {\"success_action_status\": 201}",
                                        "key",
                                        "up/a",
                                        "success_action_status",
                                        "201"))
                                .expect(201),
                        "Key"))
                .containsExactly("up/a");
        assertThat(post(redirecting("https://app.example/done?a=b")).expect(303).header("Location"))
                .startsWith("https://app.example/done?a=b&bucket=box&key=up%2Fa&etag=%22");
    }

    private Form redirecting(String url) {
        return signed(
                KEY + ", [\"starts-with\", \"$success_action_redirect\", \"\"]",
                "key",
                "up/a",
                "success_action_redirect",
                url);
    }

    @Test
    void aRedirectThatNoHeaderCouldHoldIsRefusedBeforeTheFileIsStored() {
        refused(post(redirecting("https://app.example/" + "a".repeat(30_000))), 400, "InvalidArgument");
        assertThat(s3.keys("box")).isEmpty();
        post(redirecting("https://app.example/" + "a".repeat(8100))).expect(303);
    }

    @Test
    void aFormThatBreaksItsPolicyStoresNothing() {
        refused(post(new Form().field("key", "up/a")), 403, "AccessDenied");
        refused(post(signed(KEY, "key", "up/a", "policy", "e30=")), 403, "SignatureDoesNotMatch");
        refused(post(signed(KEY, "key", "down/a")), 403, "AccessDenied");
        refused(post(signed(KEY, "key", "up/../a")), 400, "InvalidArgument");
        refused(post(signed(KEY, "key", "up/a", "Content-Type", "text/html")), 403, "AccessDenied");
        refused(
                post(signed(
                        KEY + ", [\"starts-with\", \"$Content-Type\", \"image/\"]",
                        "key",
                        "up/a",
                        "Content-Type",
                        "image/png,text/html")),
                403,
                "AccessDenied");
        refused(post(signed(KEY + ", [\"content-length-range\", 0, 2]", "key", "up/a")), 400, "EntityTooLarge");
        refused(post(signed(KEY + ", [\"content-length-range\", 4, 9]", "key", "up/a")), 400, "EntityTooSmall");
        refused(
                post(signed(KEY + ", {\"acl\": \"public-read\"}", "key", "up/a", "acl", "public-read")),
                501,
                "NotImplemented");
        for (String odd : List.of(
                "[]", "{}", "[\"eq\", \"key\", \"a\"]", "[\"content-length-range\", -1, 2]", "{\"key\": null}", "{")) {
            refused(post(signed(odd, "key", "up/a")), 400, "InvalidPolicyDocument");
        }
        refused(
                s3.withBucket("other")
                        .http()
                        .post(
                                "/other",
                                signed(KEY, "key", "up/a", "bucket", "box").file("a", "a")),
                403,
                "AccessDenied");
        Form form = signed(KEY, "key", "up/a");
        try (TestClock.Jump jump = s3.server().later(Duration.ofMinutes(10))) {
            assertThat(refused(post(form), 403, "AccessDenied")).contains("expired");
        }
        assertThat(s3.drive().used()).isZero();
    }

    @Test
    void theFileNameCannotMultiplyTheFieldsOfAnUnsignedForm() {
        Form form = new Form().field("key", "${filename}".repeat(2500)).file("n".repeat(4000), "a");
        assertThat(refused(s3.http().post("/box", form), 400, "InvalidArgument"))
                .contains("${filename}");
    }
}
