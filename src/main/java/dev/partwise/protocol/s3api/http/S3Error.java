package dev.partwise.protocol.s3api.http;

import dev.partwise.platform.error.Problem;

/** The error codes of S3 that Partwise uses, by their names on the wire. SDKs decide by them whether to retry. */
public enum S3Error {
    AuthorizationHeaderMalformed(400),
    AuthorizationQueryParametersError(400),
    BadDigest(400),
    EntityTooLarge(400),
    EntityTooSmall(400),
    IncompleteBody(400),
    InvalidArgument(400),
    InvalidBucketName(400),
    InvalidDigest(400),
    InvalidPart(400),
    InvalidPartOrder(400),
    InvalidPolicyDocument(400),
    InvalidRequest(400),
    InvalidURI(400),
    KeyTooLongError(400),
    MalformedPOSTRequest(400),
    MalformedXML(400),
    MetadataTooLarge(400),
    RequestTimeout(400),
    XAmzContentSHA256Mismatch(400),
    AccessDenied(403),
    AccessForbidden(403),
    InvalidAccessKeyId(403),
    QuotaExceeded(403),
    RequestTimeTooSkewed(403),
    SignatureDoesNotMatch(403),
    NoSuchBucket(404),
    NoSuchBucketPolicy(404),
    NoSuchCORSConfiguration(404),
    NoSuchKey(404),
    NoSuchLifecycleConfiguration(404),
    NoSuchTagSet(404),
    NoSuchUpload(404),
    NoSuchWebsiteConfiguration(404),
    ObjectLockConfigurationNotFoundError(404),
    ReplicationConfigurationNotFoundError(404),
    ServerSideEncryptionConfigurationNotFoundError(404),
    MethodNotAllowed(405),
    BucketAlreadyOwnedByYou(409),
    BucketNotEmpty(409),
    OperationAborted(409),
    MissingContentLength(411),
    PreconditionFailed(412),
    InvalidRange(416),
    InternalError(500),
    NotImplemented(501),
    ServiceUnavailable(503),
    InsufficientStorage(507);

    private final int status;

    S3Error(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** The client sees the message, which should name the cause and the way out. */
    public S3Exception because(String message) {
        return new S3Exception(this, message);
    }

    /** The code for a refusal by the parts that all protocols share. */
    public static S3Error of(Problem problem) {
        return switch (problem.code()) {
            case MISSING_BOUNDARY, MALFORMED_BODY -> MalformedPOSTRequest;
            case TRUNCATED_BODY -> problem.detail().contains("idle-timeout") ? RequestTimeout : IncompleteBody;
            case UNAUTHORIZED, FORBIDDEN, TYPE_NOT_ALLOWED, REJECTED -> AccessDenied;
            case TOO_LARGE, TOO_MANY_PARTS -> EntityTooLarge;
            case QUOTA_EXCEEDED -> QuotaExceeded;
            case NOT_FOUND, GONE -> NoSuchKey;
            case RATE_LIMITED, UNAVAILABLE -> ServiceUnavailable;
            case STORAGE_FULL -> InsufficientStorage;
            case INTERNAL -> InternalError;
            default ->
                switch (problem.status()) {
                    case 409 -> OperationAborted;
                    case 412 -> PreconditionFailed;
                    case 416 -> InvalidRange;
                    default -> InvalidArgument;
                };
        };
    }
}
