package dev.partwise.accounts.s3key;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.TokenSecrets;
import dev.partwise.accounts.Tokens;
import dev.partwise.accounts.UserPrincipal;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.secret.StoredSecrets;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.settings.S3ApiSettings;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The keys of the S3 API. Each is a token whose secret is stored, and whose access key is its id in upper case. */
@Component
public final class S3Keys {
    /** The parameters of {@link #create}. */
    public static final List<String> MEMBERS = List.of("name", "scope", "space", "expires_in");

    private final Tokens tokens;
    private final TokenSecrets secrets;
    private final StoredSecrets stored;
    private final LoginMode mode;
    private final S3ApiSettings settings;

    /** A key as the API shows it. The secret is included only when the key is created. */
    public record Key(
            String id,
            String name,
            String scope,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String space,

            String accessKey,
            Instant createdAt,
            @Nullable Instant expiresAt,
            @Nullable Instant lastUsedAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String secretKey) {
        static Key of(Tokens.Token token) {
            return new Key(
                    token.id(),
                    token.name(),
                    token.scope(),
                    token.space(),
                    token.id().toUpperCase(Locale.ROOT),
                    token.createdAt(),
                    token.expiresAt(),
                    token.lastUsedAt(),
                    token.token());
        }
    }

    /** Who holds an access key, if they can prove to know the secret. */
    public record Holder(UserPrincipal principal, String secret) {
        @Override
        public String toString() {
            return "An S3 key of " + principal.account();
        }
    }

    S3Keys(
            Database db,
            TokenSecrets secrets,
            Memberships memberships,
            ActivityLog activity,
            StoredSecrets stored,
            LoginMode mode,
            Settings settings) {
        this.tokens = new Tokens(db, secrets, memberships, activity, TokenSecrets.Kind.S3);
        this.secrets = secrets;
        this.stored = stored;
        this.mode = mode;
        this.settings = settings.s3Api();
    }

    /** Whether this node offers the S3 API. */
    public boolean areUsable() {
        return settings.port() != null;
    }

    public Key create(Caller caller, Credential asking, Params params) {
        if (mode.isLocal()) {
            throw ErrorCode.FORBIDDEN.problem(
                    "Local mode has one S3 key, which partwise.s3-api.access-key and partwise.s3-api.secret-key set."
                            + " For more, set partwise.admin.password and restart.");
        }
        return Key.of(tokens.create(caller, asking, params, (id, secret) -> stored.seal(id, caller.actorId(), secret)));
    }

    public Paging.Page<Key> list(Caller caller, Paging paging) {
        return tokens.list(caller.actorId(), paging).map(Key::of);
    }

    public Key get(Caller caller, String id) {
        return Key.of(tokens.get(caller.actorId(), id));
    }

    public void revoke(Caller caller, String id) {
        tokens.revoke(caller, id);
    }

    /** Empty if the key is unknown, revoked or expired, or its account is disabled. */
    public Optional<Holder> holder(String accessKey) {
        if (!accessKey.isEmpty() && accessKey.equals(settings.accessKey())) {
            return Optional.of(new Holder(
                    new UserPrincipal(
                            Caller.ADMIN,
                            Caller.ADMIN,
                            UserPrincipal.ALL,
                            "",
                            false,
                            new UserPrincipal.ApiToken("partwise.s3-api.access-key", null, null)),
                    settings.secretKey()));
        }
        return !accessKey.matches("[A-Z2-7]{26}")
                ? Optional.empty()
                : secrets.s3Key(accessKey.toLowerCase(Locale.ROOT))
                        .map(key -> new Holder(
                                key.principal(),
                                stored.open(
                                        key.principal().token(), key.principal().account(), key.storedSecret())));
    }

    /** Call it once the secret has been proved. */
    public void noteUse(Holder holder) {
        if (!holder.principal().token().isEmpty()) {
            secrets.noteUse(holder.principal());
        }
    }
}
