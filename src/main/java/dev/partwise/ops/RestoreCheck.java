package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.RestoreDetector;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.Notes;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.storage.cleanup.Runs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Detects the first start on a restored backup, before any sweep. It grants the {@link ExpiryExtension}, and logs what
 * the restore has undone.
 */
@Component
final class RestoreCheck {
    private static final Logger log = LoggerFactory.getLogger(RestoreCheck.class);

    /** The store's note with the id of the latest server start. A database without that id is older than the store. */
    private static final String LATEST_RUN = "latest-run";

    private static final String UNDONE = "This is the first start on a restored backup. Links, tokens, keys and"
            + " accounts that were revoked or removed since the backup are valid again, as are old passwords and spent"
            + " downloads. Revoke or change them again.";
    private static final String UNLISTED =
            "The storage was used after this database was saved. Unless you have done so, stop and run the command recover to list the newer files.";

    private final Database db;
    private final Notes notes;
    private final String processId;

    RestoreCheck(Database db, BlobStore blobs, Heartbeats heartbeats) {
        this.db = db;
        this.notes = blobs.notes();
        this.processId = heartbeats.id();
        boolean older;
        try {
            older = isOlderThanStore();
        } catch (IOException | Problem e) {
            log.warn("Could not check whether the storage is newer than the database: {}", e.toString());
            check(false);
            return;
        }
        check(older);
        try {
            notes.put(LATEST_RUN, out -> out.write((processId + "\n").getBytes(UTF_8)));
        } catch (IOException | Problem e) {
            log.warn("Could not record this server start in the storage: {}", e.toString());
        }
    }

    private void check(boolean olderThanStore) {
        db.write(() -> {
                    List<String> warnings = new ArrayList<>();
                    // A database with no earlier server start is new, not restored.
                    if (RestoreDetector.unmark(db) || (olderThanStore && Runs.existsOtherThan(db, processId))) {
                        warnings.add(UNDONE);
                        ExpiryExtension.grant(db).ifPresent(warnings::add);
                    }
                    return warnings;
                })
                .forEach(log::warn);
        if (olderThanStore) {
            log.warn(UNLISTED);
        }
    }

    private boolean isOlderThanStore() throws IOException {
        try (InputStream note = notes.open(LATEST_RUN)) {
            return !Runs.exists(db, new String(note.readNBytes(64), UTF_8).trim());
        } catch (NoSuchFileException e) {
            return false;
        }
    }
}
