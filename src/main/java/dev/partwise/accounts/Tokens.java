package dev.partwise.accounts;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores API tokens and browser logins. A secret has 160 random bits, so a fast hash is enough to protect it. */
@Component
public final class Tokens {
    static final Duration LOGIN_LIFETIME = Duration.ofDays(14);
    private static final String API_TOKENS_OF_ACCOUNT = " where account = ? and expires_at is null";

    private final Database db;

    /** A token as the API shows it. The secret is included only when the token is created. */
    public record Token(
            @JsonIgnore long seq,
            String id,
            String name,
            String scope,
            Instant createdAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String token) {}

    Tokens(Database db) {
        this.db = db;
    }

    /** Creates a token from the parameters name and scope. */
    public Token create(String account, Params params) {
        String id = Ids.next();
        String name = params.label("name", "token");
        String scope = scope(params, UserPrincipal.ALL);
        String secret = insert(id, account, name, scope, null);
        return new Token(0, id, name, scope, get(account, id).createdAt(), secret);
    }

    /** Returns the secret for the browser's cookie. */
    String logIn(String account) {
        long now = db.millis();
        db.update("delete from tokens where expires_at <= ?", now);
        return insert(Ids.next(), account, "login", UserPrincipal.ALL, now + LOGIN_LIFETIME.toMillis());
    }

    void logOut(String secret) {
        db.update("delete from tokens where hash = ? and expires_at is not null", DigestUtils.sha256Hex(secret));
    }

    private String insert(String id, String account, String name, String scope, @Nullable Long expiry) {
        String secret = "pw_" + Ids.random(32);
        db.updateFor(account, """
                insert into tokens (id, account, name, scope, hash, created_at, expires_at)
                values (?, ?, ?, ?, ?, ?, ?)
                """, id, account, name, scope, DigestUtils.sha256Hex(secret), db.millis(), expiry);
        return secret;
    }

    static boolean isToken(String secret) {
        return secret.matches("pw_[a-z2-7]{32}");
    }

    /** Never cached, so that revoking works at once on every node. */
    Optional<UserPrincipal> bearer(String secret) {
        return db.sql("""
                select a.id, a.name, t.scope, t.id, a.promoted from tokens t
                join accounts a on a.id = t.account
                where t.hash = ? and a.refused = 0 and (t.expires_at is null or t.expires_at > ?)
                """, DigestUtils.sha256Hex(secret), db.millis())
                .query((row, n) -> new UserPrincipal(
                        row.getString(1),
                        row.getString(2),
                        row.getString(3),
                        row.getString(4),
                        Accounts.isAdmin(row.getString(1), row.getInt(5))))
                .optional();
    }

    public Paging.Page<Token> list(String account, Paging paging) {
        return paging.read(db, Tokens::token, Token::seq, "select * from tokens" + API_TOKENS_OF_ACCOUNT, account);
    }

    public Token get(String account, String id) {
        Optional<Token> token = Ids.isPlausible(id)
                ? db.sql("select * from tokens" + API_TOKENS_OF_ACCOUNT + " and id = ?", account, id)
                        .query(Tokens::token)
                        .optional()
                : Optional.empty();
        return token.orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no token " + Problem.quote(id) + "."));
    }

    public Token change(String account, String id, Params params) {
        Token token = get(account, id);
        db.update(
                "update tokens set name = ?, scope = ? where id = ?",
                params.label("name", token.name()),
                scope(params, token.scope()),
                id);
        return get(account, id);
    }

    public void revoke(String account, String id) {
        db.update("delete from tokens where id = ?", get(account, id).id());
    }

    private static String scope(Params params, String otherwise) {
        String scope = params.label("scope", otherwise);
        if (!List.of(UserPrincipal.UPLOAD, UserPrincipal.SHARE, UserPrincipal.READ, UserPrincipal.ALL)
                .contains(scope)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "scope is " + Problem.quote(scope) + ", but can be upload, share, read or all.");
        }
        return scope;
    }

    private static Token token(ResultSet row, int number) throws SQLException {
        return new Token(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("name"),
                row.getString("scope"),
                Rows.time(row, "created_at"),
                null);
    }
}
