package dev.partwise.files.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Lists a folder's contents and a file's versions. Sorted by name, a page costs the same in any size of folder. */
@Component
public final class Listing {
    /** A subquery for the seq of entry e's current version. It needs :now. */
    static final String CURRENT = Visibility.currentVersion("");

    /** Selects a file and its entry. The caller knows the path. */
    static final String COLUMNS = FileCatalog.columns("e.name") + ", " + Entries.COLUMNS;

    private static final String FILE =
            " left join files f on f.seq = e.newest left join uploads u on u.seq = f.upload_seq";
    private static final int BATCH = 500;

    private final Database db;

    public Listing(Database db) {
        this.db = db;
    }

    /** Takes a batch of a long list. */
    public interface Batches {
        void accept(List<Item> items) throws IOException;
    }

    /** The last item of a page. */
    private record Cursor(boolean inFiles, long value, String name) {
        private static final Pattern FORM = Pattern.compile("([df])(\\d{1,18}) (\\P{Cc}+)");

        static Cursor parse(String text) {
            Matcher parts = FORM.matcher(
                    text.matches("(?:[0-9a-f]{2})++")
                            ? new String(HexFormat.of().parseHex(text), UTF_8)
                            : "");
            if (!parts.matches()) {
                throw Paging.invalidCursor(text);
            }
            return new Cursor(parts.group(1).equals("f"), Long.parseLong(parts.group(2)), parts.group(3));
        }

        static Cursor after(Item item, Order order) {
            return new Cursor(!item.isFolder(), order.value(item), item.name());
        }

        String text() {
            return HexFormat.of().formatHex(((inFiles ? "f" : "d") + value + " " + name).getBytes(UTF_8));
        }
    }

    /** Empty if all of the entry's versions have expired. */
    Optional<Item> current(Entry entry, String path) {
        return current("e.id = :id", Map.of("id", entry.id()), path);
    }

    /** The current version of the entry e that meets an SQL condition. */
    Optional<Item> current(String condition, Map<String, Object> values, String path) {
        return db.sql(COLUMNS + " from entries e cross join files f cross join uploads u where " + condition
                        + " and f.seq = " + CURRENT + " and u.seq = f.upload_seq")
                .params(values)
                .param("now", db.millis())
                .query((row, n) -> Item.read(row, Entry.read(row, n), path))
                .optional();
    }

    /** The ids of those of these items' entries that have more than one version. */
    public Set<Long> withVersions(List<Item> items) {
        List<Long> ids = items.stream()
                .filter(item -> item.entry().history().lastVersion() > 1)
                .map(item -> item.entry().id())
                .toList();
        return ids.isEmpty()
                ? Set.of()
                : db.sql("select e.id from entries e where e.id in (:ids) and exists (select 1" + FileCatalog.TABLES
                                + " where f.entry = e.id and " + Visibility.FILE + " limit 1 offset 1)")
                        .param("ids", ids)
                        .param("now", db.millis())
                        .query((row, n) -> row.getLong(1))
                        .set();
    }

    /** The versions of the item's file, with the current one first. */
    public Paging.Page<StoredFile> versions(Item item, Paging paging) {
        String path = item.shownFile().path();
        return paging.page(
                        db.sql(FileCatalog.columns("''") + " from files f cross join uploads u"
                                        + " where f.entry = :entry and f.version < :before and u.seq = f.upload_seq and "
                                        + Visibility.FILE + " order by f.version desc, f.seq desc limit :limit")
                                .param("entry", item.entry().id())
                                .param("before", paging.before())
                                .param("now", db.millis())
                                .param("limit", paging.limit() + 1)
                                .query((row, n) -> Item.read(row, item.entry(), path))
                                .list(),
                        Item::version)
                .map(Item::shownFile);
    }

    /** Lists folders, then files. */
    public Paging.Page<Item> page(Item folder, Order order, @Nullable Integer limit, @Nullable String cursor) {
        int size = Paging.of(limit, null).limit();
        Cursor after = cursor == null || cursor.isEmpty() ? null : Cursor.parse(cursor);
        List<Item> items = new ArrayList<>();
        if (after == null || !after.inFiles()) {
            items.addAll(read(folder, false, order, after, size + 1));
            after = null;
        }
        if (items.size() <= size) {
            items.addAll(read(folder, true, order, after, size + 1 - items.size()));
        }
        if (items.size() <= size) {
            return new Paging.Page<>(items, null);
        }
        return new Paging.Page<>(
                items.subList(0, size), Cursor.after(items.get(size - 1), order).text());
    }

    /** How many files the folder has, counted up to a limit. */
    public int countFiles(Item folder, int limit) {
        return db.sql("select count(*) from (select 1 from entries e where e.parent = :parent and e.is_file = 1 and "
                        + CURRENT + " is not null limit " + limit + ") counted")
                .param("parent", folder.entry().id())
                .param("now", db.millis())
                .query((row, n) -> row.getInt(1))
                .single();
    }

    /** The files that follow this one in its folder. */
    public List<Item> filesAfter(Item folder, Order order, Item file, int limit) {
        return read(folder, true, order, Cursor.after(file, order), limit);
    }

    /** The folders and files that are listed before this file, the nearest first. */
    public List<Item> before(Item folder, Order order, Item file, int limit) {
        List<Item> items = new ArrayList<>(filesAfter(folder, order.reversed(), file, limit));
        if (items.size() < limit) {
            items.addAll(read(folder, false, order.reversed(), null, limit - items.size()));
        }
        return items;
    }

    /** The cursor of a page that begins after this item. */
    public static String cursorAfter(Item item, Order order) {
        return Cursor.after(item, order).text();
    }

    /** Visits the folder's direct children by name. No connection is held between the batches. */
    public void forEachChild(Item folder, Batches batches) throws IOException {
        String cursor = null;
        do {
            try (Memory.Scope scope = Memory.current().scope()) {
                Paging.Page<Item> page = page(folder, Order.BY_NAME, BATCH, cursor);
                batches.accept(page.items());
                cursor = page.next();
            }
        } while (cursor != null);
    }

    private List<Item> read(Item folder, boolean files, Order order, @Nullable Cursor after, int limit) {
        String first = order.column(files);
        List<String> keys = first == null ? List.of("e.sort_key", "e.name") : List.of(first, "e.sort_key", "e.name");
        String past = after == null
                ? ""
                : " and (" + String.join(", ", keys) + ") " + (order.descending() ? "<" : ">") + " ("
                        + (first == null ? "" : ":value, ") + ":key, :name)";
        String sorted = " order by "
                + keys.stream()
                        .map(key -> key + (order.descending() ? " desc" : ""))
                        .collect(Collectors.joining(", ")) + " limit " + limit;
        String inFolder = "select e.*, " + (files ? CURRENT : "cast(null as bigint)")
                + " as newest from entries e where e.parent = :parent and e.is_file = "
                + (files ? "1 and " + CURRENT + " is not null" : "0");
        // Sorted by name, the index limits the page before any join.
        return db.sql(COLUMNS + " from (" + inFolder
                        + (first == null ? past + sorted : "") + ") e" + FILE + " where 1 = 1"
                        + (first == null ? "" : past) + sorted)
                .param("parent", folder.entry().id())
                .param("now", db.millis())
                .params(
                        after == null
                                ? Map.of()
                                : Map.of(
                                        "value",
                                        after.value(),
                                        "key",
                                        Names.sortKey(after.name()),
                                        "name",
                                        after.name()))
                .query((row, n) -> {
                    Entry entry = Entry.read(row, n);
                    String path = FilePaths.join(folder.path(), entry.name());
                    Item item = files ? Item.read(row, entry, path) : Item.folder(entry, path);
                    Memory.current()
                            .reserveAtMost(Memory.PER_PART + 4L * item.path().length());
                    return item;
                })
                .list();
    }
}
