package dev.partwise.ops;

import dev.partwise.accounts.Accounts;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.links.ShareContents;
import dev.partwise.platform.db.Database;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Postpones expiry to seven days from now, since a restored database does not know of later confirmations, or of restores from its trash. */
public final class ExpiryExtension {
    private static final Duration DURATION = Duration.ofDays(7);

    private ExpiryExtension() {}

    /** Call in a transaction. Returns a message for the operator if it changed any upload. */
    public static Optional<String> grant(Database db) {
        Instant now = db.now();
        Instant until = now.plus(DURATION);
        ShareContents.freezeExpiryTimes(db, now, until);
        TrashCatalog.keepUntil(db, until);
        // The uploads of a removed account stay expired.
        int overdue = UploadCatalog.postponeExpiry(db, now, until, Accounts.SPACE_IDS);
        int dueSoon = UploadCatalog.postponeExpiry(db, until, until, Accounts.SPACE_IDS);
        return overdue + dueSoon == 0
                ? Optional.empty()
                : Optional.of(overdue + " expired uploads stay until " + until + ", as do " + dueSoon
                        + " that would expire before then, since they may have been confirmed after this database was"
                        + " saved. Confirm again those that you want to keep.");
    }
}
