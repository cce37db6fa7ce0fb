package dev.partwise.accounts;

import dev.partwise.accounts.guess.AccountGuessLimit;
import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.EmailAddresses;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores accounts in the database. */
@Component
public final class Accounts {
    /** A subquery: the ids of all spaces, personal and shared. */
    public static final String SPACE_IDS = "(select id from accounts union all select id from spaces)";

    private static final String SELECT = "select a.* from accounts a";
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._@+-]{0,63}");

    private final Database db;
    private final AccountNotes notes;

    public Accounts(Database db, AccountNotes notes) {
        this.notes = notes;
        this.db = db;
    }

    public Optional<Account> byId(String id) {
        return Ids.isPlausible(id) ? find("a.id = ?", id) : Optional.empty();
    }

    public Optional<Account> byName(String name) {
        return isName(name) ? find("a.folded = ?", CaseFolding.fold(name)) : Optional.empty();
    }

    public Optional<Account> byIdentity(Account.Identity identity) {
        return find("a.issuer = ? and a.subject = ?", identity.issuer(), identity.subject());
    }

    private Optional<Account> find(String condition, Object... values) {
        return db.sql(SELECT + " where " + condition, values)
                .query(Accounts::account)
                .optional();
    }

    public static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    public Account get(String idOrName) {
        return byId(idOrName)
                .or(() -> byName(idOrName))
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no account " + Problem.quote(idOrName) + "."));
    }

    public Paging.Page<Account> list(Paging paging) {
        return paging.read(db, Accounts::account, Account::seq, SELECT + " where true");
    }

    /** Returns false if the name or the identity is taken. */
    public boolean insert(String id, String name, String hash, @Nullable Long quota, Account.@Nullable Identity sso) {
        return insert(id, name, hash, quota, sso, Actor.SYSTEM, () -> {});
    }

    /** The same for an administrator. The last step runs in the transaction, if the account was added. */
    public boolean insert(
            String id,
            String name,
            String hash,
            @Nullable Long quota,
            Account.@Nullable Identity sso,
            Actor actor,
            Runnable more) {
        // Inserts run under the administrator's lock, so that paging through the accounts skips none.
        boolean added = db.write(Caller.ADMIN, () -> {
            int rows = db.sql(
                            """
                    insert into accounts (id, name, folded, password, quota, created_at, issuer, subject)
                    values (?, ?, ?, ?, ?, ?, ?, ?)
                    on conflict do nothing
                    """,
                            id,
                            name,
                            CaseFolding.fold(name),
                            hash,
                            quota,
                            db.millis(),
                            sso == null ? null : sso.issuer(),
                            sso == null ? null : sso.subject())
                    .update();
            if (rows > 0) {
                audit(actor, "account.created", id, Subject.NONE.with("quota", quota));
                more.run();
            }
            return rows > 0;
        });
        if (added) {
            notes.changed(id);
        }
        return added;
    }

    /** In a transaction: adds to the administrator's record. */
    public void audit(Actor actor, String type, String id, Subject change) {
        new ActivityLog(db).add(ActivityLog.AUDIT, actor, type, change.with("account", get(id).name()));
    }

    /** Creates the account admin unless it exists. If no password is given, prints a random one. */
    public void addAdmin(String given) {
        String password = given.isEmpty() ? Ids.next() : given;
        if (byId(Caller.ADMIN).isEmpty()
                && insert(Caller.ADMIN, "admin", Passwords.hash(password), null, null)
                && given.isEmpty()) {
            // Printed directly, so that no log level hides it.
            System.out.printf("%nThis is shown once. Log in as admin with the password: %s%n%n", password);
        }
    }

    void setPassword(Actor actor, String id, String password) {
        String hash = Passwords.hash(password);
        db.write(id, () -> {
            setPasswordHash(actor, id, hash);
            return id;
        });
    }

    /** In a transaction: also ends the account's logins, its invitation and its lock-out. Its API tokens stay. */
    public void setPasswordHash(Actor actor, String id, String hash) {
        endLogins(id);
        unlock(id);
        db.sql("update accounts set password = ? where id = ?", hash, id).update();
        audit(actor, "account.updated", id, Subject.NONE.with("password_changed", true));
    }

    /** In a transaction: forgets the wrong passwords that were tried for the account. */
    public void unlock(String id) {
        db.sql("delete from failures where target = ?", AccountGuessLimit.target(subject(get(id).name())))
                .update();
    }

    /** What {@link Passwords} counts wrong attempts by. */
    public static String subject(String name) {
        return "account " + CaseFolding.fold(name);
    }

    /** In a transaction: sets the address, or removes it if the text is empty. */
    public void setEmail(Actor actor, String id, String text) {
        String email = StringUtils.stripToNull(text);
        if (email != null && !EmailAddresses.isBare(email)) {
            throw ErrorCode.INVALID_REQUEST.problem("email is " + Problem.quote(email)
                    + ", but must be one address such as name@example.org, in ASCII and with no name.");
        }
        if (!Objects.equals(email, get(id).email())) {
            db.sql("update accounts set email = ? where id = ?", email, id).update();
            audit(actor, "account.updated", id, Subject.NONE.with("email", email));
        }
    }

    /** The flag is stored for the reset-password command, which may run without the server's settings. */
    void markAdminPassword(boolean fromSetting) {
        db.updateFor(
                Caller.ADMIN,
                "update accounts set password_from_setting = ? where id = ?",
                fromSetting ? 1 : 0,
                Caller.ADMIN);
    }

    /** Logs the account's browsers out, and ends its invitation. Must run inside a write. */
    public void endLogins(String id) {
        db.sql("delete from tokens where account = ? and kind in ('LOGIN', 'INVITATION')", id)
                .update();
    }

    /** Gives admin a new random password and returns it, or returns null if there are no accounts. */
    public @Nullable String resetAdmin() {
        Account admin = byId(Caller.ADMIN).orElse(null);
        if (admin == null) {
            return null;
        }
        if (admin.passwordFromSetting()) {
            throw new StartupException(
                    "The server takes the password of admin from partwise.admin.password, so its next start would undo a reset.",
                    "Change that setting and restart. Or remove it, start the server once, and run this again.");
        }
        String password = Ids.next();
        setPassword(Actor.SYSTEM, Caller.ADMIN, password);
        db.update("delete from failures");
        return password;
    }

    static boolean isAdmin(String id, int promoted) {
        return id.equals(Caller.ADMIN) || promoted != 0;
    }

    private static Account account(ResultSet row, int number) throws SQLException {
        String issuer = row.getString("issuer");
        return new Account(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("name"),
                row.getString("password"),
                row.getInt("password_from_setting") != 0,
                Rows.optionalLong(row, "quota"),
                row.getString("email"),
                row.getInt("disabled") != 0,
                Rows.time(row, "created_at"),
                isAdmin(row.getString("id"), row.getInt("promoted")),
                issuer == null ? null : new Account.Identity(issuer, row.getString("subject")));
    }
}
