package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The credential that authenticated a request.
 *
 * @param token the id of the API token, or "" for a password, a link or local mode
 * @param scopes the scopes that it grants. A link has none
 * @param space the space to which the token is bound
 * @param expiresAt when the API token expires
 */
public record Credential(
        String token,
        Set<String> scopes,
        @Nullable String space,
        @Nullable Instant expiresAt) {
    public static final String ATTRIBUTE = "partwise.credential";

    /** It is among the scopes of an administrator. */
    public static final String ADMINISTRATOR = "ROLE_ADMIN";

    public static Credential of(HttpServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof Credential credential
                ? credential
                : new Credential("", Set.of(), null, null);
    }

    public boolean isAdmin() {
        return scopes.contains(ADMINISTRATOR);
    }
}
