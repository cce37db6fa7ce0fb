package dev.partwise.files.catalog;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.db.Database;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Counts the files that use each content. Accounts share these rows, so they are locked last, in hash order. */
@Component
public final class BlobReferences {
    private final Database db;

    /** A change to a reference count. The key is empty if no blob comes with it. */
    private record Use(String sha256, long size, String key, int change, Consumer<String> onKey) {
        Use plus(Use later) {
            return new Use(sha256, size, key.isEmpty() ? later.key : key, change + later.change, onKey);
        }
    }

    public BlobReferences(Database db) {
        this.db = db;
    }

    /**
     * In a transaction: adds a reference.
     *
     * @param onKey receives, before the commit, the key of the content's blob: the given key if the content is new
     */
    public void retain(String sha256, long size, String key, Consumer<String> onKey) {
        db.gather("contents", new Use(sha256, size, key, 1, onKey), this::count);
    }

    /** In a transaction: removes a reference. Removing the last marks the blob for {@link FileContents#purge}. */
    public void release(StoredFile file) {
        db.gather("contents", new Use(file.sha256(), file.size(), "", -1, key -> {}), this::count);
    }

    private void count(List<Use> uses) {
        Map<String, Use> sums = new TreeMap<>();
        uses.forEach(use -> sums.merge(use.sha256(), use, Use::plus));
        List<@Nullable Object[]> changes = new ArrayList<>();
        List<@Nullable Object[]> fewer = new ArrayList<>();
        for (Use sum : sums.values()) {
            changes.add(new Object[] {sum.sha256(), sum.key(), sum.size(), sum.change()});
            if (sum.change() <= 0) {
                fewer.add(new Object[] {sum.sha256()});
            }
        }
        db.lookupRows((row, n) -> Map.entry(row.getString(1), row.getString(2)), """
                insert into blobs (sha256, blob_key, size, refs) values %s
                on conflict (sha256) do update set refs = blobs.refs + excluded.refs returning sha256, blob_key
                """, "(?, ?, ?, ?)", changes)
                .check(rows -> {
                    Map<String, String> keys = new HashMap<>();
                    rows.forEach(row -> keys.put(row.getKey(), row.getValue()));
                    uses.forEach(use -> use.onKey().accept(requireNonNull(keys.get(use.sha256()))));
                });
        db.queueRows("""
                insert into deleted_blobs (blob_key, sha256)
                select blob_key, sha256 from blobs where sha256 in (%s) and refs <= 0 and blob_key <> ''
                on conflict do nothing
                """, "?", fewer);
        db.queueRows("delete from blobs where sha256 in (%s) and refs <= 0", "?", fewer);
    }
}
