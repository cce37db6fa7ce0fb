package dev.partwise.accounts;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.stereotype.Component;

/** Authenticates a name and password, or an API token. */
@Component
public final class CredentialCheck {
    private final Accounts accounts;
    private final TokenSecrets tokens;
    private final Passwords passwords;
    private final boolean passwordLogin;
    private final boolean sso;
    private final LoginLog logins;

    CredentialCheck(
            Accounts accounts,
            TokenSecrets tokens,
            Passwords passwords,
            Settings settings,
            ProviderSettings providers,
            LoginLog logins) {
        this.logins = logins;
        this.accounts = accounts;
        this.tokens = tokens;
        this.passwords = passwords;
        this.passwordLogin = settings.sso().passwordLogin();
        this.sso = !providers.all().isEmpty();
    }

    /**
     * Checks the credentials of one request.
     *
     * @param resent whether a browser sends these credentials automatically with every request
     */
    Authentication authenticate(Credentials credentials, HttpServletRequest request, boolean resent) {
        String name = credentials.name();
        if (name == null) {
            return tokens.bearer(credentials.secret())
                    .orElseThrow(() -> Credentials.unauthorized(
                            "The token is wrong, has expired or has been revoked, or its account is disabled."
                                    + (sso
                                            ? " After a refused single sign-on, an account's tokens are suspended until it logs in again."
                                            : ""),
                            request))
                    .authentication();
        }
        Account account = check(name, credentials.secret(), request, resent);
        logins.succeededByBasic(account, request);
        return account.principal().authentication();
    }

    /** For the login form. */
    Account logIn(String name, String password, HttpServletRequest request) {
        Account account = check(name, password, request, false);
        logins.succeeded(account, "password", request);
        return account;
    }

    /** An unknown name gets the same error as a wrong password. */
    private Account check(String name, String password, HttpServletRequest request, boolean resent) {
        if (!passwordLogin && !CaseFolding.fold(name).equals(Caller.ADMIN)) {
            throw Credentials.unauthorized(
                    "Password login is turned off for all but admin. People use single sign-on, and programs send an API token as Authorization: Bearer TOKEN.",
                    request);
        }
        Account account = accounts.byName(name).orElse(null);
        if (!isRight(name, new Passwords.Guess(password, request.getRemoteAddr(), resent), account)
                || account == null) {
            throw Credentials.unauthorized(
                    "The name or the password is wrong."
                            + (sso
                                    ? " An account from single sign-on has no password: programs use its API tokens."
                                    : ""),
                    request);
        }
        if (account.disabled()) {
            throw Credentials.unauthorized(Account.DISABLED, request);
        }
        return account;
    }

    /** Whether accounts other than admin can use a password. */
    public boolean allowsPasswords() {
        return passwordLogin;
    }

    /** Refuses to create an account with a password while password login is off, since nobody could use it. */
    public void requirePasswords() {
        if (!passwordLogin) {
            throw ErrorCode.FORBIDDEN.problem(
                    "Password login is turned off (partwise.sso.password-login), so accounts come from single sign-on.");
        }
    }

    /** Changes the caller's password, from the parameters current_password and password. */
    public Account changePassword(Caller caller, Params params, HttpServletRequest request) {
        Account account = accounts.get(caller.owner());
        account.requireChangeablePassword();
        String password = Passwords.requireMinLength(params.required("password"));
        if (!isRight(
                account.name(),
                new Passwords.Guess(params.required("current_password"), request.getRemoteAddr(), false),
                account)) {
            throw ErrorCode.FORBIDDEN.problem("The current password is wrong.");
        }
        accounts.setPassword(caller.actor(), account.id(), password);
        return account;
    }

    private boolean isRight(String name, Passwords.Guess guess, @Nullable Account account) {
        return passwords.check(
                Accounts.subject(name),
                guess,
                account == null || account.password().isEmpty() ? null : account.password(),
                () -> logins.addFailure(
                        account, account == null ? "unknown name" : "wrong password", guess.remoteAddress()));
    }
}
