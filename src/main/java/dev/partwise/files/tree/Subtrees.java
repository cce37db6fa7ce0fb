package dev.partwise.files.tree;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.platform.db.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Reads all that is below a folder, at any depth, in one query. Paths are relative to that folder. */
@Component
public final class Subtrees {

    private static final int BATCH = 1000;

    private final Database db;

    private final String allVersions;

    Subtrees(Database db) {
        this.db = db;
        this.allVersions = " from below" + db.joinEach("entries e", "e.parent = below.id and e.is_file = 1")
                + db.joinEach("versions v", "v.entry = e.id") + liveFiles();
    }

    private String liveFiles() {
        return db.joinEach("files f", "f.seq = v.file_seq") + db.joinEach("uploads u", "u.seq = f.upload_seq")
                + " where " + UploadCatalog.LIVE;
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
        String from = entry.isFolder() ? allVersions : "from versions v" + liveFiles() + " and v.entry = :root";
        return query(
                        entry,
                        "select (select count(*) - 1 from below), count(distinct v.entry), count(*), coalesce(sum(f.size), 0) "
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
                .query((row, n) -> new Item(Entry.read(row, n), StringUtils.chop(row.getString("path")), null))
                .list();
    }

    /** The ids of the uploads since that time that have files in the tree. */
    public List<String> uploadsSince(Entry root, Instant time) {
        return query(root, "select distinct u.id " + allVersions + " and u.created_at >= :since")
                .param("since", time.toEpochMilli())
                .query((row, n) -> row.getString(1))
                .list();
    }

    /** Up to {@code limit} files, without older versions. */
    public List<Item> files(Entry root, int limit) {
        return versions(root, " and v.file_seq = " + Listing.NEWEST + " limit " + limit)
                .query(Subtrees::version)
                .list();
    }

    /** All files as of a past moment: for each, its newest version up to that sequence number. */
    public List<Item> filesUpTo(Entry root, long last) {
        return versions(root, " and v.file_seq = " + Listing.newest("and v.file_seq <= :last"))
                .param("last", last)
                .query(Subtrees::version)
                .list();
    }

    /** Up to {@code limit} items, one for each version of a file. */
    public List<Item> versions(Entry root, int limit) {
        return versions(root, " limit " + limit).query(Subtrees::version).list();
    }

    /** In a transaction: visits every version, in batches. The consumer may change their paths and types. */
    public void forEachVersion(Entry root, Consumer<List<Item>> batches) {
        List<Item> batch = new ArrayList<>();
        versions(root, "").withFetchSize(BATCH).query(row -> {
            batch.add(version(row, 0));
            if (batch.size() == BATCH) {
                batches.accept(List.copyOf(batch));
                batch.clear();
            }
        });
        batches.accept(batch);
    }

    /** The paths of the deepest folder and of the folder with the longest path. */
    public List<String> extremePaths(Entry root) {
        return query(root, """
                select (select path from below order by length(path) desc limit 1)
                union select (select path from below order by length(path) - length(replace(path, '/', '')) desc limit 1)
                """)
                .query((row, n) -> StringUtils.chop(row.getString(1)))
                .list();
    }

    private JdbcClient.StatementSpec versions(Entry root, String rest) {
        return query(
                root, FileCatalog.COLUMNS + ", " + Entries.COLUMNS + ", below.path as folder " + allVersions + rest);
    }

    private JdbcClient.StatementSpec query(Entry root, String select) {
        return db.sql(withFolders(db) + select).param("root", root.id()).param("now", db.millis());
    }

    private static Item version(ResultSet row, int number) throws SQLException {
        Entry entry = Entry.read(row, number);
        return new Item(entry, row.getString("folder") + entry.name(), FileCatalog.file(row, number));
    }
}
