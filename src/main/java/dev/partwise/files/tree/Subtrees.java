package dev.partwise.files.tree;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.platform.db.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Reads all that is below a folder, at any depth, in one query. Paths are relative to that folder. */
@Component
public final class Subtrees {

    private final Database db;

    private final String allFiles;
    private final String allVersions;

    Subtrees(Database db) {
        this.db = db;
        this.allFiles = " from below" + db.joinEach("entries e", "e.parent = below.id and e.is_file = 1")
                + db.joinEach("files f", "f.entry = e.id");
        this.allVersions = allFiles + db.joinEach("uploads u", "u.seq = f.upload_seq") + " where " + Visibility.FILE;
    }

    /** A query for the seq and id of the files of the entry :root, or below it. Expired ones are among them. */
    public String filesSql(Entry root) {
        return (root.isFolder()
                        ? withFolders(db) + "select f.seq, f.id" + allFiles + " where"
                        : "select f.seq, f.id from files f where f.entry = :root and")
                + " f.last_path is null";
    }

    /** A query for the ids of the folder :root and of all folders below it. */
    public String foldersSql() {
        return withFolders(db) + "select id from below";
    }

    /** A query for the id of the entry :root and of all entries below it. */
    static String entriesSql(Database db) {
        return withFolders(db) + "select e.id from below" + db.joinEach("entries e", "e.parent = below.id")
                + " union all select :root";
    }

    /** Defines "below": the folder :root and its subfolders. Paths end in a slash, except the root's empty one. */
    static String withFolders(Database db) {
        return "with recursive below (id, path) as (select cast(:root as bigint), cast('' as text)"
                + " union all select e.id, below.path || e.name || '/' from below"
                + db.joinEach("entries e", "e.parent = below.id and e.is_file = 0") + ") ";
    }

    /**
     * The totals of a tree.
     *
     * @param versions the older versions, which do not count as files
     * @param size of files and older versions together
     */
    public record Summary(long folders, long files, long versions, long size) {
        public static final Summary NOTHING = new Summary(0, 0, 0, 0);

        public Summary plus(Summary other) {
            return new Summary(
                    folders + other.folders, files + other.files, versions + other.versions, size + other.size);
        }
    }

    /** Estimates the memory for listing a tree, from a cost per item and a cost per character of path. */
    public long estimateMemory(Entry root, int perItem, int perCharacter) {
        return query(
                        root,
                        "select count(*), coalesce(sum(length(below.path) + length(e.name)), 0) from below"
                                + db.joinEach("entries e", "e.parent = below.id"))
                .query((row, n) -> row.getLong(1) * perItem + row.getLong(2) * perCharacter)
                .single();
    }

    /** A folder does not count itself. */
    public Summary summary(Entry entry) {
        String from =
                entry.isFolder() ? allVersions : FileCatalog.TABLES + " where f.entry = :root and " + Visibility.FILE;
        return query(
                        entry,
                        "select (select count(*) - 1 from below), count(distinct f.entry), count(*), coalesce(sum(f.size), 0) "
                                + from)
                .query((row, n) ->
                        new Summary(row.getLong(1), row.getLong(2), row.getLong(3) - row.getLong(2), row.getLong(4)))
                .single();
    }

    /** The totals of several items, in which a folder does count itself. */
    public Summary summary(List<Item> items) {
        return items.stream()
                .map(item -> summary(item.entry()).plus(new Summary(item.isFolder() ? 1 : 0, 0, 0, 0)))
                .reduce(Summary.NOTHING, Summary::plus);
    }

    /** Up to {@code limit} folders, each after its parent. */
    public List<Item> folders(Entry root, int limit) {
        return query(
                        root,
                        "select " + Entries.COLUMNS
                                + ", below.path from below" + db.joinEach("entries e", "e.id = below.id")
                                + " where e.id <> :root order by length(below.path) limit "
                                + limit)
                .query((row, n) -> Item.folder(Entry.read(row, n), StringUtils.chop(row.getString("path"))))
                .list();
    }

    /** The ids of the uploads since that time that have files in the tree. */
    public List<String> uploadsSince(Entry root, Instant time) {
        return query(root, "select distinct u.id " + allVersions + " and u.created_at >= :since")
                .param("since", time.toEpochMilli())
                .query((row, n) -> row.getString(1))
                .list();
    }

    /**
     * The path of something in the tree that was stored after the file with that sequence number, or else was made, moved
     * or restored after that time. If the root is a file, only its versions count, and the path is empty.
     */
    public Optional<String> arrivalSince(Entry root, long lastFile, long millis) {
        String select = root.isFolder()
                ? "select below.path || e.name " + allVersions + " and (f.seq > :last or e.moved_at > :time)"
                        + " union all select below.path || e.name from below"
                        + db.joinEach("entries e", "e.parent = below.id and e.is_file = 0")
                        + " where e.moved_at > :time or e.created_at > :time"
                : "select ''" + FileCatalog.TABLES + " where f.entry = :root and f.seq > :last and " + Visibility.FILE;
        return query(root, select + " limit 1")
                .param("last", lastFile)
                .param("time", millis)
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** Up to {@code limit} files, without older versions. */
    public List<Item> files(Entry root, int limit) {
        return versions(root, " and f.seq = " + Listing.CURRENT + " limit " + limit)
                .query(Subtrees::version)
                .list();
    }

    /**
     * All files as a share of the folder showed them at a past moment: for each, the version that was current when the
     * file with that sequence number was the newest. One that is {@linkplain Item#isSuperseded superseded} counts only
     * if the version after it came later than that.
     */
    public List<Item> sharedFilesUpTo(Entry root, long last) {
        return versions(root, " and f.seq = " + Visibility.currentVersion("and v.seq <= :last") + """
                 and (f.version = e.last_version
                  or coalesce(f.followed_by, (select min(seq) from files n where n.entry = e.id and n.version = f.version + 1)) > :last)
                """)
                .param("last", last)
                .query(Subtrees::version)
                .list();
    }

    /** Refuses if a path below the folder would be too long or too deep with the folder at that path. */
    public void checkFits(Entry root, String path) {
        query(root, """
                select coalesce(max(length(below.path) + length(e.name)) + 1, 0),
                  coalesce(max(length(below.path) - length(replace(below.path, '/', ''))) + 1, 0) from below
                """ + db.joinEach("entries e", "e.parent = below.id")).query(row -> {
            Names.check(path, row.getInt(1), row.getInt(2));
        });
    }

    private JdbcClient.StatementSpec versions(Entry root, String rest) {
        return query(root, Listing.COLUMNS + ", below.path as folder " + allVersions + rest);
    }

    private JdbcClient.StatementSpec query(Entry root, String select) {
        return db.sql(withFolders(db) + select).param("root", root.id()).param("now", db.millis());
    }

    private static Item version(ResultSet row, int number) throws SQLException {
        Entry entry = Entry.read(row, number);
        return Item.read(row, entry, row.getString("folder") + entry.name());
    }
}
