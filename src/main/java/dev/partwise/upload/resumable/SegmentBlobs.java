package dev.partwise.upload.resumable;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.platform.db.Database;
import dev.partwise.storage.cleanup.BlobUser;
import java.util.List;
import java.util.Set;
import org.springframework.stereotype.Component;

/** The blobs that hold the segments of unfinished uploads. */
@Component
public final class SegmentBlobs implements BlobUser {
    /** Selects all of these blobs, in the form that {@link ListedBlob#of} reads. */
    public static final String SELECT = "select blob_key, size, null as sha256 from segments";

    private final Database db;

    public SegmentBlobs(Database db) {
        this.db = db;
    }

    public List<ListedBlob> all() {
        return where("true");
    }

    /** Returns the blobs whose blob_key meets an SQL condition. */
    public List<ListedBlob> where(String condition) {
        return db.sql(SELECT + " where " + condition).query(ListedBlob::of).list();
    }

    @Override
    public Set<String> listed(List<String> keys) {
        return db.sql("select blob_key from segments where blob_key in (:keys)")
                .param("keys", keys)
                .query((row, n) -> row.getString(1))
                .set();
    }

    /** Replaces a blob with a copy, in the caller's transaction. False if the segment changed since it was listed. */
    public boolean replace(ListedBlob old, String key, FileContents contents) {
        contents.discard("select blob_key from segments where blob_key = ?", old.key());
        return db.sql("update segments set blob_key = ? where blob_key = ? and size = ?", key, old.key(), old.size())
                        .update()
                > 0;
    }

    /** Call in the transaction that deletes all segments, before it deletes them. */
    public void discardAll(FileContents contents) {
        contents.discard("select blob_key from segments where true");
    }
}
