package dev.partwise.accounts.recovery;

import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Writes missing recovery notes at startup, and retries at each sweep until the blob store accepts them. */
@Component
public final class RecoveryNoteWriter {
    private static final Logger log = LoggerFactory.getLogger(RecoveryNoteWriter.class);

    private final Database db;
    private final AccountNotes accounts;
    private final FormatOneNotes formatOne;
    private volatile boolean written;

    RecoveryNoteWriter(Database db, AccountNotes accounts, FormatOneNotes formatOne) {
        this.db = db;
        this.accounts = accounts;
        this.formatOne = formatOne;
        catchUp();
    }

    @EventListener(SweepEvent.class)
    public void catchUp() {
        accounts.retry();
        try {
            if (!written) {
                accounts.addMissing();
                formatOne.write();
                written = true;
            }
        } catch (IOException | RuntimeException e) {
            log.warn("Could not write the recovery notes. The next sweep will retry: {}", e.toString());
        }
    }

    /**
     * For a database without accounts, returns whether the blob store shows that there were some. If the store fails,
     * the database is trusted only if it lists uploads.
     */
    public boolean hadAccounts() {
        try {
            formatOne.write();
            return accounts.hadAccounts();
        } catch (IOException | RuntimeException e) {
            if (UploadCatalog.any(db)) {
                return false;
            }
            throw new StartupException(
                    "The database is empty, and the storage cannot tell whether its files belong to accounts: "
                            + e.getMessage(),
                    "Start again when the storage works, or set partwise.admin.password.");
        }
    }
}
