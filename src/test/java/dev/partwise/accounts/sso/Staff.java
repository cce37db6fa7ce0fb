package dev.partwise.accounts.sso;

import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Sso;
import dev.partwise.support.TestServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A server under a path prefix with two providers, which lets in the role "files" and makes the group "ops" admins. */
final class Staff {
    private static TestServer server;

    private Staff() {}

    static synchronized TestServer server() {
        if (server == null) {
            server = TestServer.start(Sso.settings(
                    "staff",
                    Sso.issuer("staff"),
                    Sso.settings(
                            "guests",
                            Sso.issuer("guests"),
                            Guarded.SETTING,
                            "server.servlet.context-path=/drive",
                            "spring.security.oauth2.client.registration.staff.client-name=Staff <ID>",
                            "spring.security.oauth2.client.registration.staff.redirect-uri={baseUrl}/login/oauth2/code/{registrationId}",
                            "partwise.hooks.debug=true",
                            "partwise.sso.claim=realm_access.roles",
                            "partwise.sso.allowed=files,other",
                            "partwise.sso.admin-claim=https://example.org/groups",
                            "partwise.sso.admins=ops",
                            "partwise.sso.admin-providers=staff",
                            "partwise.sso.quota=1MB")));
        }
        return server;
    }

    static Http http() {
        return new Http(server().http().base() + "/drive");
    }

    /** Those of someone who may enter, with more as name, value, name, value. */
    static Map<String, Object> claims(String name, Object... more) {
        Map<String, Object> claims = new HashMap<>(
                Map.of("preferred_username", name, "realm_access", Map.of("roles", List.of("x", "files"))));
        for (int i = 0; i < more.length; i += 2) {
            claims.put((String) more[i], more[i + 1]);
        }
        return claims;
    }

    static Map<String, Object> adminClaims(String name) {
        return claims(name, "https://example.org/groups", "ops");
    }
}
