package dev.partwise.accounts;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.stereotype.Component;

/** Creates, lists, changes and revokes API tokens, or the S3 keys that are tokens too. */
@Component
public final class Tokens {
    private static final String OF_ACCOUNT = "select * from tokens where account = ? and kind = ?";

    private final Database db;
    private final TokenSecrets secrets;
    private final Memberships memberships;
    private final ActivityLog activity;
    private final TokenSecrets.Kind kind;

    /** A token as the API shows it. The secret is included only when the token is created. */
    public record Token(
            @JsonIgnore long seq,
            String id,
            String name,
            String scope,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String space,

            Instant createdAt,
            @Nullable Instant expiresAt,
            @Nullable Instant lastUsedAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String token) {}

    @Autowired
    Tokens(Database db, TokenSecrets secrets, Memberships memberships, ActivityLog activity) {
        this(db, secrets, memberships, activity, TokenSecrets.Kind.API);
    }

    public Tokens(
            Database db, TokenSecrets secrets, Memberships memberships, ActivityLog activity, TokenSecrets.Kind kind) {
        this.kind = kind;
        this.db = db;
        this.secrets = secrets;
        this.memberships = memberships;
        this.activity = activity;
    }

    /** Creates a token from the parameters name, scope, space and expires_in. It ends no later than the token that asks. */
    public Token create(Caller caller, Credential asking, Params params) {
        return create(caller, asking, params, (id, secret) -> null);
    }

    /** The same, with a function that returns what to store of the secret, from the token's id and the secret. */
    public Token create(
            Caller caller, Credential asking, Params params, BiFunction<String, String, @Nullable String> stored) {
        String account = caller.actorId();
        String id = Ids.next();
        String name = params.label("name", "token");
        String scope = scope(params, UserPrincipal.ALL);
        String named = params.optional("space");
        String space = named == null ? null : SpaceResolver.idOf(named, account);
        if (space != null && memberships.role(space, account).isEmpty()) {
            throw Memberships.noSpace(space);
        }
        Duration lifetime = Durations.parse("expires_in", params.text("expires_in"));
        Instant expiry = ObjectUtils.min(lifetime == null ? null : db.now().plus(lifetime), asking.expiresAt());
        return db.write(account, () -> {
            String secret = secrets.insert(kind, id, account, expiry);
            db.sql(
                            "update tokens set name = ?, scope = ?, space = ?, secret = ? where id = ?",
                            name,
                            scope,
                            space,
                            stored.apply(id, secret),
                            id)
                    .update();
            Token token = audit(caller, "token.created", get(account, id));
            return new Token(0, id, name, scope, space, token.createdAt(), expiry, null, secret);
        });
    }

    public Paging.Page<Token> list(String account, Paging paging) {
        return paging.read(db, Tokens::token, Token::seq, OF_ACCOUNT, account, kind.name());
    }

    public Token get(String account, String id) {
        return db.sql(OF_ACCOUNT + " and id = ?", account, kind.name(), Ids.isPlausible(id) ? id : "")
                .query(Tokens::token)
                .optional()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no "
                        + (kind == TokenSecrets.Kind.S3 ? "S3 key " : "token ") + Problem.quote(id) + "."));
    }

    public Token change(Caller caller, String id, Params params) {
        return db.write(caller.actorId(), () -> {
            Token token = get(caller.actorId(), id);
            db.sql(
                            "update tokens set name = ?, scope = ? where id = ?",
                            params.label("name", token.name()),
                            scope(params, token.scope()),
                            id)
                    .update();
            return audit(caller, "token.updated", get(caller.actorId(), id));
        });
    }

    public void revoke(Caller caller, String id) {
        db.write(caller.actorId(), () -> {
            audit(caller, "token.revoked", get(caller.actorId(), id));
            return db.sql("delete from tokens where id = ?", id).update();
        });
    }

    private Token audit(Caller caller, String type, Token token) {
        activity.add(
                ActivityLog.AUDIT,
                caller.actor(),
                type,
                Subject.NONE
                        .with("kind", kind.name().toLowerCase(Locale.ROOT))
                        .with("name", token.name())
                        .with("scope", token.scope())
                        .with("space", token.space())
                        .with("expires_at", token.expiresAt()));
        return token;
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
                row.getString("space"),
                Rows.time(row, "created_at"),
                Rows.optionalTime(row, "expires_at"),
                Rows.optionalTime(row, "last_used_at"),
                null);
    }
}
