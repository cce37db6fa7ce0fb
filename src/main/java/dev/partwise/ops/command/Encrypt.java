package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.secret.StoredSecrets;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.db.Database;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.storage.cleanup.OrphanBlobs;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Encrypts every blob and secret with the current key, while no server runs. Each blob is copied to a new one, which
 * replaces it in the database once it is synced, so an interruption loses nothing.
 */
final class Encrypt {
    private static final int MOST_BLOBS = 500;

    /** Old copies are purged after this many bytes. Purging many at once rewrites each pack less often. */
    private static final long MOST_BYTES = 256L << 20;

    private final Storage storage;
    private final Database db;
    private final BlobStore blobs;
    private final Keyring keyring;
    private final Heartbeats heartbeats;
    private final BlobKeys blobKeys;
    private final FileContents contents;
    private final Progress progress;

    /** The old blobs by their new keys. */
    private final Map<String, ListedBlob> copied = new LinkedHashMap<>();

    /** The ids of the keys that are still needed. */
    private final Set<String> needed = new HashSet<>();

    private long unpurgedBytes;

    Encrypt(Storage storage, Heartbeats heartbeats) {
        this.storage = storage;
        this.db = storage.db();
        this.blobs = storage.blobs();
        this.keyring = storage.keyring();
        this.heartbeats = heartbeats;
        this.blobKeys = new BlobKeys(heartbeats, keyring);
        this.contents = storage.contents();
        this.progress = new Progress("Encrypted", "blobs", storage.catalog().sizeWithout(keyring.mark()));
    }

    int run() throws IOException {
        String current = requireNonNull(keyring.current()).id();
        needed.add(current);
        storage.keys().record(Set.of());
        OrphanBlobs.resolve(blobs, blobKeys, keys -> {
            Set<String> listed = new HashSet<>(contents.listed(keys));
            listed.addAll(storage.segments().listed(keys));
            return listed;
        });
        for (ListedBlob blob : ListedBlob.contents(JdbcClient.create(storage.source()))) {
            copy(blob);
        }
        for (ListedBlob piece : storage.segments().all()) {
            copy(piece);
        }
        commit();
        contents.purge();
        encryptSecrets();
        for (String id : storage.keys().ids()) {
            if (!needed.contains(id)) {
                storage.keys().release(id);
            }
        }
        int status = progress.finish();
        report(current);
        return status;
    }

    private void copy(ListedBlob blob) throws IOException {
        if (!keyring.isOutdated(blob.key())) {
            return;
        }
        String key = blob.sha256() == null ? blobKeys.newPieceKey() : blobKeys.newKey();
        String fault = CheckedCopy.copy(blob, storage.blobs(), labelOf(blob), blobs, key, progress);
        if (fault != null) {
            blobs.deleteUnsettled(key);
            blobKeys.release(key);
            if (!fault.equals("missing")) {
                Optional.ofNullable(Keyring.idIn(blob.key())).ifPresent(needed::add);
            }
            return;
        }
        copied.put(key, blob);
        unpurgedBytes += blob.size();
        if (copied.size() >= MOST_BLOBS || unpurgedBytes >= MOST_BYTES) {
            commit();
        }
    }

    /** Storage format 1 wrote no labels, and a label in S3 may lack the hash. */
    private @Nullable BlobLabel labelOf(ListedBlob blob) throws IOException {
        if (blob.sha256() == null) {
            return null;
        }
        BlobLabel old = blobs.labelOf(blob.key()).orElseGet(() -> new BlobLabel("", db.now(), "", ""));
        return new BlobLabel(blob.sha256(), old.createdAt(), old.owner(), old.path());
    }

    private void commit() throws IOException {
        List<String> keys = List.copyOf(copied.keySet());
        if (keys.isEmpty()) {
            return;
        }
        blobs.sync(keys);
        db.write(() -> {
            heartbeats.checkLive(keys);
            copied.forEach(this::replace);
            return true;
        });
        blobs.settleAll(keys);
        keys.forEach(blobKeys::release);
        copied.clear();
        if (unpurgedBytes >= MOST_BYTES) {
            contents.purge();
            unpurgedBytes = 0;
        }
    }

    private void replace(String key, ListedBlob old) {
        boolean replaced = old.sha256() != null
                ? contents.replace(old.sha256(), old.key(), key)
                : storage.segments().replace(old, key, contents);
        if (!replaced) {
            throw StoppedNodes.running();
        }
    }

    /** A database keeps what was overwritten in its free pages until it is vacuumed. */
    private void encryptSecrets() {
        new StoredSecrets(db, keyring).encryptAll();
        if (db.isPostgres()) {
            db.sql(StoredSecrets.VACUUM).update();
        } else {
            db.sql("vacuum").update();
            db.sql("pragma wal_checkpoint(truncate)").query().listOfRows();
        }
    }

    private void report(String current) throws IOException {
        long others;
        try (Stream<FoundBlob> all = blobs.walk(damage -> {})) {
            others = all.filter(blob -> keyring.isOutdated(blob.key())).count();
        }
        if (others > 0) {
            System.out.printf(
                    "%d blobs stay as they were: damaged ones, or ones that the database does not list. See the command recover.%n",
                    others);
        }
        System.out.println(
                needed.size() == 1
                        ? "Only the key with the id " + current + " is needed now."
                        : "partwise.encryption.previous-key is still needed. Delete the files that verify lists, and run this again.");
    }
}
