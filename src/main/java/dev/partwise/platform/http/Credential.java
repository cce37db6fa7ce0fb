package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;

/**
 * The credential that authenticated a request.
 *
 * @param token the id of the API token, or "" for a password, a link or local mode
 * @param scopes the scopes that it grants. A link has none
 */
public record Credential(String token, Set<String> scopes) {
    public static final String ATTRIBUTE = "partwise.credential";

    public static Credential of(HttpServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof Credential credential
                ? credential
                : new Credential("", Set.of());
    }
}
