package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.CaseFolding;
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
    /** A select clause for a query that aliases files as f and uploads as u. */
    public static final String COLUMNS = """
            select f.seq, f.id, u.id, f.field, f.path, f.content_type, f.size, f.sha256, u.created_at,
                u.link_id, u.link_title, f.sent_path
            """;

    private static final String SELECT = COLUMNS + " from files f join uploads u on u.seq = f.upload_seq";
    static final String VISIBLE = " where f.owner = :owner and " + UploadCatalog.LIVE;

    /** Queues files that are about to be deleted for removal from the folder tree. Append a condition. */
    static final String QUEUE_TREE_REMOVAL =
            "insert into departed (owner, file_seq) select owner, seq from files where ";

    private final Database db;

    public FileCatalog(Database db) {
        this.db = db;
    }

    /** A subquery for id and upload_id of the files that are unexpired at the time given as an SQL expression. */
    public static String liveAt(String time) {
        return "(select f.id, u.id as upload_id from files f join uploads u on u.seq = f.upload_seq where "
                + UploadCatalog.liveAt(time) + ")";
    }

    public Optional<StoredFile> find(String owner, String id) {
        return Ids.isPlausible(id)
                ? visible(owner, " and f.id = :id")
                        .param("id", id)
                        .query(FileCatalog::file)
                        .optional()
                : Optional.empty();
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
        Map<String, StoredFile> found = new HashMap<>();
        // The || '' makes the planner use the index on id, not the one on owner.
        db.sql(SELECT + " where f.id in (:ids) and f.owner || '' = :owner and " + UploadCatalog.LIVE)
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

    /** The file served at a path: the owner's newest, or else the newest that was received through a link. */
    public Optional<StoredFile> at(String owner, String path) {
        return ownAt(owner, path).or(() -> newestAt(owner, path, "u.link_id is not null"));
    }

    public Optional<StoredFile> ownAt(String owner, String path) {
        return newestAt(owner, path, "u.link_id is null");
    }

    private Optional<StoredFile> newestAt(String owner, String path, String origin) {
        return visible(
                        owner,
                        " and f.path_hash = :hash and f.path = :path and " + origin + " order by f.seq desc limit 1")
                .param("hash", path.hashCode())
                .param("path", path)
                .query(FileCatalog::file)
                .optional();
    }

    /**
     * Whether a client that fetched this path at that time must have got this content. The file's date does not prove
     * it: dates have whole seconds, a delete uncovers an older file, and a move can bring one in.
     */
    public boolean isOnlyAtPathSince(String owner, StoredFile file, Instant time) {
        long second = file.createdAt().getEpochSecond();
        if (time.getEpochSecond() > second) {
            return !db.exists("select 1 from removals where owner = ? and removed_at >= ?", owner, time.toEpochMilli());
        }
        return visible(
                        owner,
                        " and f.path_hash = :hash and f.path = :path and u.created_at / 1000 = :second"
                                + " and (f.sha256 <> :sha256 or u.changed_at is not null) limit 1")
                .param("hash", file.path().hashCode())
                .param("path", file.path())
                .param("sha256", file.sha256())
                .param("second", second)
                .query(FileCatalog::file)
                .optional()
                .isEmpty();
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

    List<StoredFile> ofUpload(String uploadId) {
        return db.sql(SELECT + " where u.id = ? order by f.seq", uploadId)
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
                row.getString(12));
    }

    /** Call in a transaction. */
    void insert(Upload upload) {
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (StoredFile file : upload.files()) {
            rows.add(new @Nullable Object[] {
                file.id(),
                file.field(),
                file.path(),
                file.path().hashCode(),
                CaseFolding.fold(file.path()),
                file.contentType(),
                file.size(),
                file.sha256(),
                file.sentPath()
            });
        }
        db.queueRows(
                """
                insert into files (upload_seq, owner, id, field, path, path_hash, folded, content_type, size, sha256, sent_path)
                select (select seq from uploads where id = ?), ?, v.* from (values %s) v
                """,
                "(?, ?, ?, ?, ?, ?, ?, ?, ?)",
                rows,
                upload.id(),
                upload.sender().owner());
    }

    /** Call in a transaction. */
    public void delete(String owner, List<StoredFile> gone) {
        List<@Nullable Object[]> ids = Rows.of(gone.stream().map(StoredFile::id));
        db.updateRows(QUEUE_TREE_REMOVAL + "id in (%s)", "?", ids);
        db.updateRows("delete from files where id in (%s)", "?", ids);
        noteChange(owner, gone);
    }

    /** In a transaction: saves the new paths and content types of these files. */
    public void updatePaths(String owner, List<StoredFile> moved) {
        db.updateRows(
                """
                update files set sent_path = coalesce(sent_path, path), path = v.column2, path_hash = v.column3,
                  folded = v.column4, content_type = v.column5
                from (values %s) v where files.id = v.column1
                """,
                "(?, ?, ?, ?, ?)",
                moved.stream()
                        .<@Nullable Object[]>map(file -> new Object[] {
                            file.id(),
                            file.path(),
                            file.path().hashCode(),
                            CaseFolding.fold(file.path()),
                            file.contentType()
                        })
                        .toList());
        if (!db.isPostgres()) {
            db.updateRows("""
                    insert or replace into file_trigrams (rowid, folded)
                    select seq, folded from files where id in (%s) and seq <= (select seq from search_progress)
                    """, "?", Rows.of(moved.stream().map(StoredFile::id)));
        }
        noteChange(owner, moved);
    }

    /** In a transaction: records that these files' dates no longer prove what was at their paths. */
    public void noteChange(String owner, List<StoredFile> changed) {
        db.updateRows(
                "update uploads set changed_at = ? where id in (%s)",
                "?", Rows.of(changed.stream().map(StoredFile::uploadId).distinct()), db.millis());
        noteRemoval(owner);
    }

    /** Call in a transaction. */
    void noteRemoval(String owner) {
        db.sql("""
            insert into removals (owner, removed_at) values (?, ?)
            on conflict (owner) do update set removed_at = excluded.removed_at
            """, owner, db.millis()).update();
    }
}
