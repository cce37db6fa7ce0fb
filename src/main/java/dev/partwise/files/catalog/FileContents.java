package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobUser;
import dev.partwise.storage.cleanup.Runs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/** Maps each SHA-256 to the one blob that holds it. */
@Component
public final class FileContents implements BlobUser {
    private static final int BATCH = 500;

    private final Database db;
    private final BlobStore blobs;
    /** The contents that this node's downloads have pinned. */
    private final Set<PinnedHashes> pins = ConcurrentHashMap.newKeySet();

    public FileContents(Database db, BlobStore blobs) {
        this.db = db;
        this.blobs = blobs;
    }

    public InputStream open(StoredFile file) throws IOException {
        return open(file, 0, file.size());
    }

    public InputStream open(StoredFile file, long offset, long length) throws IOException {
        String key = key(file);
        try {
            return blobs.open(key, offset, length);
        } catch (NoSuchFileException e) {
            // If the file was deleted meanwhile, key() throws a 404.
            if (!key(file).equals(key)) {
                return open(file, offset, length);
            }
            throw ErrorCode.NOT_FOUND.problem("The bytes of " + Problem.quote(file.path())
                    + " are missing from storage (blob " + key + "). Uploading the same content again restores them.");
        }
    }

    /** The blob's path, if the store keeps it as a plain local file that will not be moved. */
    public Optional<Path> localFile(StoredFile file) {
        return blobs.settledFile(key(file)).filter(path -> path.toFile().length() == file.size());
    }

    /** The key of the file's blob. */
    public String key(StoredFile file) {
        return keyOf(file.sha256())
                .or(() -> isPinned(file.sha256())
                        ? db.sql("select blob_key from deleted_blobs where sha256 = ? limit 1", file.sha256())
                                .query((row, n) -> row.getString(1))
                                .optional()
                        : Optional.empty())
                .orElseThrow(() ->
                        ErrorCode.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " has been deleted."));
    }

    public Optional<String> keyOf(String sha256) {
        return db.sql("select blob_key from blobs where sha256 = ?", sha256)
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** Marks a blob so that the next upload of the same content replaces it. */
    public void markDamaged(String key) {
        db.update("insert into damaged_blobs (blob_key) values (?) on conflict do nothing", key);
    }

    public List<String> damagedKeys() {
        return db.sql("select blob_key from damaged_blobs")
                .query((row, n) -> row.getString(1))
                .list();
    }

    public boolean isDamaged(String key) {
        return db.exists("select 1 from damaged_blobs where blob_key = ?", key);
    }

    void pin(PinnedHashes hashes) {
        pins.add(hashes);
    }

    void unpin(PinnedHashes hashes) {
        pins.remove(hashes);
    }

    private boolean isPinned(String sha256) {
        return pins.stream().anyMatch(hashes -> hashes.covers(sha256));
    }

    /** In a transaction: marks the selected blob keys for {@link #purge}. The query needs a where clause. */
    public void discard(String query, Object... values) {
        db.sql("insert into deleted_blobs (blob_key) " + query + " on conflict do nothing", values)
                .update();
    }

    /** In a transaction: replaces a blob with a fresh copy. False if the content has another blob by now. */
    public boolean replace(String sha256, String oldKey, String key) {
        boolean replaced =
                db.sql("update blobs set blob_key = ? where sha256 = ? and blob_key = ?", key, sha256, oldKey)
                                .update()
                        > 0;
        db.sql("insert into deleted_blobs (blob_key, sha256) values (?, ?) on conflict do nothing", oldKey, sha256)
                .update();
        return replaced;
    }

    @Override
    public Set<String> listed(List<String> keys) {
        return Set.copyOf(db.sql("select blob_key from blobs where blob_key in (:keys)")
                .param("keys", keys)
                .query((row, n) -> row.getString(1))
                .list());
    }

    /**
     * Deletes discarded blobs. Keys are never reused, so this cannot harm a later upload of the same content. It does
     * nothing while a backup runs, and skips blobs that a download has {@linkplain BlobPins pinned}.
     */
    public void purge() throws IOException {
        record Discarded(String key, String sha256) {}
        List<Discarded> batch = List.of();
        do {
            batch = db.sql(
                            """
                select blob_key, coalesce(sha256, '') from deleted_blobs d
                where blob_key > ? and not exists (select 1 from backups where expires_at > ?)
                  and not exists (select 1 from holds h
                          where h.sha256 in (d.sha256, '*') and d.sha256 is not null and h.run in %s)
                order by blob_key limit ?
                            """.formatted(Runs.LIVE),
                            batch.isEmpty() ? "" : batch.get(BATCH - 1).key(),
                            db.millis(),
                            BATCH)
                    .query((row, n) -> new Discarded(row.getString(1), row.getString(2)))
                    .list();
            List<String> keys = batch.stream()
                    .filter(blob -> !isPinned(blob.sha256()))
                    .map(Discarded::key)
                    .toList();
            Set<String> gone = keys.isEmpty() ? Set.of() : Set.copyOf(blobs.deleteAll(keys));
            if (!gone.isEmpty()) {
                // Segments of unfinished uploads are discarded without a hash.
                blobs.forgetPieces(batch.stream()
                        .filter(blob -> blob.sha256().isEmpty() && gone.contains(blob.key()))
                        .map(Discarded::key)
                        .toList());
                db.write(() -> db.sql("delete from deleted_blobs where blob_key in (:keys)")
                        .param("keys", gone)
                        .update());
            }
        } while (batch.size() == BATCH);
    }
}
