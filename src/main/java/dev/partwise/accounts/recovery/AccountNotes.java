package dev.partwise.accounts.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.Notes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Keeps a note with the name of each account and shared space in the blob store. The note for admin shows that accounts were in use. */
@Component
public final class AccountNotes {
    private static final Logger log = LoggerFactory.getLogger(AccountNotes.class);
    private static final String PREFIX = "account-";
    private static final int MAX_NAME_BYTES = 256;

    private final Database db;
    private final Notes notes;

    /** The accounts whose notes could not be brought up to date. */
    private final Set<String> outdated = ConcurrentHashMap.newKeySet();

    public AccountNotes(Database db, BlobStore blobs) {
        this.db = db;
        this.notes = blobs.notes();
    }

    /** Updates the note after an account or a space was created, renamed or removed. A failure is left for {@link #retry}. */
    public void changed(String id) {
        outdated.remove(id);
        try {
            Optional<String> name = nameInDatabase(id);
            if (name.isPresent()) {
                put(id, name.get());
            } else {
                notes.delete(PREFIX + id);
            }
        } catch (IOException | RuntimeException e) {
            outdated.add(id);
            log.warn(
                    "Could not update the recovery note of account {}. The next sweep will retry: {}",
                    id,
                    e.toString());
        }
    }

    void retry() {
        List.copyOf(outdated).forEach(this::changed);
    }

    /** Writes missing notes. It deletes none, because the database may be the side that is out of date. */
    public void addMissing() throws IOException {
        Set<String> present = Set.copyOf(notes.names(PREFIX));
        for (Map.Entry<String, String> account : listed()) {
            if (!present.contains(PREFIX + account.getKey())) {
                put(account.getKey(), account.getValue());
            }
        }
    }

    /** Returns the id and name of each account and space in the database, oldest first. */
    public List<Map.Entry<String, String>> listed() {
        return db.sql(
                        "select id, name, 0 as shared, seq from accounts union all select id, name, 1, seq from spaces order by shared, seq")
                .query((row, n) -> Map.entry(row.getString(1), name(row)))
                .list();
    }

    public void copyTo(AccountNotes target) throws IOException {
        notes.copyTo(target.notes, PREFIX);
    }

    /** Whether the store's files have, or may have, belonged to accounts. */
    public boolean hadAccounts() throws IOException {
        return !notes.names(PREFIX).isEmpty();
    }

    /** Records that accounts were in use, for files that may or may not have been protected by a login. */
    void assumeAccounts() throws IOException {
        put(Caller.ADMIN, "admin");
    }

    /** Returns the account's name from the database or its note, or the id if neither has it. */
    public String nameOf(String id) throws IOException {
        Optional<String> known = nameInDatabase(id);
        if (known.isPresent()) {
            return known.get();
        }
        try (InputStream in = notes.open(PREFIX + id)) {
            return new String(in.readNBytes(MAX_NAME_BYTES), UTF_8).strip();
        } catch (NoSuchFileException e) {
            return id;
        }
    }

    public Optional<String> nameInDatabase(String id) {
        return db.sql(
                        "select id, name, 0 from accounts where id = ? union all select id, name, 1 from spaces where id = ?",
                        id,
                        id)
                .query((row, n) -> name(row))
                .optional();
    }

    /** It becomes a folder's name. That of a space is one which no account and no other space can have. */
    private static String name(ResultSet row) throws SQLException {
        return row.getInt(3) == 0
                ? row.getString(2)
                : FilePaths.shorten(row.getString(2).replaceAll("[/\\\\:]", "_"), MAX_NAME_BYTES / 2) + " (space "
                        + row.getString(1).substring(0, 8) + ")";
    }

    private void put(String id, String name) throws IOException {
        notes.put(PREFIX + id, out -> out.write((name + "\n").getBytes(UTF_8)));
    }
}
