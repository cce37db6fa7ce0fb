package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.db.Database;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.storage.cleanup.Heartbeats;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Copies a single node's blobs to a cluster. Each batch is recorded there at once, so a rerun skips it. */
final class BlobCopy {
    private static final int MOST_BLOBS = 500;

    /** Limits the work that an interruption loses. */
    private static final long MOST_BYTES = 1L << 30;

    private final Storage source;
    private final Storage target;
    private final Database db;
    private final Heartbeats heartbeats;
    private final MigrationRecord record;
    private final BlobKeys blobKeys;
    private final FileContents contents;
    private final Progress progress;
    private final List<Copied> batch = new ArrayList<>();

    /** The target's key for each segment key of the source. */
    private final Map<String, String> segments = new HashMap<>();

    private record Copied(String sha256, String key, long size, boolean faulty) {}

    BlobCopy(Storage source, Storage target, Heartbeats heartbeats, MigrationRecord record) {
        this.source = source;
        this.target = target;
        this.db = target.db();
        this.heartbeats = heartbeats;
        this.record = record;
        this.blobKeys = new BlobKeys(heartbeats, target.keyring());
        this.contents = target.contents();
        this.progress = new Progress("Migrated", "blobs", ListedBlob.contentSize(JdbcClient.create(source.source())));
    }

    /** Copies the contents that the target lacks, or has in a faulty copy or under another encryption key. */
    void copyContents() throws IOException {
        Set<String> faulty = record.faulty();
        try (Stream<BlobCatalog.Use> all = source.catalog().firstUses()) {
            for (Iterator<BlobCatalog.Use> rest = all.iterator(); rest.hasNext(); ) {
                BlobCatalog.Use file = rest.next();
                String sha256 = requireNonNull(file.blob().sha256());
                if (faulty.contains(sha256) || !isStored(sha256)) {
                    copy(file.blob(), new BlobLabel(sha256, file.createdAt(), file.owner(), file.path()));
                }
            }
        }
        commit();
    }

    private boolean isStored(String sha256) {
        return contents.keyOf(sha256)
                .filter(key -> !target.keyring().isOutdated(key))
                .isPresent();
    }

    private void copy(ListedBlob blob, BlobLabel label) throws IOException {
        String key = blobKeys.newKey();
        String fault = CheckedCopy.copy(blob, source.blobs(), label, target.blobs(), key, progress);
        batch.add(new Copied(label.sha256(), key, blob.size(), fault != null));
        if (batch.size() == MOST_BLOBS || batch.stream().mapToLong(Copied::size).sum() >= MOST_BYTES) {
            commit();
        }
    }

    private void commit() throws IOException {
        List<String> keys = batch.stream().map(Copied::key).toList();
        target.blobs().sync(keys);
        db.write(() -> {
            heartbeats.checkLive(keys);
            for (Copied copied : batch) {
                target.catalog().put(copied.sha256(), copied.key(), copied.size());
                record.setFaulty(copied.sha256(), copied.faulty());
            }
            return true;
        });
        target.blobs().settleAll(keys);
        keys.forEach(blobKeys::release);
        batch.clear();
    }

    /** Segments of unfinished uploads may have grown, so they are copied every time. */
    void copySegments() throws IOException {
        for (ListedBlob piece : source.segments().all()) {
            String key = blobKeys.newPieceKey();
            CheckedCopy.copy(piece, source.blobs(), null, target.blobs(), key, progress);
            segments.put(piece.key(), key);
        }
        target.blobs().sync(List.copyOf(segments.values()));
    }

    String keyOfSegment(String sourceKey) {
        return requireNonNull(segments.get(sourceKey));
    }

    /** Call it in the transaction that replaces the rows, before they are replaced. */
    void discardSegments() {
        heartbeats.checkLive(List.copyOf(segments.values()));
        target.segments().discardAll(contents);
    }

    /** Call it after that transaction. Returns the exit status. */
    int finish() throws IOException {
        target.blobs().settleAll(List.copyOf(segments.values()));
        contents.purge();
        return progress.finish();
    }
}
