package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.Passwords;
import dev.partwise.accounts.TokenSecrets;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import java.time.Duration;
import java.time.Instant;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.stereotype.Component;

/** One-time links on which people choose their password. */
@Component
public final class Invitations {
    private static final Duration LIFETIME = Duration.ofDays(7);

    private final Database db;
    private final Accounts accounts;
    private final TokenSecrets secrets;

    public record Invitation(String url, Instant expiresAt) {}

    Invitations(Database db, Accounts accounts, TokenSecrets secrets) {
        this.db = db;
        this.accounts = accounts;
        this.secrets = secrets;
    }

    Invitation create(Caller caller, Account account) {
        Instant expiry = db.now().plus(LIFETIME);
        return db.write(account.id(), () -> {
            db.sql("delete from tokens where account = ? and kind = 'INVITATION'", account.id())
                    .update();
            accounts.audit(caller.actor(), "account.invited", account.id(), Subject.NONE);
            return new Invitation(
                    caller.baseUrl() + "/i/"
                            + secrets.insert(TokenSecrets.Kind.INVITATION, Ids.next(), account.id(), expiry),
                    expiry);
        });
    }

    /** The account that is invited. Looking uses nothing up, since mail programs open links by themselves. */
    Account open(String secret) {
        return db.sql(
                        "select account from tokens where hash = ? and kind = 'INVITATION' and expires_at > ?",
                        DigestUtils.sha256Hex(secret),
                        db.millis())
                .query((row, n) -> row.getString(1))
                .optional()
                .flatMap(accounts::byId)
                .filter(account -> !account.disabled())
                .orElseThrow(
                        () -> ErrorCode.GONE.problem(
                                "This invitation has been used or has expired. Log in, or ask the administrator for a new one."));
    }

    /** Sets the password, which ends the invitation. */
    Account accept(String secret, String password) {
        String id = open(secret).id();
        String hash = Passwords.hash(Passwords.requireMinLength(password));
        return db.write(id, () -> {
            Account account = open(secret);
            accounts.setPasswordHash(account.actor(), id, hash);
            return account;
        });
    }
}
