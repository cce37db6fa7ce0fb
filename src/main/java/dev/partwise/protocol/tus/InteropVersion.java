package dev.partwise.protocol.tus;

import dev.partwise.platform.error.ErrorCode;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

/** The versions of the IETF draft that URLSession and tus-js-client send, and how they differ. */
enum InteropVersion {
    V3("3", "Upload-Incomplete", null),
    V5("5", "Upload-Complete", null),
    V6("6", "Upload-Complete", "application/partial-upload");

    private final String number;

    /** The header that says whether the upload ends with this request. */
    final String endHeader;

    /** The Content-Type that a PATCH must have, or null if any is accepted. */
    final @Nullable String patchType;

    InteropVersion(String number, String endHeader, @Nullable String patchType) {
        this.number = number;
        this.endHeader = endHeader;
        this.patchType = patchType;
    }

    /** Returns the request's version and echoes it in the response. An error response names the newest version. */
    static InteropVersion negotiate(HttpServletRequest request, HttpServletResponse response) {
        for (InteropVersion version : values()) {
            if (version.number.equals(request.getHeader(DraftController.VERSION))) {
                response.setHeader(DraftController.VERSION, version.number);
                return version;
            }
        }
        response.setHeader(DraftController.VERSION, V6.number);
        throw ErrorCode.INVALID_REQUEST.problem(
                "This server supports " + DraftController.VERSION + " 3, 5 and 6, and tus 1.0.0.");
    }

    String endValue(boolean complete) {
        return complete == (this == V3) ? "?0" : "?1";
    }

    /** A missing header counts as ?0. */
    boolean isLast(HttpServletRequest request) {
        String header = request.getHeader(endHeader);
        String value = header == null ? "?0" : header.strip();
        if (!value.matches("\\?[01]")) {
            throw ErrorCode.INVALID_REQUEST.problem(endHeader + " must be ?0 or ?1.");
        }
        return value.equals(endValue(true));
    }
}
