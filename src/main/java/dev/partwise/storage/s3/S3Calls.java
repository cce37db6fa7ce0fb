package dev.partwise.storage.s3;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Turns failures that remain after the SDK's retries into problems: a full bucket, or else an outage. */
final class S3Calls {
    private static final Logger log = LoggerFactory.getLogger(S3Calls.class);

    /** Ceph's and MinIO's error codes. An exceeded quota is a 403 in Ceph and a 400 in MinIO. */
    private static final List<String> FULL = List.of("QuotaExceeded", "XMinioStorageFull", "InsufficientCapacity");

    private S3Calls() {}

    static <T> T call(Supplier<T> request) {
        try {
            return request.get();
        } catch (SdkException e) {
            throw explain(e);
        }
    }

    static void run(Runnable request) {
        try {
            request.run();
        } catch (SdkException e) {
            throw explain(e);
        }
    }

    static Problem explain(Exception cause) {
        if (cause instanceof S3Exception refusal && isFull(refusal)) {
            log.warn("The bucket is full: {} {}", code(refusal), cause.toString());
            return ErrorCode.STORAGE_FULL.problem("The server's file storage is full. Try again later.");
        }
        log.warn("A request to S3 failed: {}", cause.toString());
        return Problem.unavailable("The server cannot reach its file storage.");
    }

    /** Backblaze B2 reports a full bucket only in the message. */
    private static boolean isFull(S3Exception refusal) {
        return refusal.statusCode() == 507
                || (!refusal.isThrottlingException() && FULL.stream().anyMatch(code(refusal)::contains))
                || (refusal.statusCode() == 403
                        && String.valueOf(refusal.getMessage())
                                .toLowerCase(Locale.ROOT)
                                .contains("storage cap exceeded"));
    }

    static String code(S3Exception refusal) {
        return Optional.ofNullable(refusal.awsErrorDetails())
                .map(AwsErrorDetails::errorCode)
                .orElse("");
    }
}
