package dev.partwise.files.tree;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** The resolver: finds the folder or the file at a path. Every route uses it, so a path means the same everywhere. */
@Component
public final class Tree {
    /** Databases limit how deeply subqueries nest. */
    private static final int LEVELS_AT_ONCE = 8;

    private final Database db;
    private final Entries entries;
    private final Listing listing;
    private final FileCatalog files;

    public Tree(Database db, Entries entries, Listing listing, FileCatalog files) {
        this.db = db;
        this.entries = entries;
        this.listing = listing;
        this.files = files;
    }

    public Item top(String owner) {
        return Item.folder(entries.top(owner), "");
    }

    /** The empty path is the top folder. */
    public Optional<Item> findFolder(String owner, String path) {
        List<String> names = Names.of(path, false);
        if (names.isEmpty()) {
            return Optional.of(top(owner));
        }
        Map<String, Object> values = new HashMap<>();
        return db.sql("select " + Entries.COLUMNS + " from entries e where e.id = " + folderId(owner, names, values))
                .params(values)
                .query((row, n) -> Item.folder(Entry.read(row, n), String.join("/", names)))
                .optional();
    }

    /** The current version of the file at the path. */
    public Optional<Item> findFile(String owner, String path) {
        List<String> names = Names.of(path, false);
        if (names.isEmpty()) {
            return Optional.empty();
        }
        Map<String, Object> values = new HashMap<>(Map.of("name", storable(names.get(names.size() - 1))));
        String folder = folderId(owner, names.subList(0, names.size() - 1), values);
        return listing.current(
                "e.parent = " + folder + " and e.is_file = 1 and e.name = :name", values, String.join("/", names));
    }

    /** A subquery for the folder's id, so that a usual path takes one round trip. It adds its parameters to the values. */
    private String folderId(String owner, List<String> names, Map<String, Object> values) {
        int above = Math.max(0, names.size() - LEVELS_AT_ONCE);
        String id = above == 0 ? "(select seq << " + PathSql.ID_BITS + " from trees where owner = :start)" : ":start";
        values.put(
                "start",
                above == 0
                        ? owner
                        : findFolder(owner, String.join("/", names.subList(0, above)))
                                .map(folder -> folder.entry().id())
                                .orElse(0L));
        for (int level = above; level < names.size(); level++) {
            id = "(select id from entries where parent = " + id + " and is_file = 0 and name = :level" + level + ")";
            values.put("level" + level, storable(names.get(level)));
        }
        return id;
    }

    /** PostgreSQL refuses a NUL. No name has a control character, so any other finds nothing either. */
    private static String storable(String name) {
        return name.replace('\0', '\1');
    }

    public Item folder(String owner, String path) {
        return findFolder(owner, path)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no folder " + Problem.quote(path) + "."));
    }

    public Item file(String owner, String path) {
        return findFile(owner, path)
                .orElseThrow(
                        () -> ErrorCode.NOT_FOUND.problem("There is no file at the path " + Problem.quote(path) + "."));
    }

    public Optional<Item> folderIn(Item folder, String name) {
        return entries.named(folder.entry().id(), storable(name), false)
                .map(entry -> Item.folder(entry, FilePaths.join(folder.path(), name)));
    }

    public Optional<Item> fileIn(Item folder, String name) {
        return listing.current(
                "e.parent = :id and e.is_file = 1 and e.name = :name",
                Map.of("id", folder.entry().id(), "name", storable(name)),
                FilePaths.join(folder.path(), name));
    }

    /** The item that shows this version of a file, whether or not it is current. */
    public Item version(String owner, String fileId) {
        return db.sql(FileCatalog.COLUMNS + ", " + Entries.COLUMNS + FileCatalog.TABLES
                        + " join entries e on e.id = f.entry" + FileCatalog.VISIBLE + " and f.id = :id")
                .param("owner", owner)
                .param("id", Ids.isPlausible(fileId) ? fileId : "")
                .param("now", db.millis())
                .query((row, n) -> Item.read(
                        row, Entry.read(row, n), FileCatalog.file(row, n).path()))
                .optional()
                .orElseThrow(() -> FileCatalog.missing(fileId));
    }

    /** The current item of the entry of which the file is a version. Empty if it has been deleted meanwhile. */
    public Optional<Item> of(StoredFile file) {
        return locate("(select entry from files where id = ? and last_path is null)", file.id());
    }

    /** The entry's item at its present path. Empty if it is gone or in the trash. */
    public Optional<Item> byId(long id) {
        return locate("?", id);
    }

    private Optional<Item> locate(String id, Object value) {
        return db.sql(
                        "select " + Entries.COLUMNS + ", " + PathSql.ofEntry("e.id")
                                + " as path from entries e where e.id = " + id,
                        value)
                .query((row, n) -> Item.folder(Entry.read(row, n), requireNonNullElse(row.getString("path"), "")))
                .optional()
                .filter(item -> !item.path().isEmpty())
                .flatMap(item -> item.isFolder() ? Optional.of(item) : listing.current(item.entry(), item.path()));
    }

    /**
     * Whether a client that fetched the item's path at that time must have got this content. The file's date does not
     * prove it: dates have whole seconds, a delete uncovers an older file, and a move can bring one in.
     */
    public boolean isOnlyAtPathSince(String owner, Item item, Instant time) {
        long second = item.shownFile().createdAt().getEpochSecond();
        if (item.isSuperseded()) {
            return false;
        }
        boolean later = time.getEpochSecond() > second && item.entry().history().previousAt() < time.toEpochMilli();
        return later
                ? !files.hasRemovalSince(owner, time)
                : Math.max(item.entry().history().previousAt(), entries.lastMove(item.entry())) / 1000 < second;
    }

    /** When the item or a folder above it was last moved or restored, in milliseconds, or else 0. */
    public long lastMove(Item item) {
        return entries.lastMove(item.entry());
    }

    /** Whether the file may have become the current one at its path after that time, by whatever way. */
    public boolean hasArrivedSince(Item file, long millis) {
        return file.isSuperseded()
                || file.shownFile().createdAt().getEpochSecond() > millis / 1000
                || entries.lastMove(file.entry()) >= millis;
    }
}
