package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import dev.partwise.storage.cleanup.SweepEvent;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Remembers for a day what the first request with each idempotency key stored. */
@Component
public final class IdempotencyKeys {
    public static final String HEADER = "Idempotency-Key";

    /** The parameter in which a page's form has its key. It stands in for the header. */
    public static final String FORM_KEY = "_form";

    /** The fingerprint of a key under which nothing may be stored any more. */
    private static final String CANCELLED = "cancelled";

    private static final Duration LIFETIME = Duration.ofDays(1);
    private static final int MAX_LENGTH = 255;

    private final Database db;
    private final JsonMapper json;

    /** The first request with a key. */
    record Original(String fingerprint, Upload upload) {
        Upload replayFor(String other) {
            if (!fingerprint.equals(other)) {
                throw ErrorCode.INVALID_REQUEST
                        .problem("This " + HEADER
                                + " was already used for different content. Give each new upload a new key.")
                        .withStatus(422);
            }
            return upload;
        }
    }

    IdempotencyKeys(Database db, JsonMapper json) {
        this.db = db;
        this.json = json;
    }

    /** Returns the request's key, scoped to its account or link, or null if it has none. */
    static @Nullable String key(Caller caller, HttpServletRequest request) {
        List<String> given = Collections.list(request.getHeaders(HEADER));
        if (given.isEmpty()) {
            String ofForm = request.getParameter(FORM_KEY);
            return ofForm == null ? null : scoped(caller, ofForm);
        }
        String key = given.get(0).strip();
        if (key.length() > 1 && key.startsWith("\"") && key.endsWith("\"")) {
            key = key.substring(1, key.length() - 1).replaceAll("\\\\([\"\\\\])", "$1");
        }
        if (key.isEmpty() || key.length() > MAX_LENGTH || Set.copyOf(given).size() > 1) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Send one " + HEADER + " of 1 to " + MAX_LENGTH + " characters, such as a random UUID.");
        }
        return scoped(caller, key);
    }

    private static String scoped(Caller caller, String key) {
        return DigestUtils.sha256Hex(caller.sendingAs() + " " + caller.sender().channel() + " " + key);
    }

    /** The id of the upload that was stored under a key, or null. */
    public record Outcome(@Nullable String id) {}

    /** A request with this key may still be running. */
    public Outcome outcome(Caller caller, String key) {
        String id = scoped(caller, key);
        boolean cancelled = db.exists("select 1 from retries where id = ? and fingerprint = ?", id, CANCELLED);
        return new Outcome(
                cancelled
                        ? null
                        : find(id).map(original -> original.upload().id()).orElse(null));
    }

    /** Keeps a request that is still running from being stored, so that the outcome is final. */
    public Outcome cancel(Caller caller, String key) {
        db.updateFor(
                caller.owner(),
                "insert into retries (id, fingerprint, upload, expires_at) values (?, ?, '', ?) on conflict do nothing",
                scoped(caller, key),
                CANCELLED,
                db.millis() + LIFETIME.toMillis());
        return outcome(caller, key);
    }

    /** Whether the request repeats one that was stored. */
    boolean isRepeat(Caller caller, HttpServletRequest request) {
        String key = key(caller, request);
        return key != null && size(key).isPresent();
    }

    private Optional<Long> size(String key) {
        return db.sql("select octet_length(upload) from retries where id = ? and expires_at > ?", key, db.millis())
                .query((row, n) -> row.getLong(1))
                .optional();
    }

    Optional<Original> find(String key) {
        return size(key).flatMap(size -> {
            Memory.current().reserveAtMost(2 * size);
            return db.sql("select fingerprint, upload from retries where id = ?", key)
                    .query((row, n) -> {
                        if (row.getString(1).equals(CANCELLED)) {
                            throw ErrorCode.GONE.problem("This upload was cancelled. Nothing was stored.");
                        }
                        return new Original(row.getString(1), json.readValue(row.getString(2), Upload.class));
                    })
                    .optional();
        });
    }

    /** Runs in the upload's transaction. Keeps a copy of the upload, which may change or be deleted before a retry. */
    void record(String key, String fingerprint, Upload upload) {
        long now = db.millis();
        // The receipt for a request link shows no fields, and a second copy of them would not count against the quota.
        Upload kept = upload.sender().link() == null ? upload : upload.withoutText();
        db.lookup(
                        (row, n) -> true,
                        """
        insert into retries (id, fingerprint, upload, expires_at) values (?, ?, ?, ?)
        on conflict (id) do update
        set fingerprint = excluded.fingerprint, upload = excluded.upload, expires_at = excluded.expires_at
        where retries.expires_at <= ? returning id
        """,
                        key,
                        fingerprint,
                        json.writeValueAsString(kept),
                        now + LIFETIME.toMillis(),
                        now)
                .check(recorded -> {
                    if (recorded.isEmpty()) {
                        throw concurrentRequest();
                    }
                });
    }

    static Problem concurrentRequest() {
        return ErrorCode.INVALID_REQUEST
                .problem("Another request with this " + HEADER
                        + " was running. Send this one again to get its response.")
                .withStatus(409);
    }

    @EventListener(SweepEvent.class)
    public void removeExpired() {
        long now = db.millis();
        if (db.exists("select 1 from retries where expires_at <= ? limit 1", now)) {
            db.update("delete from retries where expires_at <= ?", now);
        }
    }
}
