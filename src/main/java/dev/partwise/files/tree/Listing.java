package dev.partwise.files.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Lists a folder's contents and a file's versions. Sorted by name, a page costs the same in any size of folder. */
@Component
public final class Listing {
    /** A subquery for the sequence number of entry e's newest unexpired version. It needs :now. */
    static final String NEWEST = newest("");

    private static final String FILE =
            " left join files f on f.seq = e.newest left join uploads u on u.seq = f.upload_seq";
    private static final int BATCH = 500;

    private final Database db;

    Listing(Database db) {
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

        String text() {
            return HexFormat.of().formatHex(((inFiles ? "f" : "d") + value + " " + name).getBytes(UTF_8));
        }
    }

    /** As {@link #NEWEST}, among the versions v that meet a further condition. */
    static String newest(String condition) {
        return """
    (select v.file_seq from versions v where v.entry = e.id %s and exists (
        select 1 from files f join uploads u on u.seq = f.upload_seq where f.seq = v.file_seq and %s limit 1 offset 0)
     order by v.entry desc, v.file_seq desc limit 1)
    """.formatted(condition, UploadCatalog.LIVE);
    }

    /** Empty for a file whose versions have all expired. */
    Optional<Item> show(Entry entry, String path) {
        return entry.isFolder()
                ? Optional.of(new Item(entry, path, null))
                : versions(entry, Paging.of(1, null)).items().stream()
                        .findFirst()
                        .map(file -> new Item(entry, path, file));
    }

    /** The files that are versions of the entry, newest first. */
    public Paging.Page<StoredFile> versions(Entry entry, Paging paging) {
        return paging.page(
                        db.sql(FileCatalog.COLUMNS + """
                        from versions v cross join files f cross join uploads u
                        where v.entry = :entry and v.file_seq < :before and f.seq = v.file_seq and u.seq = f.upload_seq and
                        """ + UploadCatalog.LIVE
                                        + " order by v.file_seq desc limit :limit")
                                .param("entry", entry.id())
                                .param("before", paging.before())
                                .param("now", db.millis())
                                .param("limit", paging.limit() + 1)
                                .query((row, n) -> Map.entry(row.getLong(1), FileCatalog.file(row, n)))
                                .list(),
                        Map.Entry::getKey)
                .map(Map.Entry::getValue);
    }

    /** Lists folders, then files. The folder must come from {@link Tree}, which brings the index up to date. */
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
        Item last = items.get(size - 1);
        return new Paging.Page<>(
                items.subList(0, size), new Cursor(!last.isFolder(), order.value(last), last.name()).text());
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
        List<String> keys = first == null ? List.of("e.folded", "e.name") : List.of(first, "e.folded", "e.name");
        String past = after == null
                ? ""
                : " and (" + String.join(", ", keys) + ") " + (order.descending() ? "<" : ">") + " ("
                        + (first == null ? "" : ":value, ") + ":folded, :name)";
        String sorted = " order by "
                + keys.stream()
                        .map(key -> key + (order.descending() ? " desc" : ""))
                        .collect(Collectors.joining(", ")) + " limit " + limit;
        String inFolder = "select e.*, " + (files ? NEWEST : "cast(null as bigint)")
                + " as newest from entries e where e.parent = :parent and e.is_file = "
                + (files ? "1 and " + NEWEST + " is not null" : "0");
        // Sorted by name, the index limits the page before any join.
        return db.sql(FileCatalog.COLUMNS + ", " + Entries.COLUMNS + " from (" + inFolder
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
                                        "folded",
                                        Names.folded(after.name()),
                                        "name",
                                        after.name()))
                .query((row, n) -> {
                    Entry entry = Entry.read(row, n);
                    Item item = new Item(
                            entry,
                            FilePaths.join(folder.path(), entry.name()),
                            files ? FileCatalog.file(row, n) : null);
                    Memory.current()
                            .reserveAtMost(Memory.PER_PART + 4L * item.path().length());
                    return item;
                })
                .list();
    }
}
