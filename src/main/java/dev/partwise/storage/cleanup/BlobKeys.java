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
 * Creates blob keys, and knows which can no longer be committed. A key begins with the id of the process that created
 * it, and shows whether the blob is encrypted.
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

    /** A new key, which the sweeper ignores until it is released. Consecutive keys share a group. */
    public String newKey() {
        String process = heartbeats.id();
        return use(latest.updateAndGet(
                        last -> last.number() < PackSlot.LAST && last.group().startsWith(process)
                                ? new PackSlot(last.group(), last.number() + 1)
                                : new PackSlot(process + mark + Ids.random(20), 1))
                .key());
    }

    /** A new key for a piece of a resumable upload, which may grow later. Its form differs from a file's key. */
    public String newPieceKey() {
        String name = mark.isEmpty() ? Ids.random(23) : CipherStreams.CHAIN + Ids.random(CipherStreams.NAME_LENGTH);
        return use(heartbeats.id() + "_" + mark + name);
    }

    /** A new key for a file that may be a hard link to this piece. A large encrypted chain gets its own group. */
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
     * The keys that can no longer be committed. Keys of a process that the database does not know are left out, because
     * the database may be new or restored.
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
