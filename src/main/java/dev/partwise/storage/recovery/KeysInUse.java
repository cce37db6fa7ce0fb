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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Remembers the ids of the keys that anything may be encrypted with, so that a start with the wrong one is refused. They
 * stand in the catalog, and in notes for the case that it is lost or old.
 */
public final class KeysInUse {
    private static final Logger log = LoggerFactory.getLogger(KeysInUse.class);
    private static final String PREFIX = "key-";

    private final Database db;
    private final Notes notes;
    private final Keyring keyring;
    private final Set<String> ids = new TreeSet<>();

    /** Refuses the start if one of them is not set. Changes nothing. */
    public KeysInUse(Database db, BlobStore blobs, Keyring keyring) {
        this.db = db;
        this.notes = blobs.notes();
        this.keyring = keyring;
        ids.addAll(listed());
        try {
            notes.names(PREFIX).forEach(name -> ids.add(name.substring(PREFIX.length())));
        } catch (IOException | Problem e) {
            log.warn("The storage does not say which encryption keys it needs: {}", e.toString());
        }
        keyring.require(ids);
    }

    private List<String> listed() {
        return db.sql("select id from encryption_keys")
                .query((row, n) -> row.getString(1))
                .list();
    }

    public Set<String> ids() {
        return Set.copyOf(ids);
    }

    /** Before anything is encrypted: adds the current key, and these. */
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
            log.warn("The note of the encryption key is left for the next start: {}", e.toString());
        }
    }

    /** Nothing that the catalog lists is encrypted with this key any more. */
    public void release(String id) throws IOException {
        notes.delete(PREFIX + id);
        db.update("delete from encryption_keys where id = ?", id);
        ids.remove(id);
    }
}
