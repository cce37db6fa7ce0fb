package dev.partwise.upload.commit;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Threads;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.Heartbeats;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.springframework.stereotype.Component;

/** Deletes new blobs whose content is already stored. */
@Component
final class Deduplicator implements AutoCloseable {
    private final BlobStore blobs;
    private final FileContents contents;
    private final Database db;
    private final Heartbeats heartbeats;
    private final Keyring keyring;

    /** Checks blobs in parallel, since each check takes a round trip to a bucket. */
    private final ExecutorService lookupPool = Executors.newFixedThreadPool(16, Threads.daemons("dedup-"));

    Deduplicator(BlobStore blobs, FileContents contents, Database db, Heartbeats heartbeats, Keyring keyring) {
        this.keyring = keyring;
        this.db = db;
        this.heartbeats = heartbeats;
        this.blobs = blobs;
        this.contents = contents;
    }

    /**
     * Deletes a duplicate only if the older blob really exists, since a restored database may list blobs that are gone.
     * The duplicate also replaces an older blob that is not encrypted with the current key.
     */
    void keepOneCopy(Upload upload, Staging staging, List<String> storedKeys) {
        List<String> keys = staging.keys();
        Map<String, CompletableFuture<Boolean>> lost = new HashMap<>();
        Executor executor = storedKeys.size() == 1 ? Runnable::run : lookupPool;
        for (int i = 0; i < storedKeys.size(); i++) {
            StoredFile file = upload.files().get(i);
            if (!storedKeys.get(i).equals(keys.get(i))) {
                lost.computeIfAbsent(
                        storedKeys.get(i),
                        storedKey -> CompletableFuture.supplyAsync(
                                () -> keyring.isOutdated(storedKey) || isLost(storedKey, file), executor));
            }
        }
        List<String> duplicates = new ArrayList<>();
        List<String> keptKeys = new ArrayList<>();
        for (int i = 0; i < storedKeys.size(); i++) {
            String key = keys.get(i);
            String storedKey = storedKeys.get(i);
            if (storedKey.equals(key)
                    || (requireNonNull(lost.get(storedKey)).join()
                            && replace(upload.files().get(i), storedKey, key))) {
                keptKeys.add(key);
            } else {
                duplicates.add(key);
            }
        }
        staging.settle(keptKeys);
        staging.drop(duplicates);
    }

    private boolean isLost(String key, StoredFile file) {
        try {
            return blobs.size(key) != file.size() || contents.isDamaged(key);
        } catch (IOException | Problem unknown) {
            return true;
        }
    }

    private boolean replace(StoredFile file, String lostKey, String key) {
        return db.write(() -> {
            heartbeats.checkLive(List.of(key));
            return contents.replace(file.sha256(), lostKey, key);
        });
    }

    @Override
    public void close() {
        lookupPool.shutdown();
    }
}
