package dev.partwise.accounts;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.DavMount;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.text.Charsets;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * A parsed Authorization header. Spring Security's parser reads Basic in one fixed charset, but clients use two.
 *
 * @param name null for a bearer token
 */
public record Credentials(@Nullable String name, String secret) {
    /** Returns null unless the request has Basic or Bearer credentials. */
    public static @Nullable Credentials of(HttpServletRequest request) {
        String[] header = requireNonNullElse(request.getHeader("Authorization"), "")
                .strip()
                .split(" +", 2);
        if (header.length == 2 && header[0].equalsIgnoreCase("Bearer")) {
            return new Credentials(null, header[1]);
        }
        if (header.length < 2 || !header[0].equalsIgnoreCase("Basic")) {
            return null;
        }
        try {
            // Python sends ISO-8859-1, and most others UTF-8.
            String[] pair =
                    Charsets.guess(Base64.getDecoder().decode(header[1]), null).split(":", 2);
            String secret = pair.length < 2 ? "" : pair[1];
            // Most WebDAV clients support only Basic, so they may send a token as the password, with any name.
            return new Credentials(TokenSecrets.isToken(secret) && DavMount.handles(request) ? null : pair[0], secret);
        } catch (IllegalArgumentException e) {
            throw unauthorized("The Basic credentials are not base64.", request);
        }
    }

    public static boolean isFromBrowser(HttpServletRequest request) {
        return request.getHeader("Sec-Fetch-Site") != null
                || request.getHeader("X-Requested-With") != null
                || ErrorReplies.isBrowser(request);
    }

    /** Builds a 401. Outside WebDAV it does not offer Basic to browsers, which would open their own login dialog. */
    public static Problem unauthorized(String detail, HttpServletRequest request) {

        return ErrorCode.UNAUTHORIZED
                .problem(detail)
                .withHeader(
                        "WWW-Authenticate",
                        isFromBrowser(request) && !DavMount.handles(request)
                                ? "Bearer realm=\"Partwise\""
                                : "Basic realm=\"Partwise\", charset=\"UTF-8\"");
    }

    @Override
    public String toString() {
        return "Credentials of " + name;
    }
}
