package dev.partwise.files.maintenance;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.Problem;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The stored contents of all accounts, with the files that use them. */
public final class BlobCatalog {
    private static final String COLUMNS = "select f.seq, f.id, f.owner, " + PathSql.ANY_FILE + " as path, u.created_at,"
            + " coalesce(f.modified_at, u.created_at) as modified_at, not " + Visibility.outsideTrash("f")
            + " as in_trash,"
            + " b.blob_key, b.size, b.sha256";
    private static final String FILES =
            " from files f join uploads u on u.seq = f.upload_seq join blobs b on b.sha256 = f.sha256";
    private static final int PAGE = 500;

    private final Database db;

    /** A file with its blob. Sequence numbers follow the order of commits. */
    public record Use(
            long seq,
            String id,
            String owner,
            String path,
            Instant createdAt,
            Instant modifiedAt,
            boolean inTrash,
            ListedBlob blob) {}

    /** A folder that is not in the trash. */
    public record Folder(long id, String owner, String path) {}

    /** The files that are outside the trash, in the order in which they get to keep their names. */
    public enum Rank {
        OWN,
        RECEIVED,
        OLDER_VERSION
    }

    public BlobCatalog(Database db) {
        this.db = db;
    }

    private static Use use(ResultSet row, int number) throws SQLException {
        return new Use(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("owner"),
                row.getString("path"),
                Rows.time(row, "created_at"),
                Rows.time(row, "modified_at"),
                row.getBoolean("in_trash"),
                ListedBlob.of(row, number));
    }

    /** Each content with the first file that has it. The caller closes the stream. */
    public Stream<Use> firstUses() {
        return db
                .sql(COLUMNS + FILES + " where f.seq in (select min(seq) from files group by sha256) order by f.seq")
                .query(BlobCatalog::use)
                .stream();
    }

    /** The files that use a blob. Empty if the blob has been deleted or replaced. */
    public List<Use> usesOf(ListedBlob blob) {
        return db.sql(COLUMNS + FILES + " where b.sha256 = ? and b.blob_key = ?", blob.sha256(), blob.key())
                .query(BlobCatalog::use)
                .list();
    }

    /** For a command's output. Each file begins a new line. */
    public static String lines(List<Use> files) {
        return files.stream()
                .map(file -> "\n  file " + file.id() + " " + Problem.quote(file.path(), 4096)
                        + (file.inTrash() ? " (in the trash)" : ""))
                .collect(Collectors.joining());
    }

    /** A page of the files after that sequence number whose blob_key meets an SQL condition, oldest first. */
    public List<Use> usesAfter(long seq, String condition) {
        return db.sql(COLUMNS + FILES + " where f.seq > ? and " + condition + " order by f.seq limit " + PAGE, seq)
                .query(BlobCatalog::use)
                .list();
    }

    /** A page of the visible files of that rank before that sequence number, newest first. */
    public List<Use> liveUsesBefore(long seq, Rank rank, long now) {
        String current = "(select " + Visibility.currentVersion("") + " from entries e where e.id = f.entry)";
        String condition = switch (rank) {
            case OWN -> "u.link_id is null and f.seq = " + current;
            case RECEIVED -> "u.link_id is not null and f.seq = " + current;
            case OLDER_VERSION -> "f.seq <> coalesce(" + current + ", 0)";
        };
        return db.sql(COLUMNS + FILES + " where " + Visibility.FILE + " and " + condition
                        + " and f.seq < :seq order by f.seq desc limit " + PAGE)
                .param("now", now)
                .param("seq", seq)
                .query(BlobCatalog::use)
                .list();
    }

    /** A page of the folders after that id. */
    public List<Folder> foldersAfter(long id) {
        String path = PathSql.ofEntry("e.id");
        return db.sql(
                        "select id, (select owner from trees where seq = e.id >> " + PathSql.ID_BITS + "), " + path
                                + " from entries e where is_file = 0 and id > ? and " + path
                                + " is not null order by id limit " + PAGE,
                        id)
                .query((row, n) -> new Folder(row.getLong(1), row.getString(2), row.getString(3)))
                .list();
    }

    public long sizeOfLiveFiles(long now) {
        return db.sql("select coalesce(sum(f.size), 0)" + FILES + " where " + Visibility.FILE)
                .param("now", now)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** The total size of the contents whose keys do not contain this mark. */
    public long sizeWithout(String mark) {
        return db.sql("select coalesce(sum(size), 0) from blobs where blob_key not like ?", "%" + mark + "%")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Whether the blob_key of any content meets an SQL condition. */
    public boolean any(String condition) {
        return db.exists("select 1 from blobs where " + condition + " limit 1");
    }

    /** The keys of the deleted blobs that are still to be purged, and whose blob_key meets an SQL condition. */
    public List<String> discarded(String condition) {
        return db.sql("select blob_key from deleted_blobs where " + condition)
                .query((row, n) -> row.getString(1))
                .list();
    }

    /** Which of these keys belong to a content, or to a deleted blob that is still to be purged. */
    public Set<String> known(List<String> keys) {
        return db.sql(
                        "select blob_key from blobs where blob_key in (:keys) union select blob_key from deleted_blobs where blob_key in (:keys)")
                .param("keys", keys)
                .query((row, n) -> row.getString(1))
                .set();
    }

    /** In a transaction: records a content, even one without files yet, and discards its earlier blob. */
    public void put(String sha256, String key, long size) {
        db.sql(
                        "insert into deleted_blobs (blob_key) select blob_key from blobs where sha256 = ? on conflict do nothing",
                        sha256)
                .update();
        db.sql("""
                        insert into blobs (sha256, blob_key, size, refs) values (?, ?, ?, 0)
                        on conflict (sha256) do update set blob_key = excluded.blob_key
                        """, sha256, key, size).update();
    }

    /** In a transaction on PostgreSQL: recounts each content's references, and discards unused contents. */
    public void countUses() {
        String unused = "from blobs b where not exists (select 1 from files f where f.sha256 = b.sha256)";
        // Without fresh statistics the planner underestimates the new rows.
        db.sql("analyze files, blobs").update();
        db.sql("insert into deleted_blobs (blob_key, sha256) select blob_key, sha256 " + unused
                        + " on conflict do nothing")
                .update();
        db.sql("delete " + unused).update();
        db.sql("""
                update blobs b set refs = f.uses from (select sha256, count(*) as uses from files group by sha256) f
                where f.sha256 = b.sha256 and b.refs <> f.uses
                """).update();
    }
}
