package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.FieldHashes;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.io.Memory;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Reads and writes the table of uploads. Only {@linkplain Visibility visible} ones are found. */
@Component
public final class UploadCatalog {

    /** A query for the space of the upload with an id. */
    public static final String OWNER = "select owner from uploads where id = ?";

    /** A subquery for an upload's sequence number, for statements that are sent before the number is known. */
    static final String SEQ = "(select seq from uploads where id = ?)";

    private final Database db;
    private final FileCatalog files;
    private final JsonMapper json;
    private final FieldIndex fieldIndex;

    public UploadCatalog(Database db, FileCatalog files, JsonMapper json) {
        this.db = db;
        this.files = files;
        this.json = json;
        this.fieldIndex = new FieldIndex(db);
    }

    /** A subquery for the expiry of the upload whose id is given as an SQL expression. */
    public static String expiryOf(String id) {
        return "(select expires_at from uploads where id = " + id + ")";
    }

    /** Whether there is any upload, expired or not. */
    public static boolean any(Database db) {
        return db.exists("select 1 from uploads limit 1");
    }

    /**
     * In a transaction: postpones every expiry before {@code dueBefore}, and returns the number of uploads. An upload
     * stays expired if another file has taken the name of one of its files.
     *
     * @param owners a subquery for the affected spaces. The administrator is always included
     */
    public static int postponeExpiry(Database db, Instant dueBefore, Instant until, String owners) {
        return db.sql(
                        "update uploads set expires_at = ? where expires_at < ? and (owner = ? or owner in " + owners
                                + ") and not exists (select 1 from files f where f.upload_seq = uploads.seq and f.last_path is not null and "
                                + Visibility.outsideTrash("f") + ")",
                        until.toEpochMilli(),
                        dueBefore.toEpochMilli(),
                        Caller.ADMIN)
                .update();
    }

    public Upload get(String owner, String id) {
        return find(owner, id)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem(
                        "There is no upload " + Problem.quote(id) + ". It may have been deleted or have expired."));
    }

    public Optional<Upload> find(String owner, String id) {
        return load(id).filter(upload -> upload.sender().owner().equals(owner));
    }

    /** Loads a visible upload of any owner. */
    public Optional<Upload> load(String id) {
        if (!Ids.isPlausible(id)) {
            return Optional.empty();
        }
        reserveMemory(id);
        // Files first: if the upload is still visible afterwards, no delete of it has cut the list short.
        List<StoredFile> contents = files.ofUpload(id);
        return db.sql("select * from uploads u where id = :id and " + Visibility.UPLOAD)
                .param("id", id)
                .param("now", db.millis())
                .query((row, n) -> read(row, contents))
                .optional()
                // It may have been committed or restored between the two reads.
                .map(upload -> contents.isEmpty() ? upload.withFiles(files.ofUpload(id)) : upload);
    }

    /** Reads all columns of an upload's row. */
    public static Upload read(ResultSet row, List<StoredFile> files) throws SQLException {
        return new Upload(
                row.getString("id"),
                sender(row),
                Rows.time(row, "created_at"),
                Rows.optionalTime(row, "expires_at"),
                FieldHashes.parse(row.getString("fields")),
                row.getString("json"),
                files,
                Rows.optionalTime(row, "due_at"));
    }

    /** Reserves memory from the stored lengths, so that nothing large is read before there is room for it. */
    private void reserveMemory(String id) {
        db.sql("""
        select octet_length(fields) + coalesce(octet_length(json), 0)
            + (select coalesce(sum(2 * octet_length(sent_path) + coalesce(octet_length(field), 0) + ?), 0)
               from files where upload_seq = u.seq)
        from uploads u where id = ?
        """, Memory.PER_PART / Memory.COPIES, id)
                .query((row, n) -> row.getLong(1))
                .optional()
                .ifPresent(bytes -> Memory.current().reserveAtMost(bytes * Memory.COPIES));
    }

    /** When one of its files was last deleted, restored or moved, alone or with a folder. */
    public Optional<Instant> changedAt(Upload upload) {
        return db.sql("""
                with recursive above (id) as (
                  select f.entry from uploads u join files f on f.upload_seq = u.seq where u.id = :id
                  union select (select parent from entries where id = above.id) from above where above.id is not null)
                select at from (
                  select (select moved_at from entries where id = above.id) as at from above
                  union all select changed_at from uploads where id = :id
                  union all select (select deleted_at from trashed join trash on seq = item where file_seq = f.seq)
                    from uploads u join files f on f.upload_seq = u.seq where u.id = :id) changes
                where at >= :created order by at desc limit 1
                """)
                .param("id", upload.id())
                .param("created", upload.createdAt().toEpochMilli())
                .query((row, n) -> Rows.time(row, "at"))
                .optional();
    }

    /** Reads the columns owner, base_url, link_id, link_title and recipient_id. */
    public static Sender sender(ResultSet row) throws SQLException {
        LinkRef link = LinkRef.of(row.getString("link_id"), row.getString("link_title"));
        return new Sender(
                row.getString("owner"),
                row.getString("base_url"),
                link,
                link == null ? null : row.getString("recipient_id"));
    }

    /** Call in a transaction, so that it cannot race with the sweeper. */
    public void confirm(Upload before, @Nullable Instant expiresAt, Map<String, List<String>> fields) {
        fieldIndex.remove(before);
        db.sql(
                        "update uploads set expires_at = ?, fields = ?, confirmed = 1  where id = ?",
                        Rows.millis(expiresAt),
                        json.writeValueAsString(fields),
                        before.id())
                .update();
        fieldIndex.add(before.id(), before.sender().owner(), fields);
    }

    /** In a transaction: marks that the owner relies on these uploads, so senders cannot undo them. */
    public void takeOver(Stream<String> ids) {
        db.updateRows(
                "update uploads set confirmed = 1 where id in (%s) and confirmed = 0", "?", Rows.of(ids.distinct()));
    }

    /** How many of a link's uploads are in the trash as a whole. */
    public long countInTrash(String link) {
        return db.sql("select count(*) from uploads where trash is not null and link_id || '' = ?", link)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Whether its owner has confirmed it, or has shared, moved or deleted one of its files. */
    public boolean isTakenOver(Upload upload) {
        return db.exists("select 1 from uploads where id = ? and confirmed = 1", upload.id())
                || changedAt(upload).isPresent();
    }

    /** In a transaction: hides the owner's uploads at once. The sweeper deletes them later. */
    public void expireAllOf(String owner) {
        db.sql("update uploads set expires_at = ? where owner = ?", db.millis(), owner)
                .update();
    }

    /** The ids of some expired uploads, by owner. */
    public Map<String, List<String>> expired(int limit) {
        return db.sql(
                        "select owner, id from uploads where expires_at <= ? order by expires_at limit ?",
                        db.millis(),
                        limit)
                .query(Rows::grouped);
    }

    /** In an upload's commit: adds its row, without its files. */
    public void insert(Upload upload, long textCharged) {
        db.queue(
                """
                insert into uploads (id, owner, base_url, link_id, link_title, created_at, expires_at, fields, json,
                    text_charged, recipient_id, due_at)
                values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                """,
                upload.id(),
                upload.sender().owner(),
                upload.sender().baseUrl(),
                upload.sender().linkId(),
                upload.sender().linkTitle(),
                upload.createdAt().toEpochMilli(),
                Rows.millis(upload.expiresAt()),
                json.writeValueAsString(upload.fields()),
                upload.json(),
                textCharged,
                upload.sender().recipientId(),
                Rows.millis(upload.dueAt()));
        fieldIndex.add(upload.id(), upload.sender().owner(), upload.fields());
    }

    /** In a transaction: lowers the text charged to an upload by up to that many bytes. Returns by how many. */
    public long uncharge(String id, long text) {
        long charged = Math.min(
                text,
                db.sql("select text_charged from uploads where id = ?", id)
                        .query((row, n) -> row.getLong(1))
                        .single());
        if (charged > 0) {
            db.sql("update uploads set text_charged = text_charged - ? where id = ?", charged, id)
                    .update();
        }
        return charged;
    }

    /** In a transaction: deletes uploads whose files are gone. Returns the bytes that were charged for their text. */
    public long delete(List<String> ids) {
        if (ids.isEmpty()) {
            return 0;
        }
        // One at a time, since fields can have megabytes.
        db.sql("select id from uploads where id in (:ids) and fields <> '{}'")
                .param("ids", ids)
                .query((row, n) -> row.getString(1))
                .list()
                .forEach(id -> fieldIndex.remove(db.sql("select * from uploads where id = ?", id)
                        .query((row, n) -> read(row, List.of()))
                        .single()));
        return db
                .sql("delete from uploads where id in (:ids) returning text_charged")
                .param("ids", ids)
                .query((row, n) -> row.getLong(1))
                .list()
                .stream()
                .reduce(0L, Long::sum);
    }
}
