package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.FieldHashes;
import dev.partwise.platform.db.Rows;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Maintains the index that finds uploads by field value. Both methods run in a transaction. */
public final class FieldIndex {

    private final Database db;

    public FieldIndex(Database db) {
        this.db = db;
    }

    public void add(String uploadId, String owner, Map<String, List<String>> fields) {
        db.queueRows(
                "insert into upload_fields (upload_seq, hash) select " + UploadCatalog.SEQ + ", v.* from (values %s) v",
                "(?)",
                rows(owner, fields),
                uploadId);
    }

    void remove(Upload upload) {
        db.updateRows(
                "delete from upload_fields where upload_seq = " + UploadCatalog.SEQ + " and hash in (%s)",
                "?",
                rows(upload.sender().owner(), upload.fields()),
                upload.id());
    }

    private static List<@Nullable Object[]> rows(String owner, Map<String, List<String>> fields) {
        return Rows.of(FieldHashes.of(owner, fields).stream());
    }
}
