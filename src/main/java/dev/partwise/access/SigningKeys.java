package dev.partwise.access;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.body.reader.Params;
import dev.partwise.db.Database;
import dev.partwise.db.Ids;
import dev.partwise.db.Paging;
import dev.partwise.db.Rows;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** The rows of the keys with which addresses are signed. Never cached, so that revoking works at once on every node. */
@Component
public final class SigningKeys {
    /** 260 random bits. HS256 asks for 256. */
    private static final int SECRET_LENGTH = 52;

    private final Database db;

    /** A key as the API shows it. The secret is there only when it is new. */
    public record Key(
            @JsonIgnore long seq,
            String id,
            String name,
            Instant createdAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String secret) {}

    /** What signs, and whose files it opens. */
    public record Secret(String keyId, String owner, String text) {
        @Override
        public String toString() {
            return "The secret of " + keyId;
        }
    }

    SigningKeys(Database db) {
        this.db = db;
    }

    /** From name. */
    public Key create(String owner, Params params) {
        String name = params.label("name", "key");
        Secret secret = db.write(owner, () -> insert(owner, name, false));
        return new Key(0, secret.keyId(), name, get(owner, secret.keyId()).createdAt(), secret.text());
    }

    /** The key with which the service signs for an account. After it is revoked there is a new one. */
    public Secret automatic(String owner) {
        return findAutomatic(owner)
                .orElseGet(() -> db.write(
                        owner,
                        () -> findAutomatic(owner).orElseGet(() -> insert(owner, "Addresses made by Partwise", true))));
    }

    private Optional<Secret> findAutomatic(String owner) {
        return db.sql("select id, owner, secret from signing_keys where owner = ? and automatic = 1", owner)
                .query(SigningKeys::secret)
                .optional();
    }

    private Secret insert(String owner, String name, boolean automatic) {
        Secret secret = new Secret(Ids.next(), owner, Ids.random(SECRET_LENGTH));
        db.queue(
                "insert into signing_keys (id, owner, name, secret, automatic, created_at) values (?, ?, ?, ?, ?, ?)",
                secret.keyId(),
                owner,
                name,
                secret.text(),
                automatic ? 1 : 0,
                System.currentTimeMillis());
        return secret;
    }

    public Optional<Secret> secretOf(String id) {
        return Ids.isPlausible(id)
                ? db.sql("select id, owner, secret from signing_keys where id = ?", id)
                        .query(SigningKeys::secret)
                        .optional()
                : Optional.empty();
    }

    public Paging.Page<Key> list(String owner, Paging paging) {
        return paging.page(
                db.sql(
                                "select * from signing_keys where owner = ? and seq < ? order by seq desc limit ?",
                                owner,
                                paging.before(),
                                paging.limit() + 1)
                        .query(SigningKeys::key)
                        .list(),
                Key::seq);
    }

    public Key get(String owner, String id) {
        Optional<Key> key = Ids.isPlausible(id)
                ? db.sql("select * from signing_keys where owner = ? and id = ?", owner, id)
                        .query(SigningKeys::key)
                        .optional()
                : Optional.empty();
        return key.orElseThrow(() -> Code.NOT_FOUND.problem("There is no key " + Problem.quote(id) + "."));
    }

    public void revoke(String owner, String id) {
        db.update("delete from signing_keys where id = ?", get(owner, id).id());
    }

    @EventListener
    public void revokeAll(Account.Removed account) {
        db.sql("delete from signing_keys where owner = ?", account.id()).update();
    }

    private static Key key(ResultSet row, int number) throws SQLException {
        return new Key(
                row.getLong("seq"), row.getString("id"), row.getString("name"), Rows.time(row, "created_at"), null);
    }

    private static Secret secret(ResultSet row, int number) throws SQLException {
        return new Secret(row.getString(1), row.getString(2), row.getString(3));
    }
}
