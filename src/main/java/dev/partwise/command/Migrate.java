package dev.partwise.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.catalog.ContentUses;
import dev.partwise.catalog.FieldIndex;
import dev.partwise.db.FieldHashes;
import dev.partwise.http.Caller;
import dev.partwise.node.BlobKeys;
import dev.partwise.node.LifeSigns;
import dev.partwise.settings.StartRefused;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Copies a single node into PostgreSQL and S3. Rows go in batches, each in one write after its blobs are stored, and
 * the target notes which it has. It changes and removes nothing that the target has already.
 */
final class Migrate {
    private static final int BATCH = 2000;

    private final Storage source;
    private final Storage target;
    private final LifeSigns lifeSigns;
    private final BlobKeys blobKeys;
    private final ContentUses contents;
    private final Progress progress;

    /** The present batch: the writes to make, and the new blobs by hash, or a segment's by its old key. */
    private final List<Runnable> writes = new ArrayList<>();

    private final Map<String, String> copied = new HashMap<>();
    private final List<String> keys = new ArrayList<>();
    private final Set<String> owners = new TreeSet<>();

    Migrate(Storage source, Storage target, LifeSigns lifeSigns) {
        this.source = source;
        this.target = target;
        this.lifeSigns = lifeSigns;
        this.blobKeys = new BlobKeys(lifeSigns);
        this.contents = new ContentUses(target.db());
        this.progress = new Progress("Migrated", "blobs", Storage.contentSize(JdbcClient.create(source.source())));
    }

    private interface Step {
        void plan(Map<String, @Nullable Object> row) throws IOException;
    }

    int run() throws IOException {
        eachNew("accounts", "id", this::account);
        eachNew("uploads", "id", this::upload);
        eachNew("resumables", "id", this::resumable);
        for (String table : List.of("tokens", "links", "deliveries", "claims", "retries", "signing_keys")) {
            eachNew(table, table.equals("claims") ? "token" : "id", row -> writes.add(() -> insert(table, row, "")));
        }
        return progress.finish();
    }

    /** In the order in which the rows were added, which lists keep. */
    private void eachNew(String table, String idColumn, Step step) throws IOException {
        for (long after = 0; after >= 0; ) {
            List<Map<String, @Nullable Object>> rows = source.db()
                    .sql("select rowid as place, * from " + table + " where rowid > ? order by rowid limit 20", after)
                    .query()
                    .listOfRows();
            after = -1;
            for (Map<String, @Nullable Object> row : rows) {
                after = number(row.remove("place"));
                Object id = row.get(idColumn);
                if (target.db()
                        .sql("select 1 from migrated where kind = ? and id = ?", table, id)
                        .query()
                        .optionalValue()
                        .isEmpty()) {
                    step.plan(row);
                    owners.add(String.valueOf(row.getOrDefault("owner", row.getOrDefault("account", Caller.ADMIN))));
                    writes.add(() -> target.db()
                            .sql("insert into migrated (kind, id) values (?, ?)", table, id)
                            .update());
                }
                if (writes.size() >= BATCH || row.toString().length() > 100_000) {
                    commit();
                }
            }
        }
        commit();
    }

    /** The target's own admin stays as it is. */
    private void account(Map<String, @Nullable Object> row) {
        if (target.db()
                .sql("select 1 from accounts where folded = ? and id <> ?", row.get("folded"), row.get("id"))
                .query()
                .optionalValue()
                .isPresent()) {
            throw new StartRefused(
                    "The target has another account named " + row.get("name") + ".",
                    "Remove one of the two, and run migrate again.");
        }
        writes.add(() -> insert("accounts", row, " on conflict do nothing"));
    }

    private void upload(Map<String, @Nullable Object> row) throws IOException {
        AtomicLong seq = new AtomicLong();
        writes.add(() -> {
            insert("uploads", row, "");
            seq.set(number(target.db()
                    .sql("select seq from uploads where id = ?", row.get("id"))
                    .query()
                    .singleValue()));
            new FieldIndex(target.db())
                    .add(
                            String.valueOf(row.get("id")),
                            String.valueOf(row.get("owner")),
                            FieldHashes.parse(String.valueOf(row.get("fields"))));
        });
        long size = 0;
        for (Map<String, @Nullable Object> file : source.db()
                .sql("select * from files where upload_seq = ? order by seq", row.get("seq"))
                .query()
                .listOfRows()) {
            Storage.Blob blob = source.db()
                    .sql("select * from blobs where sha256 = ?", file.get("sha256"))
                    .query(Storage.Blob::of)
                    .single();
            String sha256 = requireNonNull(blob.sha256());
            if (!copied.containsKey(sha256)
                    && target.db()
                            .sql("select 1 from blobs where sha256 = ?", sha256)
                            .query()
                            .optionalValue()
                            .isEmpty()) {
                copied.put(sha256, copy(blob));
            }
            String key = copied.getOrDefault(sha256, "");
            writes.add(() -> {
                file.put("upload_seq", seq.get());
                insert("files", file, "");
                contents.retain(sha256, blob.size(), key, holder -> {
                    if (holder.isEmpty()) {
                        throw new StartRefused("A file was deleted from the target meanwhile.", "Run migrate again.");
                    }
                });
            });
            size += blob.size();
        }
        charge(row, size + number(row.get("text_charged")));
    }

    private void resumable(Map<String, @Nullable Object> row) throws IOException {
        writes.add(() -> insert("resumables", row, ""));
        for (Map<String, @Nullable Object> segment : source.db()
                .sql("select * from segments where resumable = ?", row.get("id"))
                .query()
                .listOfRows()) {
            segment.put(
                    "blob_key",
                    copy(new Storage.Blob(String.valueOf(segment.get("blob_key")), number(segment.get("size")), null)));
            writes.add(() -> insert("segments", segment, ""));
        }
        charge(
                row,
                row.get("upload_id") != null
                        ? 0
                        : number(row.get(row.get("length") == null ? "received" : "length"))
                                + number(row.get("text_charged")));
    }

    private void charge(Map<String, @Nullable Object> row, long bytes) {
        writes.add(() -> insert(
                "used_space",
                Map.of("owner", String.valueOf(row.get("owner")), "bytes", bytes),
                " on conflict (owner) do update set bytes = used_space.bytes + excluded.bytes"));
    }

    private String copy(Storage.Blob blob) throws IOException {
        String key = blobKeys.newKey();
        source.copy(blob, target.blobs(), key, progress);
        keys.add(key);
        return key;
    }

    private void commit() throws IOException {
        target.blobs().sync(keys);
        target.db().write(() -> {
            owners.forEach(target.db()::lock);
            lifeSigns.checkLive(keys);
            writes.forEach(Runnable::run);
            return writes;
        });
        for (String key : keys) {
            target.blobs().settle(key);
            blobKeys.release(key);
        }
        writes.clear();
        owners.clear();
        copied.clear();
        keys.clear();
    }

    /** The target numbers its rows itself. */
    private void insert(String table, Map<String, ? extends @Nullable Object> row, String onConflict) {
        List<String> columns =
                row.keySet().stream().filter(column -> !column.equals("seq")).toList();
        target.db()
                .sql("insert into " + table + " (" + String.join(", ", columns) + ") values (:"
                        + String.join(", :", columns) + ")" + onConflict)
                .params(row)
                .update();
    }

    private static long number(@Nullable Object value) {
        return ((Number) requireNonNull(value)).longValue();
    }
}
