package dev.partwise.accounts.sso;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.SsoSettings;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Decides at each login whether someone may enter and as what, and makes their account at the first. */
@Component
final class SsoAccounts {
    static final String CLOSED =
            "Nobody is allowed in by single sign-on yet. Whoever runs this server has to set partwise.sso.claim and partwise.sso.allowed.";

    private static final Logger log = LoggerFactory.getLogger(SsoAccounts.class);
    private static final int LONGEST_STEM = 56;
    private static final int NUMBERED = 9;
    private static final int MOST_TRIES = 20;

    private final SsoSettings rules;
    private final Accounts accounts;
    private final Database db;

    SsoAccounts(Settings settings, Accounts accounts, Database db) {
        this.rules = settings.sso();
        this.accounts = accounts;
        this.db = db;
    }

    /** Someone who had an account and is now refused loses their open logins and an administrator's rights, and their API tokens until they are let in again. */
    void requireAllowed(SsoUser person) {
        if (person.userInfo() == SsoUser.UserInfo.DOWN && needsUserInfo(person)) {
            throw Problem.unavailable("Login with " + person.provider().name()
                    + " does not work now: the provider's user info cannot be reached.");
        }
        if (isAllowed(person)) {
            return;
        }
        accounts.byIdentity(person.identity())
                .ifPresent(account -> db.write(account.id(), () -> {
                    accounts.endLogins(account.id());
                    return db.sql("update accounts set promoted = 0, refused = 1 where id = ?", account.id())
                            .update();
                }));
        List<String> values = person.values(rules.claim()).distinct().toList();
        String name = Problem.quote(
                person.names().findFirst().orElse(person.identity().subject()));
        log.info(
                "Refused {} with the subject {} of {}, whose claim {} has the values {}",
                name,
                Problem.quote(person.identity().subject()),
                person.identity().issuer(),
                Problem.quote(rules.claim()),
                Problem.quote(values.toString(), 1000));
        if (rules.allowed().isEmpty()) {
            throw ErrorCode.FORBIDDEN.problem(CLOSED);
        }
        throw ErrorCode.FORBIDDEN.problem("You are not allowed in here as " + name + ": "
                + person.whyNot(rules.claim(), rules.allowed(), "partwise.sso.claim")
                + ". Ask whoever runs this server.");
    }

    private boolean isAllowed(SsoUser person) {
        return rules.allowsAny() || person.has(rules.claim(), rules.allowed());
    }

    private boolean isAdmin(SsoUser person) {
        return person.has(rules.adminClaim(), rules.adminsAt(person.provider().id()));
    }

    /** An outage must not count as a refusal, take an administrator's rights, or leave a new account with no name. */
    private boolean needsUserInfo(SsoUser person) {
        return !isAllowed(person)
                || accounts.byIdentity(person.identity())
                        .map(account -> account.admin() && !isAdmin(person))
                        .orElseGet(() -> person.names().findAny().isEmpty());
    }

    Account accountOf(SsoUser person) {
        String id = accounts.byIdentity(person.identity())
                .orElseGet(() -> create(person))
                .id();
        boolean admin = isAdmin(person);
        if (!admin && !rules.admins().isEmpty() && person.isLeftOut(rules.adminClaim())) {
            log.warn(
                    "The account {} logs in without an administrator's rights: {}",
                    id,
                    person.whyNot(rules.adminClaim(), rules.admins(), "partwise.sso.admin-claim"));
        }
        db.updateFor(id, "update accounts set promoted = ?, refused = 0 where id = ?", admin ? 1 : 0, id);
        return accounts.byId(id).orElseThrow(() -> ErrorCode.UNAUTHORIZED.problem("The account has been removed."));
    }

    /** Another node may be making the same account, or one of the same name. */
    private Account create(SsoUser person) {
        String stem = person.names()
                .map(SsoAccounts::tidy)
                .filter(Accounts::isName)
                .findFirst()
                .orElse("user");
        Long quota = rules.quota() == null ? null : rules.quota().toBytes();
        for (int number = 1; number <= MOST_TRIES; number++) {
            String name =
                    number == 1 ? stem : stem + "-" + (number <= NUMBERED ? String.valueOf(number) : Ids.random(6));
            // Routes take a name or an id, so a name must not be another's id.
            if (accounts.byId(name).isEmpty()) {
                accounts.insert(Ids.next(), name, "", quota, person.identity());
            }
            Optional<Account> made = accounts.byIdentity(person.identity());
            if (made.isPresent()) {
                return made.get();
            }
        }
        throw Problem.unavailable("No free name was found for your account.");
    }

    private static String tidy(String name) {
        return name.strip()
                .replaceAll("[^\\p{L}\\p{M}\\p{N}._@+-]+", "-")
                .replaceFirst("^[^\\p{L}\\p{N}]+", "")
                .codePoints()
                .limit(LONGEST_STEM)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}
