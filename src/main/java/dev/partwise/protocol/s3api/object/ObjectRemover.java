package dev.partwise.protocol.s3api.object;

import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Trash;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import dev.partwise.protocol.s3api.http.S3Error;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;

/** Deletes objects and buckets into the trash, and removes the folders that only their keys implied. */
@Component
public final class ObjectRemover {
    /** The deletes that share a transaction. */
    private static final int BATCH = 100;

    private final Database db;
    private final Buckets buckets;
    private final ObjectRows rows;
    private final Entries entries;
    private final Subtrees subtrees;
    private final Trash trash;
    private final TrashPurger purger;

    /** A key to delete, if its object meets the condition. */
    public record Deletion(String key, Predicate<S3Object> condition) {}

    ObjectRemover(
            Database db,
            Buckets buckets,
            ObjectRows rows,
            Entries entries,
            Subtrees subtrees,
            Trash trash,
            TrashPurger purger) {
        this.db = db;
        this.buckets = buckets;
        this.rows = rows;
        this.entries = entries;
        this.subtrees = subtrees;
        this.trash = trash;
        this.purger = purger;
    }

    /** Returns those whose objects did not meet their conditions. A key that does not exist counts as deleted. */
    public List<Deletion> delete(Caller caller, String bucket, List<Deletion> all) {
        List<Deletion> refused = new ArrayList<>();
        for (int from = 0; from < all.size(); from += BATCH) {
            List<Deletion> batch = all.subList(from, Math.min(all.size(), from + BATCH));
            refused.addAll(db.write(caller.owner(), () -> {
                // A folder that a request link made would otherwise go with its last file.
                entries.keep(buckets.get(caller.owner(), bucket).entry());
                return batch.stream()
                        .filter(deletion -> !delete(caller, bucket, deletion))
                        .toList();
            }));
        }
        purger.settle(caller.owner());
        return refused;
    }

    private boolean delete(Caller caller, String bucket, Deletion deletion) {
        S3Object object = buckets.find(caller.owner(), bucket, deletion.key()).orElse(null);
        if (object == null || !deletion.condition().test(object)) {
            return object == null;
        }
        Item item = object.item();
        if (item.isFolder() && !buckets.isEmpty(item)) {
            rows.removeFolder(item);
            entries.stopKeeping(item.entry());
        } else {
            trash.put(caller, item, Disposal.DELETED);
            entries.prune(List.of(item.entry().parent()));
        }
        return true;
    }

    /** Empty folders go along, since those that were made another way stay when their last object is deleted. */
    public void deleteBucket(Caller caller, String name) {
        db.write(caller.owner(), () -> {
            Item bucket = buckets.get(caller.owner(), name);
            if (!subtrees.files(bucket.entry(), 1).isEmpty() || rows.hasFolderAmong(subtrees.foldersSql(), bucket)) {
                throw S3Error.BucketNotEmpty.because("The bucket still has objects. Delete them first.");
            }
            return trash.put(caller, bucket, Disposal.DELETED);
        });
        purger.settle(caller.owner());
    }
}
