package dev.partwise.files.catalog;

import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.io.Memory;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Reads and writes the table of files. */
@Component
public final class FileCatalog {
    /** A select clause for a query that aliases files as f and uploads as u. {@link #file} reads it. */
    public static final String COLUMNS = columns(PathSql.FILE);

    public static final String TABLES = " from files f join uploads u on u.seq = f.upload_seq";
    public static final String VISIBLE = " where f.owner = :owner and " + Visibility.FILE;
    /** A query for the space of the file with an id. */
    public static final String OWNER = "select owner from files where id = ?";

    private static final String SELECT = COLUMNS + TABLES;

    private final Database db;

    public FileCatalog(Database db) {
        this.db = db;
    }

    /** As {@link #COLUMNS}, for a query that has its own expression for the path. */
    public static String columns(String path) {
        return "select f.seq, f.id, u.id, f.field, " + path + ", f.content_type, f.size, f.sha256, u.created_at,"
                + " u.link_id, u.link_title, f.sent_path, f.modified_at, f.version, f.entry, f.width, f.height ";
    }

    /** A subquery for id, owner and upload_id of the files that are visible at the time given as an SQL expression. */
    public static String liveAt(String time) {
        return "(select f.id, f.owner, u.id as upload_id" + TABLES + " where " + Visibility.fileAt(time) + ")";
    }

    public Optional<StoredFile> find(String owner, String id) {
        return Ids.isPlausible(id)
                ? visible(owner, " and f.id = :id")
                        .param("id", id)
                        .query(FileCatalog::file)
                        .optional()
                : Optional.empty();
    }

    /** Whether the space has a visible file. */
    public boolean any(String owner) {
        return !visible(owner, " limit 1").query(FileCatalog::file).list().isEmpty();
    }

    /** Which of these files, of any owner, still have a row. */
    public Set<String> existing(List<String> ids) {
        return Set.copyOf(db.sql("select id from files where id in (:ids)")
                .param("ids", ids)
                .query((row, n) -> row.getString(1))
                .list());
    }

    public StoredFile get(String owner, String id) {
        return find(owner, id).orElseThrow(() -> missing(id));
    }

    public static Problem missing(String id) {
        return ErrorCode.NOT_FOUND.problem(
                "There is no file " + Problem.quote(id) + ". It may have been deleted or have expired.");
    }

    /** The owner's files with these ids, in the order of the ids. */
    public List<StoredFile> findAll(String owner, List<String> ids) {
        if (ids.isEmpty()) {
            return List.of();
        }
        Map<String, StoredFile> found = new HashMap<>();
        // The || '' makes the planner use the index on id, not the one on owner.
        db.sql(SELECT + " where f.id in (:ids) and f.owner || '' = :owner and " + Visibility.FILE)
                .param(
                        "ids",
                        ids.stream().map(id -> Ids.isPlausible(id) ? id : "").toList())
                .param("owner", owner)
                .param("now", db.millis())
                .query(row -> {
                    StoredFile file = file(row, 0);
                    Memory.current().reserveAtMost(Memory.PER_PART + 2 * file.textSize());
                    found.put(file.id(), file);
                });
        return ids.stream().map(found::get).filter(Objects::nonNull).toList();
    }

    /** When each of these files will be deleted, by its id. Those that stay are left out. */
    public Map<String, Instant> expiries(List<StoredFile> files) {
        Map<String, Instant> expiries = new HashMap<>();
        if (!files.isEmpty()) {
            db.sql("select f.id, u.expires_at" + TABLES + " where f.id in (:ids) and u.expires_at is not null")
                    .param("ids", files.stream().map(StoredFile::id).toList())
                    .query(row -> {
                        expiries.put(row.getString(1), Instant.ofEpochMilli(row.getLong(2)));
                    });
        }
        return expiries;
    }

    /** Whether the first was committed before the second. */
    public boolean isOlder(StoredFile first, StoredFile second) {
        return db.exists(
                "select 1 from files a, files b where a.id = ? and b.id = ? and a.seq < b.seq",
                first.id(),
                second.id());
    }

    /** The file's sequence number, which follows the order of its owner's commits. Empty if the file is gone. */
    public Optional<Long> numberOf(StoredFile file) {
        return db.sql("select seq from files where id = ?", file.id())
                .query((row, n) -> row.getLong(1))
                .optional();
    }

    /** The {@linkplain #numberOf number} of the owner's newest file, or 0. */
    public long lastNumber(String owner) {
        return db.sql("select coalesce(max(seq), 0) from files where owner = ?", owner)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    public Optional<StoredFile> firstOfUpload(String owner, String uploadId) {
        return db.sql(
                        SELECT + " where u.id = ? and u.owner || '' = ? and " + Visibility.outsideTrash("f")
                                + " order by f.seq limit 1",
                        uploadId,
                        owner)
                .query(FileCatalog::file)
                .optional();
    }

    /** Those that are not in the trash. */
    public List<StoredFile> ofUpload(String uploadId) {
        return db.sql(SELECT + " where u.id = ? and " + Visibility.outsideTrash("f") + " order by f.seq", uploadId)
                .query(FileCatalog::file)
                .list();
    }

    private JdbcClient.StatementSpec visible(String owner, String rest) {
        return db.sql(SELECT + VISIBLE + rest).param("owner", owner).param("now", db.millis());
    }

    /** Reads {@link #COLUMNS}. */
    public static StoredFile file(ResultSet row, int number) throws SQLException {
        return new StoredFile(
                row.getString(2),
                row.getString(3),
                row.getString(4),
                row.getString(5),
                row.getString(6),
                row.getLong(7),
                row.getString(8),
                Instant.ofEpochMilli(row.getLong(9)),
                LinkRef.of(row.getString(10), row.getString(11)),
                row.getString(12),
                Rows.optionalTime(row, "modified_at"),
                row.getInt(16) > 0 ? new PixelSize(row.getInt(16), row.getInt(17)) : null);
    }

    /** A file with the entry of which it is a version. */
    public record Placed(StoredFile file, long entry, long version) {}

    /** In an upload's commit, after the upload's own row. */
    public void insert(String owner, String uploadId, List<Placed> files) {
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (Placed placed : files) {
            StoredFile file = placed.file();
            rows.add(new @Nullable Object[] {
                file.id(),
                file.field(),
                file.sentPath(),
                file.contentType(),
                file.size(),
                file.sha256(),
                Rows.millis(file.statedTime()),
                placed.entry(),
                placed.version(),
                file.pixels() == null ? null : file.pixels().width(),
                file.pixels() == null ? null : file.pixels().height()
            });
        }
        db.queueRows(
                """
                insert into files (upload_seq, owner, id, field, sent_path, content_type, size, sha256, modified_at, entry, version, width, height)
                select (select seq from uploads where id = ?), ?, v.* from (values %s) v
                """,
                "(?, ?, ?, ?, ?, ?, cast(? as bigint), ?, ?, cast(? as integer), cast(? as integer))",
                rows,
                uploadId,
                owner);
    }

    /** Call in a transaction. */
    public void setType(StoredFile file, String contentType) {
        db.sql("update files set content_type = ? where id = ?", contentType, file.id())
                .update();
    }

    /** In a transaction: records the modification time that a client has stated. It changes the upload's zip too. */
    public void setStatedTime(StoredFile file, Instant time) {
        db.sql("update files set modified_at = ? where id = ?", time.toEpochMilli(), file.id())
                .update();
        db.sql("update uploads set changed_at = ? where id = ?", db.millis(), file.uploadId())
                .update();
    }

    /**
     * In a transaction: keeps the old file's upload visible while the new one is, if it has a sender or answers. If that
     * is a recipient, the new file is the same document of theirs.
     */
    public void continueUpload(StoredFile old, String newFileId) {
        db.sql("""
                update files set continues = coalesce(continues, (
                  select coalesce(f.continues,
                    case when u.link_id is not null or u.fields <> '{}' or u.json is not null then u.seq end)
                  from files f join uploads u on u.seq = f.upload_seq where f.id = ?))
                where id = ?
                """, old.id(), newFileId).update();
        db.sql("""
                update files set field = ?
                where id = ? and exists (select 1 from uploads where seq = files.continues and recipient_id is not null)
                """, old.field(), newFileId).update();
    }

    /** The visible files that were saved over those of an upload. */
    public List<StoredFile> savedOver(String owner, String uploadId) {
        return db.sql(SELECT
                        + " where f.continues = (select seq from uploads where id = :id) and f.owner || '' = :owner and "
                        + Visibility.FILE + " order by f.seq")
                .param("id", uploadId)
                .param("owner", owner)
                .param("now", db.millis())
                .query(FileCatalog::file)
                .list();
    }

    /** Whether the account has deleted, moved or restored anything since that time. */
    public boolean hasRemovalSince(String owner, Instant time) {
        return db.exists("select 1 from removals where owner = ? and removed_at >= ?", owner, time.toEpochMilli());
    }

    /** In a transaction: records that a path may now mean an older file than before. */
    public void noteRemoval(String owner) {
        db.sql("""
            insert into removals (owner, removed_at) values (?, ?)
            on conflict (owner) do update set removed_at = excluded.removed_at
            """, owner, db.millis()).update();
    }
}
