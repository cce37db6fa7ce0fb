package dev.partwise.accounts.sso;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.LoginLog;
import dev.partwise.accounts.space.Groups;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.SsoSettings;
import dev.partwise.platform.text.EmailAddresses;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Decides at each login whether a user is allowed in and is an administrator, and creates new users' accounts. */
@Component
final class SsoAccounts {
    static final String CLOSED =
            "Nobody is allowed in by single sign-on yet. Whoever runs this server has to set partwise.sso.claim and partwise.sso.allowed.";

    private static final Logger log = LoggerFactory.getLogger(SsoAccounts.class);
    private static final int MAX_BASE_NAME_LENGTH = 56;
    private static final int MAX_NUMBERED = 9;
    private static final int MAX_ATTEMPTS = 20;

    private final SsoSettings rules;
    private final Accounts accounts;
    private final Database db;
    private final Groups groups;
    private final LoginLog logins;

    SsoAccounts(Settings settings, Accounts accounts, Database db, Groups groups, LoginLog logins) {
        this.logins = logins;
        this.groups = groups;
        this.rules = settings.sso();
        this.accounts = accounts;
        this.db = db;
    }

    /**
     * Refuses a user who is not allowed in. If they have an account, its browsers are logged out, it loses
     * administrator rights and its groups, and its API tokens are suspended until they are allowed in again.
     */
    void requireAllowed(SsoUser user, HttpServletRequest request) {
        if (user.userInfo() == SsoUser.UserInfo.DOWN && needsUserInfo(user)) {
            throw Problem.unavailable("Login with " + user.provider().name()
                    + " does not work now: the provider's user info cannot be reached.");
        }
        Optional<Account> known = accounts.byIdentity(user.identity());
        if (known.filter(Account::disabled).isPresent()) {
            logins.failed(known.get(), "disabled", request);
            throw ErrorCode.FORBIDDEN.problem(Account.DISABLED);
        }
        if (isAllowed(user)) {
            return;
        }
        logins.failed(known.orElse(null), "not allowed by single sign-on", request);
        known.ifPresent(account -> db.write(account.id(), () -> {
            accounts.endLogins(account.id());
            groups.set(account, user.provider().id(), Stream.empty());
            return db.sql("update accounts set promoted = 0, refused = 1 where id = ?", account.id())
                    .update();
        }));
        List<String> values = user.values(rules.claim()).distinct().toList();
        String name =
                Problem.quote(user.names().findFirst().orElse(user.identity().subject()));
        log.info(
                "Refused {} with the subject {} of {}, whose claim {} has the values {}",
                name,
                Problem.quote(user.identity().subject()),
                user.identity().issuer(),
                Problem.quote(rules.claim()),
                Problem.quote(values.toString(), 1000));
        if (rules.allowed().isEmpty()) {
            throw ErrorCode.FORBIDDEN.problem(CLOSED);
        }
        throw ErrorCode.FORBIDDEN.problem("You are not allowed in here as " + name + ": "
                + user.explainMismatch(rules.claim(), rules.allowed(), "partwise.sso.claim")
                + ". Ask whoever runs this server.");
    }

    private boolean isAllowed(SsoUser user) {
        return rules.allowsAny() || user.has(rules.claim(), rules.allowed());
    }

    private boolean isAdmin(SsoUser user) {
        return user.has(rules.adminClaim(), rules.adminsAt(user.provider().id()));
    }

    /** An outage must not count as a refusal, take an administrator's rights, or leave a new account with no name. */
    private boolean needsUserInfo(SsoUser user) {
        return !isAllowed(user)
                || accounts.byIdentity(user.identity())
                        .map(account -> account.admin() && !isAdmin(user))
                        .orElseGet(() -> user.names().findAny().isEmpty());
    }

    Account accountOf(SsoUser user, HttpServletRequest request) {
        String id = accounts.byIdentity(user.identity())
                .orElseGet(() -> create(user))
                .id();
        boolean admin = isAdmin(user);
        if (!admin && !rules.admins().isEmpty() && user.isLeftOut(rules.adminClaim())) {
            log.warn(
                    "The account {} logs in without an administrator's rights: {}",
                    id,
                    user.explainMismatch(rules.adminClaim(), rules.admins(), "partwise.sso.admin-claim"));
        }
        Account account = db.write(id, () -> update(id, user, admin));
        logins.succeeded(account, "sso", request);
        return account;
    }

    /** Without the user info, missing groups prove nothing. The stored ones then stay, and so do the shares made through them. */
    private Account update(String id, SsoUser user, boolean admin) {
        Account account =
                accounts.byId(id).orElseThrow(() -> ErrorCode.UNAUTHORIZED.problem("The account has been removed."));
        db.sql("update accounts set promoted = ?, refused = 0 where id = ?", admin ? 1 : 0, id)
                .update();
        if (admin != account.admin()) {
            accounts.audit(Actor.SYSTEM, "account.updated", id, Subject.NONE.with("admin", admin));
        }
        if (account.email() == null) {
            user.values("email")
                    .filter(EmailAddresses::isBare)
                    .findFirst()
                    .ifPresent(email -> accounts.setEmail(Actor.SYSTEM, id, email));
        }
        if (user.userInfo() != SsoUser.UserInfo.DOWN
                || user.values(rules.groupsClaim()).findAny().isPresent()) {
            groups.set(account, user.provider().id(), user.values(rules.groupsClaim()));
        }
        return accounts.get(id);
    }

    /** Retries, because another node may be creating the same account, or one with the same name. */
    private Account create(SsoUser user) {
        String baseName = user.names()
                .map(SsoAccounts::sanitize)
                .filter(Accounts::isName)
                .findFirst()
                .orElse("user");
        Long quota = rules.quota() == null ? null : rules.quota().toBytes();
        for (int number = 1; number <= MAX_ATTEMPTS; number++) {
            String name = number == 1
                    ? baseName
                    : baseName + "-" + (number <= MAX_NUMBERED ? String.valueOf(number) : Ids.random(6));
            // Routes take a name or an id, so a name must not be another's id.
            if (accounts.byId(name).isEmpty()) {
                accounts.insert(Ids.next(), name, "", quota, user.identity());
            }
            Optional<Account> created = accounts.byIdentity(user.identity());
            if (created.isPresent()) {
                return created.get();
            }
        }
        throw Problem.unavailable("No free name was found for your account.");
    }

    private static String sanitize(String name) {
        return name.strip()
                .replaceAll("[^\\p{L}\\p{M}\\p{N}._@+-]+", "-")
                .replaceFirst("^[^\\p{L}\\p{N}]+", "")
                .codePoints()
                .limit(MAX_BASE_NAME_LENGTH)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}
