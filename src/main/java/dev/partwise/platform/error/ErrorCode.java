package dev.partwise.platform.error;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/** Every error code of the public contract. Codes are never renamed or removed. */
public enum ErrorCode {
    MISSING_BOUNDARY(400),
    MALFORMED_BODY(400),
    TRUNCATED_BODY(400),
    INVALID_BASE64(400),
    NO_FILES(400),
    CHECKSUM_MISMATCH(400),
    INVALID_REQUEST(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    GONE(410),
    TOO_LARGE(413),
    TOO_MANY_PARTS(413),
    QUOTA_EXCEEDED(413),
    UNSUPPORTED_ENCODING(415),
    TYPE_NOT_ALLOWED(415),
    REJECTED(422),
    UNREADABLE(422),
    RATE_LIMITED(429),
    INTERNAL(500),
    UNAVAILABLE(503),
    STORAGE_FULL(507);

    private final int status;

    ErrorCode(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** The code as clients see it. */
    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The client sees the detail. It should name the part, the cause and the way out, and never a server path. */
    public Problem problem(String detail) {
        return new Problem(this, status, detail, Map.of());
    }

    /** The code for an error that has only a status. */
    static ErrorCode forStatus(int status) {
        return Arrays.stream(values())
                .filter(code -> code.status == status && status != 400)
                .findFirst()
                .orElse(status < 500 ? INVALID_REQUEST : INTERNAL);
    }
}
