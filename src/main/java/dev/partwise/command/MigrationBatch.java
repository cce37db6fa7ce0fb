package dev.partwise.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.blob.Label;
import dev.partwise.http.Caller;
import dev.partwise.node.BlobKeys;
import dev.partwise.node.LifeSigns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The rows that go to the target in one write, after their blobs are stored. The target notes which it has. */
final class MigrationBatch {
    private static final int BATCH = 2000;

    /** The keys of this batch's new blobs, by hash. */
    final Map<String, String> copied = new HashMap<>();

    private final Storage source;
    private final Storage target;
    private final LifeSigns lifeSigns;
    private final BlobKeys blobKeys;
    private final Progress progress;
    private final List<Runnable> writes = new ArrayList<>();
    private final List<String> keys = new ArrayList<>();
    private final Set<String> owners = new TreeSet<>();

    interface Step {
        void plan(Map<String, @Nullable Object> row) throws IOException;
    }

    MigrationBatch(Storage source, Storage target, LifeSigns lifeSigns, Progress progress) {
        this.source = source;
        this.target = target;
        this.lifeSigns = lifeSigns;
        this.blobKeys = new BlobKeys(lifeSigns, target.keyring());
        this.progress = progress;
    }

    void add(Runnable write) {
        writes.add(write);
    }

    /** In the order in which the rows were added, which lists keep. */
    void eachNew(String table, String idColumn, Step step) throws IOException {
        eachNew(table, table, idColumn, step);
    }

    void eachNew(String table, String from, String idColumn, Step step) throws IOException {
        for (long after = 0; after >= 0; ) {
            List<Map<String, @Nullable Object>> rows = source.db()
                    .sql("select rowid as place, * from " + from + " where rowid > ? order by rowid limit 20", after)
                    .query()
                    .listOfRows();
            after = -1;
            for (Map<String, @Nullable Object> row : rows) {
                after = ((Number) requireNonNull(row.remove("place"))).longValue();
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

    /** The label is null for a piece. */
    String copy(ListedBlob blob, @Nullable Label label) throws IOException {
        String key = label == null ? blobKeys.newPieceKey() : blobKeys.newKey();
        blob.copy(source.blobs(), label, target.blobs(), key, progress);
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
    void insert(String table, Map<String, ? extends @Nullable Object> row, String onConflict) {
        List<String> columns =
                row.keySet().stream().filter(column -> !column.equals("seq")).toList();
        target.db()
                .sql("insert into " + table + " (" + String.join(", ", columns) + ") values (:"
                        + String.join(", :", columns) + ")" + onConflict)
                .params(row)
                .update();
    }
}
