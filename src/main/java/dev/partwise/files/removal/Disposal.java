package dev.partwise.files.removal;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletRequest;

/** What becomes of something that is deleted or replaced. */
public enum Disposal {
    /** It stays in the trash for the usual time. */
    DELETED,
    /** A program replaced or deleted it while saving. It is the first to go when the trash is full. */
    AUTOSAVED,
    /** It cannot be restored, and its rows and bytes are removed right after the commit. */
    ERASED;

    /** Reads the parameter permanent of a delete. */
    public static Disposal of(HttpServletRequest request) {
        String permanent = requireNonNullElse(request.getParameter("permanent"), "false");
        if (!permanent.matches("true|false")) {
            throw ErrorCode.INVALID_REQUEST.problem("permanent is " + Problem.quote(permanent)
                    + ", but can only be true or false. Nothing was deleted.");
        }
        return permanent.equals("true") ? ERASED : DELETED;
    }
}
