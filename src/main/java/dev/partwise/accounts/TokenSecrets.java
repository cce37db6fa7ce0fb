package dev.partwise.accounts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Issues and checks the secrets of API tokens, S3 keys, browser logins and invitations. A secret has 160 random bits, so a fast
 * hash is enough to protect it.
 */
@Component
public final class TokenSecrets {
    private static final Logger log = LoggerFactory.getLogger(TokenSecrets.class);

    /** A token's last use is written at most once in this time. */
    private static final Duration USE_PRECISION = Duration.ofMinutes(1);

    private final Database db;
    private final Cache<String, Long> noted =
            Caffeine.newBuilder().maximumSize(10_000).build();

    /** These are stored by name. */
    public enum Kind {
        API,
        S3,
        LOGIN,
        INVITATION
    }

    TokenSecrets(Database db) {
        this.db = db;
    }

    /** In a transaction: adds a row with full rights, and returns its secret. */
    public String insert(Kind kind, String id, String account, @Nullable Instant expiry) {
        String secret = "pw_" + Ids.random(32);
        db.sql(
                        "insert into tokens (id, account, kind, name, scope, hash, created_at, expires_at) values (?, ?, ?, '', ?, ?, ?, ?)",
                        id,
                        account,
                        kind.name(),
                        UserPrincipal.ALL,
                        DigestUtils.sha256Hex(secret),
                        db.millis(),
                        Rows.millis(expiry))
                .update();
        return secret;
    }

    /** Returns the secret for the browser's cookie. */
    String logIn(String account, Duration lifetime) {
        db.update("delete from tokens where kind in ('LOGIN', 'INVITATION') and expires_at <= ?", db.millis());
        return db.write(
                account, () -> insert(Kind.LOGIN, Ids.next(), account, db.now().plus(lifetime)));
    }

    void logOut(String secret) {
        db.update("delete from tokens where hash = ? and kind = 'LOGIN'", DigestUtils.sha256Hex(secret));
    }

    static boolean isToken(String secret) {
        return secret.matches("pw_[a-z2-7]{32}");
    }

    Optional<UserPrincipal> bearer(String secret) {
        return find("t.hash = ? and t.kind in ('API', 'LOGIN')", DigestUtils.sha256Hex(secret))
                .map(found -> noteUse(found.principal()));
    }

    /** The holder of an S3 key, and its secret as it is stored. */
    public record Holder(UserPrincipal principal, String storedSecret) {}

    public Optional<Holder> s3Key(String id) {
        return find("t.id = ? and t.kind = 'S3'", id);
    }

    /** Never cached, so that revoking works at once on every node. A bound token has no administrator's rights. */
    private Optional<Holder> find(String condition, String value) {
        return db.sql("""
                        select a.id, a.name, t.scope, t.id, a.promoted, t.kind, t.name, t.space, t.expires_at, coalesce(t.secret, '') from tokens t
                        join accounts a on a.id = t.account
                        where a.refused = 0 and a.disabled = 0 and (t.expires_at is null or t.expires_at > ?) and
                        """ + condition, db.millis(), value)
                .query((row, n) -> new Holder(
                        new UserPrincipal(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3),
                                row.getString(4),
                                Accounts.isAdmin(row.getString(1), row.getInt(5)) && row.getString(8) == null,
                                row.getString(6).equals(Kind.LOGIN.name())
                                        ? null
                                        : new UserPrincipal.ApiToken(
                                                row.getString(7),
                                                row.getString(8),
                                                Rows.optionalTime(row, "expires_at"))),
                        row.getString(10)))
                .optional();
    }

    /** Call it once the secret has been proved. */
    public UserPrincipal noteUse(UserPrincipal principal) {
        String id = principal.token();
        long now = db.millis();
        long period = now / USE_PRECISION.toMillis();
        if (principal.apiToken() != null && !Objects.equals(noted.asMap().put(id, period), period)) {
            try {
                db.update("update tokens set last_used_at = ? where id = ?", now, id);
            } catch (RuntimeException e) {
                // A full disk still serves downloads and deletes.
                log.warn("Could not record the use of a token: {}", e.toString());
            }
        }
        return principal;
    }
}
