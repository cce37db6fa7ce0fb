package dev.partwise.protocol.s3api.object;

import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import java.time.Instant;
import org.apache.commons.lang3.ObjectUtils;

/**
 * What a key names: a file, or a folder if the key ends in a slash.
 *
 * @param movedAt when it or a folder above it was last moved or restored, in milliseconds
 */
public record S3Object(String key, Item item, ObjectInfo info, long movedAt) {
    public long size() {
        return item.isFolder() ? 0 : item.shownFile().size();
    }

    /** When it came to its key. That must never go backwards, or a sync would keep what the key had before. */
    public Instant lastModified() {
        Entry.History history = item.entry().history();
        Instant stored =
                item.isFolder() ? item.entry().createdAt() : item.shownFile().createdAt();
        Instant arrived = ObjectUtils.max(stored, Instant.ofEpochMilli(movedAt));
        // Nothing records when a delete or expiry uncovers an older version, so it counts as just after the newer ones.
        return item.isFolder() || !item.isSuperseded()
                ? arrived
                : ObjectUtils.max(arrived, Instant.ofEpochMilli(history.storedAt()))
                        .plusSeconds(history.lastVersion() - item.version());
    }
}
