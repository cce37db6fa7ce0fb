package dev.partwise.storage.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.Notes;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records the ids of the encryption keys that stored data may need, so that a start with the wrong key fails. They are
 * kept in the database, and also in notes in case the database is lost or outdated.
 */
public final class KeysInUse {
    private static final Logger log = LoggerFactory.getLogger(KeysInUse.class);
    private static final String PREFIX = "key-";

    private final Database db;
    private final Notes notes;
    private final Keyring keyring;
    private final Set<String> ids = new TreeSet<>();

    /** Fails startup if a needed key is not configured. Changes nothing. */
    public KeysInUse(Database db, BlobStore blobs, Keyring keyring) {
        this.db = db;
        this.notes = blobs.notes();
        this.keyring = keyring;
        ids.addAll(listed());
        try {
            ids.addAll(noted(notes));
        } catch (IOException | Problem e) {
            log.warn("The storage's notes of its encryption keys cannot be read: {}", e.toString());
        }
        keyring.require(ids);
    }

    /** The ids that the store's notes have. */
    public static Set<String> noted(Notes notes) throws IOException {
        return notes.names(PREFIX).stream()
                .map(name -> name.substring(PREFIX.length()))
                .collect(Collectors.toSet());
    }

    private List<String> listed() {
        return db.sql("select id from encryption_keys")
                .query((row, n) -> row.getString(1))
                .list();
    }

    public Set<String> ids() {
        return Set.copyOf(ids);
    }

    /** Records the current key and the given ones. Call this before anything is encrypted. */
    public void record(Set<String> others) {
        MasterKey current = keyring.current();
        ids.addAll(others);
        if (current != null) {
            ids.add(current.id());
        }
        List<String> listed = listed();
        ids.stream()
                .filter(id -> !listed.contains(id))
                .forEach(id -> db.update("insert into encryption_keys (id) values (?) on conflict do nothing", id));
        try {
            for (String id : ids) {
                if (notes.names(PREFIX + id).isEmpty()) {
                    notes.put(PREFIX + id, out -> out.write((id + "\n").getBytes(UTF_8)));
                }
            }
        } catch (IOException | Problem e) {
            log.warn("The encryption key's note cannot be written until the next start: {}", e.toString());
        }
    }

    /** Forgets a key, once nothing in the database is encrypted with it. */
    public void release(String id) throws IOException {
        notes.delete(PREFIX + id);
        db.update("delete from encryption_keys where id = ?", id);
        ids.remove(id);
    }
}
