package dev.partwise.protocol.s3api.object;

import dev.partwise.files.tree.Item;
import java.time.Instant;

/** What a key names: a file, or a folder if the key ends in a slash. */
public record S3Object(String key, Item item, ObjectInfo info) {
    public long size() {
        return item.isFolder() ? 0 : item.shownFile().size();
    }

    /** When it was stored. A time that a client stated could go backwards, and hide a change from a sync. */
    public Instant lastModified() {
        return item.isFolder() ? item.entry().createdAt() : item.shownFile().createdAt();
    }
}
