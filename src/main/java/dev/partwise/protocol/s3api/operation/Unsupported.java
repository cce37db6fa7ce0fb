package dev.partwise.protocol.s3api.operation;

import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Refuses what Partwise does not offer, and answers questions about it truly. */
@Component
final class Unsupported {
    private static final Pattern FEATURE_HEADER = Pattern.compile(
            "x-amz-(grant-.*|object-lock-.*|(copy-source-)?server-side-encryption.*|website-redirect-location|write-offset-bytes"
                    + "|acl|tagging|storage-class|bucket-object-lock-enabled|object-ownership|mfa)");

    /** The values that ask for no more than what is so anyway. */
    private static final Map<String, String> HARMLESS = Map.of(
            "x-amz-acl", "private|bucket-owner-read|bucket-owner-full-control",
            "x-amz-storage-class", "STANDARD",
            "x-amz-bucket-object-lock-enabled", "(?i)false",
            "x-amz-object-lock-legal-hold", "OFF",
            "x-amz-server-side-encryption-bucket-key-enabled", "(?i)false",
            "x-amz-object-ownership", "BucketOwnerEnforced");

    private static final Map<String, String> ADVICE = Map.of(
            "x-amz-acl", " To let others read an object, presign its URL or share it.",
            "x-amz-server-side-encryption", " AES256 is accepted once partwise.encryption.key is set.");

    private static final Map<String, S3Error> NEVER_SET = Map.of(
            "policy", S3Error.NoSuchBucketPolicy,
            "lifecycle", S3Error.NoSuchLifecycleConfiguration,
            "tagging", S3Error.NoSuchTagSet,
            "cors", S3Error.NoSuchCORSConfiguration,
            "encryption", S3Error.ServerSideEncryptionConfigurationNotFoundError,
            "website", S3Error.NoSuchWebsiteConfiguration,
            "object-lock", S3Error.ObjectLockConfigurationNotFoundError,
            "replication", S3Error.ReplicationConfigurationNotFoundError);

    private static final Map<String, String> ALWAYS_OFF = Map.of(
            "versioning", "VersioningConfiguration",
            "logging", "BucketLoggingStatus",
            "notification", "NotificationConfiguration",
            "accelerate", "AccelerateConfiguration");

    private final Buckets buckets;
    private final boolean encrypted;

    Unsupported(Buckets buckets, Settings settings) {
        this.buckets = buckets;
        this.encrypted = settings.encryption().isUsed();
    }

    void checkHeaders(Map<String, String> headers) {
        headers.forEach((name, value) -> {
            boolean harmless = value.isEmpty()
                    || value.matches(HARMLESS.getOrDefault(name, ""))
                    || (encrypted && name.equals("x-amz-server-side-encryption") && value.equals("AES256"));
            if (FEATURE_HEADER.matcher(name).matches() && !harmless) {
                throw S3Error.NotImplemented.because("Partwise does not offer what the header " + name
                        + " asks for. Leave it out." + ADVICE.getOrDefault(name, ""));
            }
        });
    }

    /** The only version is the one that S3 calls "null". */
    static void checkVersion(@Nullable String id) {
        if (id != null && !id.matches("null|")) {
            throw S3Error.NotImplemented.because(
                    "Partwise's S3 API has no versioning, so the only versionId is null. Replaced objects are in the trash.");
        }
    }

    /** Handles a request for a subresource that no operation has. */
    void answer(Call call, String subresource) throws IOException {
        boolean ofBucket = call.key().isEmpty();
        if (ofBucket) {
            buckets.get(call.space(), call.bucket());
        } else {
            buckets.object(call.space(), call.bucket(), call.key());
        }
        boolean reading = call.request().method().equals("GET");
        if (subresource.equals("acl") && reading) {
            call.response()
                    .send(XmlReply.of("AccessControlPolicy")
                            .owner("Owner", call.space())
                            .open("AccessControlList")
                            .open("Grant")
                            .open("Grantee")
                            .attribute("xmlns:xsi", XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
                            .attribute("xsi:type", "CanonicalUser")
                            .add("ID", call.space())
                            .add("DisplayName", call.space())
                            .end()
                            .add("Permission", "FULL_CONTROL"));
        } else if (subresource.equals("acl")
                && call.request().method().equals("PUT")
                && call.request().header("x-amz-acl") != null
                && call.body().length == 0) {
            call.response().status(200);
        } else if (reading && !ofBucket && subresource.equals("tagging")) {
            call.response().send(XmlReply.of("Tagging").open("TagSet"));
        } else if (reading && ofBucket && encrypted && subresource.equals("encryption")) {
            call.response()
                    .send(XmlReply.of("ServerSideEncryptionConfiguration")
                            .open("Rule")
                            .open("ApplyServerSideEncryptionByDefault")
                            .add("SSEAlgorithm", "AES256"));
        } else if (reading && ofBucket && subresource.equals("publicAccessBlock")) {
            XmlReply blocked = XmlReply.of("PublicAccessBlockConfiguration");
            Stream.of("BlockPublicAcls", "IgnorePublicAcls", "BlockPublicPolicy", "RestrictPublicBuckets")
                    .forEach(setting -> blocked.add(setting, true));
            call.response().send(blocked);
        } else if (reading && ofBucket && ALWAYS_OFF.containsKey(subresource)) {
            call.response().send(XmlReply.of(ALWAYS_OFF.get(subresource)));
        } else if (reading && ofBucket && NEVER_SET.containsKey(subresource)) {
            throw NEVER_SET
                    .get(subresource)
                    .because("The bucket has none, since Partwise does not offer " + subresource + " for a bucket.");
        } else {
            throw S3Error.NotImplemented.because(
                    "Partwise does not offer " + call.request().method() + " with ?" + subresource + ".");
        }
    }
}
