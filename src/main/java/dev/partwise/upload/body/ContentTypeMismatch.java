package dev.partwise.upload.body;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Charsets;
import java.util.Locale;

/** Detects a body that does not match its Content-Type, and tells the client how to fix the request. */
public final class ContentTypeMismatch {
    public static final String LEAVE_TYPE_TO_CLIENT =
            "Remove the Content-Type header that you set by hand, so that the client"
                    + " sets it with its own boundary: curl -F file=@FILE, or fetch(url, {method: 'POST', body: formData}).";

    public static final String SEND_AS_FILE =
            "To upload a file, use curl -F file=@FILE, or curl -T FILE to /files/, or add"
                    + " -H 'Content-Type: application/octet-stream' to --data-binary.";

    private ContentTypeMismatch() {}

    /** Rejects a body that is declared as text but starts like multipart or binary data. */
    public static void refuse(String start) {
        if (start.stripLeading().startsWith("--")
                && start.toLowerCase(Locale.ROOT).contains("\ncontent-disposition:")) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    "The body is multipart, but Content-Type says otherwise. " + LEAVE_TYPE_TO_CLIENT);
        }
        if (start.chars().anyMatch(Charsets::isBinaryByte)) {
            throw binary();
        }
    }

    public static Problem binary() {
        return ErrorCode.MALFORMED_BODY.problem(
                "The body is binary, but its Content-Type is missing or says that it is text. " + SEND_AS_FILE);
    }
}
