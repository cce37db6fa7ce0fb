package dev.partwise.accounts;

import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Stores accounts in the database. */
@Component
public final class Accounts {
    /** A subquery: the ids of all accounts. */
    public static final String IDS = "(select id from accounts)";

    private static final String SELECT = """
            select a.*, coalesce(s.bytes, 0) as used
            from accounts a
            left join used_space s on s.owner = a.id
            """;
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._@+-]{0,63}");

    private final Database db;
    private final ApplicationEventPublisher events;
    private final AccountNotes notes;

    public Accounts(Database db, ApplicationEventPublisher events, AccountNotes notes) {
        this.notes = notes;
        this.db = db;
        this.events = events;
    }

    public Optional<Account> byId(String id) {
        return Ids.isPlausible(id) ? find("a.id = ?", id) : Optional.empty();
    }

    /** Like {@link #byId}, but deferred for use in an upload's commit. */
    public Lookup<Optional<Account>> lookUp(String id) {
        return db.lookup(Accounts::account, SELECT + " where a.id = ?", id);
    }

    Optional<Account> byName(String name) {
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

    /** Creates an account from the parameters name, password and quota. */
    public Account create(Params params) {
        String name = params.required("name");
        if (!isName(name)) {
            throw ErrorCode.INVALID_REQUEST.problem("The name " + Problem.quote(name)
                    + " must be up to 64 letters, digits and . _ @ + -, and start with a letter or digit.");
        }
        String id = Ids.next();
        String hash = Passwords.hash(Passwords.requireMinLength(params.required("password")));
        if (!insert(id, name, hash, params.bytes("quota"), null)) {
            throw ErrorCode.INVALID_REQUEST
                    .problem("The name " + Problem.quote(name) + " is taken.")
                    .withStatus(409);
        }
        return get(id);
    }

    /** Returns false if the name or the identity is taken. */
    public boolean insert(String id, String name, String hash, @Nullable Long quota, Account.@Nullable Identity sso) {
        // Inserts run under the administrator's lock, so that paging through the accounts skips none.
        boolean added = db.updateFor(
                        Caller.ADMIN,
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
                > 0;
        if (added) {
            notes.changed(id);
        }
        return added;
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

    /** Sets the password and the quota, if given. An empty password is ignored, and an empty quota means no limit. */
    public Account change(Caller caller, String idOrName, Params params) {
        Account account = get(idOrName);
        String id = account.id();
        if (!params.text("password").isEmpty()) {
            account.requireChangeablePassword();
            // An administrator from single sign-on could otherwise keep access after the provider revokes it.
            if (account.builtIn() && !caller.owner().equals(id)) {
                throw ErrorCode.FORBIDDEN.problem("Only admin can set the password of admin.");
            }
            Passwords.requireMinLength(params.text("password"));
        }
        if (params.has("quota")) {
            db.updateFor(id, "update accounts set quota = ? where id = ?", params.bytes("quota"), id);
        }
        if (!params.text("password").isEmpty()) {
            setPassword(id, params.text("password"));
        }
        return get(id);
    }

    /** Logs the account's browsers out. Its API tokens stay. */
    void setPassword(String id, String password) {
        String hash = Passwords.hash(password);
        db.write(id, () -> {
            endLogins(id);
            return db.sql("update accounts set password = ? where id = ?", hash, id)
                    .update();
        });
    }

    /** The flag is stored for the reset-password command, which may run without the server's settings. */
    void markAdminPassword(boolean fromSetting) {
        db.updateFor(
                Caller.ADMIN,
                "update accounts set password_from_setting = ? where id = ?",
                fromSetting ? 1 : 0,
                Caller.ADMIN);
    }

    /** Logs the account's browsers out. Must run inside a write. */
    public void endLogins(String id) {
        db.sql("delete from tokens where account = ? and expires_at is not null", id)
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
        setPassword(Caller.ADMIN, password);
        db.update("delete from failures");
        return password;
    }

    /** Removes the account and its tokens. Listeners of {@link Account.Removed} deal with its uploads and links. */
    public void remove(String idOrName) {
        Account account = get(idOrName);
        if (account.builtIn()) {
            throw ErrorCode.INVALID_REQUEST.problem("The account admin cannot be removed.");
        }
        db.write(account.id(), () -> {
            events.publishEvent(new Account.Removed(account.id()));
            return db.sql("delete from accounts where id = ?", account.id()).update();
        });
        notes.changed(account.id());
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
                row.getLong("used"),
                Rows.time(row, "created_at"),
                isAdmin(row.getString("id"), row.getInt("promoted")),
                issuer == null ? null : new Account.Identity(issuer, row.getString("subject")));
    }
}
