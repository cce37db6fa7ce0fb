package dev.partwise.accounts;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.accounts.member.Grants;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.accounts.secret.StoredSecrets;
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
import dev.partwise.platform.http.Role;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Stores the keys for signed URLs. They are never cached, so revoking one works at once on every node. */
@Component
public final class SigningKeys implements Grants {
    /** 260 random bits. HS256 asks for 256. */
    private static final int SECRET_LENGTH = 52;

    private final Database db;
    private final StoredSecrets secrets;
    private final Memberships memberships;
    private final ActivityLog activity;

    /** A key as the API shows it. The secret is included only when the key is created. */
    public record Key(
            @JsonIgnore long seq,
            String id,
            String name,
            Instant createdAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String secret) {}

    /** A key's secret, and the space whose files it can sign URLs for. */
    public record Secret(String keyId, String owner, String text) {
        @Override
        public String toString() {
            return "The secret of " + keyId;
        }
    }

    public SigningKeys(Database db, StoredSecrets secrets) {
        this.secrets = secrets;
        this.db = db;
        this.memberships = new Memberships(db);
        this.activity = new ActivityLog(db);
    }

    /** Creates a key from the parameter name. */
    public Key create(Caller caller, Params params) {
        String name = params.label("name", "key");
        Secret secret = db.write(caller.owner(), () -> insert(caller, name, false));
        return new Key(
                0, secret.keyId(), name, get(caller.owner(), secret.keyId()).createdAt(), secret.text());
    }

    /** Returns the key that the server itself signs with, and creates one if there is none. Each member has their own. */
    public Secret automatic(Caller caller) {
        String name = "Addresses made by Partwise"
                + (caller.isInSharedSpace() ? " for " + caller.actor().name() : "");
        return findAutomatic(caller)
                .orElseGet(() -> db.write(
                        caller.owner(), () -> findAutomatic(caller).orElseGet(() -> insert(caller, name, true))));
    }

    private Optional<Secret> findAutomatic(Caller caller) {
        return db.sql(
                        "select id, owner, secret from signing_keys where owner = ? and created_by = ? and automatic = 1",
                        caller.owner(),
                        caller.actorId())
                .query(this::secret)
                .optional();
    }

    private Secret insert(Caller caller, String name, boolean automatic) {
        memberships.recheck(caller, Role.EDITOR, "make keys");
        Secret secret = new Secret(Ids.next(), caller.owner(), Ids.random(SECRET_LENGTH));
        db.sql(
                        "insert into signing_keys (id, owner, created_by, name, secret, automatic, created_at) values (?, ?, ?, ?, ?, ?, ?)",
                        secret.keyId(),
                        caller.owner(),
                        caller.actorId(),
                        name,
                        secrets.seal(secret.keyId(), secret.owner(), secret.text()),
                        automatic ? 1 : 0,
                        db.millis())
                .update();
        activity.add(caller, "key.created", Subject.NONE.with("name", name));
        return secret;
    }

    /** Empty while the account that made the key is disabled, since the secret opens every file of its space. */
    public Optional<Secret> secretOf(String id) {
        return db.sql(
                        "select id, owner, secret from signing_keys where id = ? and not exists (select 1 from accounts a where a.id = created_by and a.disabled = 1)",
                        Ids.isPlausible(id) ? id : "")
                .query(this::secret)
                .optional();
    }

    public Paging.Page<Key> list(String owner, Paging paging) {
        return paging.read(db, SigningKeys::key, Key::seq, "select * from signing_keys where owner = ?", owner);
    }

    public Key get(String owner, String id) {
        Optional<Key> key = Ids.isPlausible(id)
                ? db.sql("select * from signing_keys where owner = ? and id = ?", owner, id)
                        .query(SigningKeys::key)
                        .optional()
                : Optional.empty();
        return key.orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no key " + Problem.quote(id) + "."));
    }

    public void revoke(Caller caller, String id) {
        db.write(
                caller.owner(),
                () -> revoke(
                        caller.owner(),
                        caller.actor(),
                        "id",
                        get(caller.owner(), id).id()));
    }

    private int revoke(String space, Actor actor, String column, String value) {
        List<String> names = db.sql(
                        "delete from signing_keys where owner = ? and " + column + " = ? returning name", space, value)
                .query((row, n) -> row.getString(1))
                .list();
        names.forEach(name -> activity.add(space, actor, "key.revoked", Subject.NONE.with("name", name)));
        return names.size();
    }

    @Override
    public List<Grant> of(String space, String account) {
        return db.sql(
                        "select id, name from signing_keys where owner = ? and created_by = ? order by seq limit ?",
                        space,
                        account,
                        MOST_LISTED)
                .query((row, n) -> new Grant("key", row.getString(1), row.getString(2)))
                .list();
    }

    @Override
    public void end(String space, String account, Actor actor) {
        revoke(space, actor, "created_by", account);
    }

    @EventListener
    public void revokeAll(SpaceRemoved space) {
        db.sql("delete from signing_keys where owner = ?", space.id()).update();
    }

    private static Key key(ResultSet row, int number) throws SQLException {
        return new Key(
                row.getLong("seq"), row.getString("id"), row.getString("name"), Rows.time(row, "created_at"), null);
    }

    private Secret secret(ResultSet row, int number) throws SQLException {
        return new Secret(
                row.getString(1), row.getString(2), secrets.open(row.getString(1), row.getString(2), row.getString(3)));
    }
}
