package dev.partwise.storage.recovery;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** An older catalog does not know which of its expiring uploads were confirmed later, so none may go for seven days. */
public final class ExpiryExtension {
    private static final Duration DURATION = Duration.ofDays(7);

    private ExpiryExtension() {}

    /** Within a write. Returns what to tell the operator, if it changed any upload. */
    public static Optional<String> grant(Database db) {
        Instant now = Rows.now();
        Instant until = now.plus(DURATION);
        int overdue = postpone(db, now, until);
        int dueSoon = postpone(db, until, until);
        return overdue + dueSoon == 0
                ? Optional.empty()
                : Optional.of(overdue + " expired uploads stay until " + until + ", as do " + dueSoon
                        + " that would expire before then, since they may have been confirmed after this catalog was"
                        + " saved. Confirm again those that you want to keep.");
    }

    /** The uploads of a removed account stay expired. */
    private static int postpone(Database db, Instant dueBefore, Instant until) {
        return db.sql(
                        "update uploads set expires_at = ? where expires_at < ? and (owner = ? or owner in (select id from accounts))",
                        until.toEpochMilli(),
                        dueBefore.toEpochMilli(),
                        Caller.ADMIN)
                .update();
    }
}
