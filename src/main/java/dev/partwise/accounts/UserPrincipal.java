package dev.partwise.accounts;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;

/**
 * An authenticated user. Templates see it as {@code visitor}.
 *
 * @param name null in local mode
 * @param token the id of the API token or browser login, or empty
 * @param apiToken null unless the request came with one
 */
public record UserPrincipal(
        String account,
        @Nullable String name,
        String scope,
        String token,
        boolean isAdmin,
        @Nullable ApiToken apiToken) {
    /** An API token, with the only space in which it works if it is bound to one. */
    public record ApiToken(
            String name, @Nullable String space, @Nullable Instant expiresAt) {}

    public static final String ATTRIBUTE = "visitor";
    public static final String UPLOAD = "upload";
    static final String SHARE = "share";
    public static final String READ = "read";
    public static final String ALL = "all";
    static final String ADMINISTRATOR = Credential.ADMINISTRATOR;

    /** The user of every request in local mode. */
    static final UserPrincipal LOCAL = new UserPrincipal(Caller.ADMIN, null, ALL, "", true, null);

    /** Returns the scopes that this user's scope includes, plus the administrator's role if it applies. */
    List<GrantedAuthority> authorities() {
        List<String> names = new ArrayList<>(
                switch (scope) {
                    case ALL -> List.of(ALL, SHARE, UPLOAD, READ);
                    case SHARE -> List.of(SHARE, UPLOAD);
                    default -> List.of(scope);
                });
        if (isAdmin()) {
            names.add(ADMINISTRATOR);
        }
        return AuthorityUtils.createAuthorityList(names);
    }

    /** Whether a page may name the account's other spaces. */
    public boolean mayListSpaces() {
        return (scope.equals(ALL) || scope.equals(READ)) && (apiToken == null || apiToken.space() == null);
    }

    public Actor actor() {
        return Actor.account(account, requireNonNullElse(name, account), apiToken == null ? null : apiToken.name());
    }

    Authentication authentication() {
        return UsernamePasswordAuthenticationToken.authenticated(this, null, authorities());
    }

    public boolean hasScope(String wanted) {
        return AuthorityUtils.authorityListToSet(authorities()).contains(wanted);
    }
}
