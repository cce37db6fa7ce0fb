package dev.partwise.accounts;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Someone who can log in.
 *
 * @param password the hash, or empty if the account has no password
 * @param passwordFromSetting whether each server start sets the password to partwise.admin.password
 * @param admin true for the account admin, and for accounts that single sign-on has made administrators
 * @param sso null for an account with a password
 */
public record Account(
        @JsonIgnore long seq,
        String id,
        String name,
        @JsonIgnore String password,
        @JsonIgnore boolean passwordFromSetting,
        @Nullable Long quota,
        @Nullable String email,
        boolean disabled,
        Instant createdAt,
        boolean admin,
        @Nullable Identity sso) {
    public static final String DISABLED = "This account is disabled. Ask the administrator.";

    /** Identifies a user at an OpenID Connect provider. Unlike a name or an email address, it is never reassigned. */
    public record Identity(String issuer, String subject) {}

    /** Published inside the write that removes an account, while it still has its row. */
    public record Removed(Account account, Actor actor) {}

    /** Whether this is the account admin, which always has a password and cannot be removed. */
    public boolean builtIn() {
        return id.equals(Caller.ADMIN);
    }

    UserPrincipal principal() {
        return new UserPrincipal(id, name, UserPrincipal.ALL, "", admin, null);
    }

    public void requireChangeablePassword() {
        if (sso != null) {
            throw ErrorCode.INVALID_REQUEST.problem("The account " + Problem.quote(name)
                    + " logs in by single sign-on and cannot have a password. Programs use its API tokens.");
        }
        if (passwordFromSetting) {
            throw ErrorCode.FORBIDDEN.problem(
                    "The password of admin comes from the setting partwise.admin.password, and the next start would undo this change. Change or remove that setting, and restart.");
        }
    }

    public Actor actor() {
        return Actor.account(id, name, null);
    }
}
