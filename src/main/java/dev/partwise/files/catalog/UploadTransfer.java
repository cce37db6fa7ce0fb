package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/**
 * Makes uploads follow their files to another space. One that leaves files behind is split, and both parts keep its
 * fields. They keep their recipient too, who must not be asked again for what has only been filed.
 */
@Component
public final class UploadTransfer {
    private final Database db;
    private final FieldIndex fieldIndex;

    /** The bytes of the files, and those that the first space was charged for their uploads' text. */
    public record Moved(long size, long text) {}

    UploadTransfer(Database db) {
        this.db = db;
        this.fieldIndex = new FieldIndex(db);
    }

    /**
     * Runs in a transaction of both spaces.
     *
     * @param files a condition for the files, which have their new owner already
     */
    public Moved follow(String files, String from, String to) {
        String affected =
                "seq in (select upload_seq from files where %1$s union select continues from files where %1$s)"
                        .formatted(files);
        db.sql("update files set continues = null where " + files
                        + " and continues in (select seq from uploads where trash is not null)")
                .update();
        db.sql("update uploads set changed_at = ?, confirmed = 1 where " + affected, db.millis())
                .update();
        split(files, affected, from);
        // One at a time, since fields can have megabytes.
        for (long seq : db.sql("select seq from uploads where fields <> '{}' and " + affected)
                .query((row, n) -> row.getLong(1))
                .list()) {
            Upload upload = db.sql("select * from uploads where seq = ?", seq)
                    .query((row, n) -> UploadCatalog.read(row, List.of()))
                    .single();
            fieldIndex.remove(upload);
            fieldIndex.add(upload.id(), to, upload.fields());
        }
        Moved moved = db.sql("select (select coalesce(sum(size), 0) from files where " + files
                        + "), (select coalesce(sum(text_charged), 0) from uploads where " + affected + ")")
                .query((row, n) -> new Moved(row.getLong(1), row.getLong(2)))
                .single();
        db.sql(
                        "update uploads set owner = ?, link_id = null, link_title = null, due_at = null, seen_at = null, text_charged = 0 where "
                                + affected,
                        to)
                .update();
        return moved;
    }

    private void split(String files, String affected, String from) {
        Map<String, String> values = Map.of("prefix", Ids.clustered(), "from", from);
        db.sql("""
                insert into uploads (id, owner, base_url, created_at, expires_at, fields, json, changed_at, recipient_id, confirmed)
                select :prefix || seq, owner, base_url, created_at, expires_at, fields, json, changed_at, recipient_id, 1 from uploads u
                where (trash is not null or exists (select 1 from files where upload_seq = u.seq and owner || '' = :from)
                    or exists (select 1 from files where continues = u.seq and owner || '' = :from)) and
                """ + affected).params(values).update();
        db.sql("""
                update files set upload_seq = coalesce((select seq from uploads where id = :prefix || files.upload_seq), upload_seq),
                    continues = coalesce((select seq from uploads where id = :prefix || files.continues), continues) where
                """ + files).params(values).update();
    }
}
