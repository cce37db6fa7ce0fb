package dev.partwise.storage.cleanup;

import dev.partwise.platform.crypto.CipherStreams;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.db.Ids;
import dev.partwise.storage.blob.PackSlot;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.stereotype.Component;

/**
 * Hands out blob keys, and knows which can never be committed any more. A key begins with the id of its run, and says
 * whether its blob is to be encrypted.
 */
@Component
public final class BlobKeys {
    private final Heartbeats heartbeats;
    private final String mark;
    private final Set<String> inUse = ConcurrentHashMap.newKeySet();

    private final AtomicReference<PackSlot> latest = new AtomicReference<>(new PackSlot("", PackSlot.LAST));

    public BlobKeys(Heartbeats heartbeats, Keyring keyring) {
        this.mark = keyring.mark();
        this.heartbeats = heartbeats;
    }

    /** A new key, which the sweeper leaves alone until it is released. Keys that follow each other share a group. */
    public String newKey() {
        String process = heartbeats.id();
        return use(latest.updateAndGet(
                        last -> last.number() < PackSlot.LAST && last.group().startsWith(process)
                                ? new PackSlot(last.group(), last.number() + 1)
                                : new PackSlot(process + mark + Ids.random(20), 1))
                .key());
    }

    /** The same for a piece of a resumable upload, which may grow later. Its form tells it from a whole file's. */
    public String newPieceKey() {
        String name = mark.isEmpty() ? Ids.random(23) : CipherStreams.CHAIN + Ids.random(CipherStreams.NAME_LENGTH);
        return use(heartbeats.id() + "_" + mark + name);
    }

    /** The same for a whole file that may be this piece under a second key. A large chain gets a group of its own. */
    public String newKeyFor(String piece, long size) {
        CipherStreams streams = CipherStreams.of(piece);
        return mark.isEmpty() || !streams.isChain() || size <= CipherStreams.CHAINED
                ? newKey()
                : use(new PackSlot(heartbeats.id() + mark + Ids.random(10) + streams.name(), 1).key());
    }

    private String use(String key) {
        inUse.add(key);
        return key;
    }

    public void release(String key) {
        inUse.remove(key);
    }

    /**
     * Those of the keys that nobody can commit any more. A run that the catalog does not know proves nothing: the
     * catalog may be new or old.
     */
    public List<String> abandoned(List<String> keys) {
        List<String> idle = keys.stream()
                .filter(key -> key.length() > Heartbeats.ID_LENGTH && !inUse.contains(key))
                .toList();
        if (idle.isEmpty()) {
            return idle;
        }
        Set<String> deadOrOwn = heartbeats.deadAndOwnIds();
        return idle.stream()
                .filter(key -> deadOrOwn.contains(key.substring(0, Heartbeats.ID_LENGTH)))
                .toList();
    }
}
