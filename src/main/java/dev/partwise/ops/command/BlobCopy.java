package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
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

/** Brings a single node's bytes to a cluster. A content is listed there as soon as it is stored, so it is sent only once. */
final class BlobCopy {
    private static final int MOST_BLOBS = 500;

    /** An interruption costs at most so much work. */
    private static final long MOST_BYTES = 1L << 30;

    /** Each content with the first file that has it. */
    private static final String CONTENTS = """
            select b.*, f.owner, f.path, u.created_at
            from (select min(seq) as seq from files group by sha256) earliest
            join files f on f.seq = earliest.seq
            join uploads u on u.seq = f.upload_seq
            join blobs b on b.sha256 = f.sha256
            order by f.seq
            """;

    private final Storage source;
    private final Storage target;
    private final Database db;
    private final Heartbeats heartbeats;
    private final MigrationRecord record;
    private final BlobKeys blobKeys;
    private final FileContents contents;
    private final Progress progress;
    private final List<Copied> batch = new ArrayList<>();

    /** The target's key for each of the source's. */
    private final Map<String, String> segments = new HashMap<>();

    private record Content(ListedBlob blob, BlobLabel label) {}

    private record Copied(String sha256, String key, long size, boolean faulty) {}

    BlobCopy(Storage source, Storage target, Heartbeats heartbeats, MigrationRecord record) {
        this.source = source;
        this.target = target;
        this.db = target.db();
        this.heartbeats = heartbeats;
        this.record = record;
        this.blobKeys = new BlobKeys(heartbeats, target.keyring());
        this.contents = new FileContents(db, target.blobs());
        this.progress = new Progress("Migrated", "blobs", ListedBlob.contentSize(JdbcClient.create(source.source())));
    }

    /** Copies those that the target lacks, or has in a faulty copy or under another encryption key. */
    void copyContents() throws IOException {
        Set<String> faulty = record.faulty();
        try (Stream<Content> all = source
                .db()
                .sql(CONTENTS)
                .query((row, n) -> new Content(
                        ListedBlob.of(row, n),
                        new BlobLabel(
                                row.getString("sha256"),
                                Rows.time(row, "created_at"),
                                row.getString("owner"),
                                row.getString("path"))))
                .stream()) {
            for (Iterator<Content> rest = all.iterator(); rest.hasNext(); ) {
                Content content = rest.next();
                if (faulty.contains(content.label().sha256())
                        || !isStored(content.label().sha256())) {
                    copy(content.blob(), content.label());
                }
            }
        }
        commit();
    }

    private boolean isStored(String sha256) {
        return db.sql("select blob_key from blobs where sha256 = ?", sha256)
                .query((row, n) -> row.getString(1))
                .optional()
                .filter(key -> !target.keyring().isOutdated(key))
                .isPresent();
    }

    private void copy(ListedBlob blob, BlobLabel label) throws IOException {
        String key = blobKeys.newKey();
        String fault = blob.copy(source.blobs(), label, target.blobs(), key, progress);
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
                contents.discard("select blob_key from blobs where sha256 = ?", copied.sha256());
                db.sql("""
                        insert into blobs (sha256, blob_key, size, refs) values (?, ?, ?, 0)
                        on conflict (sha256) do update set blob_key = excluded.blob_key
                        """, copied.sha256(), copied.key(), copied.size()).update();
                record.setFaulty(copied.sha256(), copied.faulty());
            }
            return true;
        });
        target.blobs().settleAll(keys);
        keys.forEach(blobKeys::release);
        batch.clear();
    }

    /** The pieces of unfinished uploads can have grown, so they are copied each time. */
    void copySegments() throws IOException {
        for (ListedBlob piece : source.db()
                .sql("select blob_key, size, null as sha256 from segments")
                .query(ListedBlob::of)
                .list()) {
            String key = blobKeys.newPieceKey();
            piece.copy(source.blobs(), null, target.blobs(), key, progress);
            segments.put(piece.key(), key);
        }
        target.blobs().sync(List.copyOf(segments.values()));
    }

    String keyOfSegment(String sourceKey) {
        return requireNonNull(segments.get(sourceKey));
    }

    /** Within the write that replaces the rows, before it does. */
    void discardSegments() {
        heartbeats.checkLive(List.copyOf(segments.values()));
        db.sql("insert into deleted_blobs (blob_key) select blob_key from segments on conflict do nothing")
                .update();
    }

    /** Within that write, afterwards: counts the files of each content, and discards those that have none. */
    void countUses() {
        String unused = "from blobs b where not exists (select 1 from files f where f.sha256 = b.sha256)";
        // Without fresh statistics the planner takes the new rows for a few.
        db.sql("analyze files, blobs").update();
        db.sql("insert into deleted_blobs (blob_key, sha256) select blob_key, sha256 " + unused
                        + " on conflict do nothing")
                .update();
        db.sql("delete " + unused).update();
        db.sql("""
                update blobs b set refs = f.uses from (select sha256, count(*) as uses from files group by sha256) f
                where f.sha256 = b.sha256 and b.refs <> f.uses
                """).update();
    }

    /** After that write. Returns the exit status. */
    int finish() throws IOException {
        target.blobs().settleAll(List.copyOf(segments.values()));
        contents.purge();
        return progress.finish();
    }
}
