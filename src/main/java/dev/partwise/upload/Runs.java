package dev.partwise.upload;

import dev.partwise.db.Database;
import dev.partwise.db.Ids;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/**
 * Knows which process may still be writing which blob. Each start is a run with a row in the catalog, and each blob key
 * begins with the id of its run.
 */
@Component
public final class Runs {
    private static final int ID_LENGTH = 8;

    private final Database db;
    private final Set<String> inUse = ConcurrentHashMap.newKeySet();
    private final String id = Ids.random(ID_LENGTH);

    Runs(Database db) {
        this.db = db;
        // The lock on the data folder shows that every other run is over.
        db.update("update runs set ended = 1 where ended = 0");
        db.update("insert into runs (id, seen_at) values (?, ?)", id, System.currentTimeMillis());
    }

    public String id() {
        return id;
    }

    /** A new blob key, which the sweeper leaves alone until it is released. */
    public String newKey() {
        String key = id + Ids.random(24);
        inUse.add(key);
        return key;
    }

    /** Whether the key, which may be any that {@link #newKey} gave, belongs to another run that is still going. */
    public boolean isLiveElsewhere(String key) {
        return !key.startsWith(id)
                && db.sql("select 1 from runs where id = ? and ended = 0", key.substring(0, ID_LENGTH))
                        .query()
                        .optionalValue()
                        .isPresent();
    }

    public void release(String key) {
        inUse.remove(key);
    }

    /**
     * Those of the keys that nobody can commit any more. A run that the catalog does not know proves nothing: the
     * catalog may be new or old.
     */
    List<String> abandoned(List<String> keys) {
        List<String> idle = keys.stream()
                .filter(key -> key.length() > ID_LENGTH && !inUse.contains(key))
                .toList();
        if (idle.isEmpty()) {
            return idle;
        }
        // After a later commit, one that was in doubt has either happened or never will.
        db.update("update runs set seen_at = ? where id = ?", System.currentTimeMillis(), id);
        Set<String> over = new HashSet<>(db.sql("select id from runs where ended = 1")
                .query((row, n) -> row.getString(1))
                .list());
        over.add(id);
        return idle.stream()
                .filter(key -> over.contains(key.substring(0, ID_LENGTH)))
                .toList();
    }
}
