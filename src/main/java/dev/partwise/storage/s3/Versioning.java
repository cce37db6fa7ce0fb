package dev.partwise.storage.s3;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;
import software.amazon.awssdk.services.s3.model.ExpirationStatus;
import software.amazon.awssdk.services.s3.model.LifecycleRule;
import software.amazon.awssdk.services.s3.model.LifecycleRuleAndOperator;
import software.amazon.awssdk.services.s3.model.LifecycleRuleFilter;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Warns if the bucket's versioning would keep, and bill for, every deleted file forever. */
final class Versioning {
    private static final Logger log = LoggerFactory.getLogger(Versioning.class);

    private Versioning() {}

    /** Never throws, because the check needs extra permissions and not every store supports it. */
    static void warnIfNothingExpires(S3Client s3, String bucket, String blobs) {
        try {
            if (s3.getBucketVersioning(get -> get.bucket(bucket)).status() == BucketVersioningStatus.ENABLED
                    && rules(s3, bucket).stream().noneMatch(rule -> expiresOldVersions(rule, blobs))) {
                log.warn(
                        "The bucket {} has versioning, and no lifecycle rule that expires noncurrent versions under {}:"
                                + " deleted files are kept and billed. docs/s3.md has the rules to add.",
                        bucket,
                        blobs);
            }
        } catch (SdkException e) {
            log.info("Whether the bucket {} keeps deleted files is not known: {}", bucket, e.getMessage());
        }
    }

    private static List<LifecycleRule> rules(S3Client s3, String bucket) {
        try {
            return s3.getBucketLifecycleConfiguration(get -> get.bucket(bucket)).rules();
        } catch (S3Exception e) {
            if (e.statusCode() == 404) {
                return List.of();
            }
            throw e;
        }
    }

    /** Our objects have no tags. A rule's prefix can be in three places, one of them deprecated. */
    @SuppressWarnings("deprecation")
    private static boolean expiresOldVersions(LifecycleRule rule, String blobs) {
        LifecycleRuleFilter filter =
                requireNonNullElse(rule.filter(), LifecycleRuleFilter.builder().build());
        LifecycleRuleAndOperator and = requireNonNullElse(
                filter.and(), LifecycleRuleAndOperator.builder().build());
        return rule.status() == ExpirationStatus.ENABLED
                && rule.noncurrentVersionExpiration() != null
                && filter.tag() == null
                && and.tags().isEmpty()
                && Stream.of(rule.prefix(), filter.prefix(), and.prefix())
                        .allMatch(prefix -> prefix == null || blobs.startsWith(prefix));
    }
}
