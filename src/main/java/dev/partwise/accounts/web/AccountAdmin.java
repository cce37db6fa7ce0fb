package dev.partwise.accounts.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.CredentialCheck;
import dev.partwise.accounts.Passwords;
import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.accounts.space.Quotas;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** What an administrator does to accounts, and what users change in their own. */
@Component
public final class AccountAdmin {
    static final String[] NEW = {"name", "password", "invite", "quota", "email"};
    static final String[] CHANGES = {"password", "quota", "email", "disabled", "locked", "revoke_tokens"};

    private final Database db;
    private final Accounts accounts;
    private final CredentialCheck credentials;
    private final Passwords passwords;
    private final Invitations invitations;
    private final Quotas quotas;
    private final AccountNotes notes;
    private final ApplicationEventPublisher events;

    /**
     * An account as the API shows it.
     *
     * @param used the bytes that count against its quota
     * @param locked whether wrong passwords have locked it out
     * @param invitation only when it has just been made
     */
    public record View(
            @JsonUnwrapped Account account,
            long used,
            boolean locked,
            @JsonInclude(JsonInclude.Include.NON_NULL) Invitations.@Nullable Invitation invitation) {}

    AccountAdmin(
            Database db,
            Accounts accounts,
            CredentialCheck credentials,
            Passwords passwords,
            Invitations invitations,
            Quotas quotas,
            AccountNotes notes,
            ApplicationEventPublisher events) {
        this.db = db;
        this.accounts = accounts;
        this.credentials = credentials;
        this.passwords = passwords;
        this.invitations = invitations;
        this.quotas = quotas;
        this.notes = notes;
        this.events = events;
    }

    View view(Account account) {
        return new View(account, quotas.used(account.id()), passwords.isLocked(Accounts.subject(account.name())), null);
    }

    /** Creates an account from the parameters {@link #NEW}. */
    View create(Caller caller, Params params) {
        credentials.requirePasswords();
        String name = params.required("name");
        if (!Accounts.isName(name)) {
            throw ErrorCode.INVALID_REQUEST.problem("The name " + Problem.quote(name)
                    + " must be up to 64 letters, digits and . _ @ + -, and start with a letter or digit.");
        }
        boolean invite = params.flag("invite", false);
        if (invite != params.text("password").isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    invite
                            ? "Give either password or invite, not both."
                            : "password is missing or empty. Give one, or set invite to true to let the user choose it.");
        }
        String id = Ids.next();
        String hash = invite ? "" : Passwords.hash(Passwords.requireMinLength(params.text("password")));
        if (!accounts.insert(
                id,
                name,
                hash,
                params.bytes("quota"),
                null,
                caller.actor(),
                () -> accounts.setEmail(caller.actor(), id, params.text("email")))) {
            throw ErrorCode.INVALID_REQUEST
                    .problem("The name " + Problem.quote(name) + " is taken.")
                    .withStatus(409);
        }
        return new View(accounts.get(id), 0, false, invite ? invite(caller, id) : null);
    }

    /** A link on which the user chooses a password. An earlier one stops working, and a present password goes on until then. */
    Invitations.Invitation invite(Caller caller, String idOrName) {
        Account account = accounts.get(idOrName);
        credentials.requirePasswords();
        requireMaySetPassword(caller, account);
        if (account.disabled()) {
            throw Problem.of(409, "The account is disabled, so its invitation would not work. Enable it first.");
        }
        return invitations.create(caller, account);
    }

    private static void requireMaySetPassword(Caller caller, Account account) {
        account.requireChangeablePassword();
        // An administrator from single sign-on could otherwise keep access after the provider revokes it.
        if (account.builtIn() && !caller.actorId().equals(account.id())) {
            throw ErrorCode.FORBIDDEN.problem("Only admin can set the password of admin.");
        }
    }

    /** Applies those of {@link #CHANGES} that are given. An empty password is ignored, and an empty quota means no limit. */
    View change(Caller caller, String idOrName, Params params) {
        Account account = accounts.get(idOrName);
        String id = account.id();
        if (!params.text("password").isEmpty()) {
            requireMaySetPassword(caller, account);
        }
        String hash = params.text("password").isEmpty()
                ? null
                : Passwords.hash(Passwords.requireMinLength(params.text("password")));
        if (params.flag("locked", false)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "locked can only be set to false. To keep someone out, set disabled to true.");
        }
        if (params.flag("disabled", false)
                && (account.builtIn() || caller.actorId().equals(id))) {
            throw ErrorCode.INVALID_REQUEST.problem("Neither your own account nor the account admin can be disabled.");
        }
        return view(db.write(id, () -> {
            if (hash != null) {
                accounts.setPasswordHash(caller.actor(), id, hash);
            }
            if (params.has("email")) {
                accounts.setEmail(caller.actor(), id, params.text("email"));
            }
            Subject change = changeState(accounts.get(id), params);
            if (!change.details().isEmpty()) {
                accounts.audit(caller.actor(), "account.updated", id, change);
            }
            return accounts.get(id);
        }));
    }

    private Subject changeState(Account account, Params params) {
        String id = account.id();
        Subject change = Subject.NONE;
        if (params.has("quota") && !Objects.equals(params.bytes("quota"), account.quota())) {
            db.sql("update accounts set quota = ? where id = ?", params.bytes("quota"), id)
                    .update();
            change = change.with("quota", params.bytes("quota"));
        }
        boolean disabled = params.flag("disabled", account.disabled());
        if (disabled != account.disabled()) {
            db.sql("update accounts set disabled = ? where id = ?", disabled ? 1 : 0, id)
                    .update();
            if (disabled) {
                accounts.endLogins(id);
            }
            change = change.with("disabled", disabled);
        }
        if (!params.flag("locked", true)) {
            accounts.unlock(id);
            change = change.with("locked", false);
        }
        if (params.flag("revoke_tokens", false)) {
            change = change.with(
                    "revoked_tokens",
                    db.sql("delete from tokens where account = ? and kind in ('API', 'S3')", id)
                            .update());
        }
        return change;
    }

    /** Changes the caller's own email, or its password with current_password and password. */
    Account changeOwn(Caller caller, Params params, HttpServletRequest request) {
        if (!params.has("email")) {
            return credentials.changePassword(caller, params, request);
        }
        if (params.has("password") || params.has("current_password")) {
            throw ErrorCode.INVALID_REQUEST.problem("Change email and password in separate requests.");
        }
        return db.write(caller.actorId(), () -> {
            accounts.setEmail(caller.actor(), caller.actorId(), params.text("email"));
            return accounts.get(caller.actorId());
        });
    }

    static void requireRemovable(String id) {
        if (id.equals(Caller.ADMIN)) {
            throw ErrorCode.INVALID_REQUEST.problem("The account admin cannot be removed.");
        }
    }

    /** Removes the account with its tokens and its personal space. The files of shared spaces stay. */
    void remove(Caller caller, String idOrName) {
        String id = accounts.get(idOrName).id();
        requireRemovable(id);
        db.write(id, () -> {
            events.publishEvent(new Account.Removed(accounts.get(id), caller.actor()));
            events.publishEvent(new SpaceRemoved(id));
            accounts.audit(caller.actor(), "account.removed", id, Subject.NONE);
            return db.sql("delete from accounts where id = ?", id).update();
        });
        notes.changed(id);
    }
}
