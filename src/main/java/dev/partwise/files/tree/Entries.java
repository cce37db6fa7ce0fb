package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads and writes the tables entries and versions. All changes run within {@link Tree#write}. */
@Component
public final class Entries {
    /** The columns that {@link Entry#read} reads, for a query that aliases entries as e. */
    static final String COLUMNS =
            "e.id as entry_id, e.parent, e.is_file, e.received, e.name, e.given, e.number, e.created_at as entered_at";

    /** A subquery: the id of each file as file_id, with the entry of which it is a version. */
    public static final String VERSIONS =
            "(select v.entry, f.id as file_id from versions v join files f on f.seq = v.file_seq)";

    static final int ID_BITS = 40;
    private static final int KEYS_AT_ONCE = 1000;
    private static final String SELECT = "select " + COLUMNS + " from entries e where ";

    private final Database db;

    public Entries(Database db) {
        this.db = db;
    }

    /** The condition that an entry exists, whose id is given as an SQL expression. */
    public static String exists(String id) {
        return "exists (select 1 from entries where id = " + id + ")";
    }

    /** A subquery for the path of the entry whose id is given as an SQL expression. */
    public static String pathOf(String id) {
        return """
                (with recursive above (parent, path) as (
                   select parent, name from entries where id = %s
                   union all select e.parent, e.name || '/' || above.path from above join entries e on e.id = above.parent)
                 select path from above order by length(path) desc limit 1)
                """.formatted(id);
    }

    /** The account's top folder. An account that never had a file gets an empty placeholder. */
    Entry top(String owner) {
        return Entry.top(db.sql("select seq from trees where owner = ?", owner)
                .query((row, n) -> row.getLong(1) << ID_BITS)
                .optional()
                .orElse(-1L));
    }

    public Optional<Entry> byId(long id) {
        return first("id = ?", id);
    }

    public Optional<Entry> ofFile(String fileId) {
        return first("id = (select v.entry from files f join versions v on v.file_seq = f.seq where f.id = ?)", fileId);
    }

    public Optional<Entry> named(long parent, String name) {
        return first("parent = ? and is_file in (0, 1) and folded = ? and name = ?", parent, Names.folded(name), name);
    }

    private Optional<Entry> first(String condition, Object... values) {
        return db.sql(SELECT + condition, values).query(Entry::read).optional();
    }

    /**
     * Finds the first matching entry for each key, with one query for many keys.
     *
     * @param condition refers to a key's values as v.column2, v.column3 and so on, and may end with an order by
     */
    <K> Map<K, Entry> firstOfEach(List<K> keys, Function<K, List<Object>> values, String condition) {
        Map<K, Entry> found = new HashMap<>();
        for (int from = 0; from < keys.size(); from += KEYS_AT_ONCE) {
            List<Object[]> rows = IntStream.range(from, Math.min(keys.size(), from + KEYS_AT_ONCE))
                    .mapToObj(i -> Stream.concat(Stream.of(i), values.apply(keys.get(i)).stream())
                            .toArray())
                    .toList();
            db.sql("select v.column1, " + COLUMNS + " from (values :rows) v"
                            + db.joinEach(
                                    "entries e", "e.id = (select id from entries where " + condition + " limit 1)"))
                    .param("rows", rows)
                    .query(row -> {
                        found.put(keys.get(row.getInt(1)), Entry.read(row, 0));
                    });
        }
        return found;
    }

    /** The entry's ancestors without the top folder, outermost first, and the entry. Empty if one was just deleted. */
    public List<Entry> ancestry(Entry entry) {
        Deque<Entry> line = new ArrayDeque<>(List.of(entry));
        while ((line.getFirst().parent() & ((1L << ID_BITS) - 1)) != 0) {
            Optional<Entry> parent = byId(line.getFirst().parent());
            if (parent.isEmpty()) {
                return List.of();
            }
            line.addFirst(parent.get());
        }
        return List.copyOf(line);
    }

    /** The folder or own file that asked for this name, and got a numbered one because it was taken. */
    Optional<Entry> numbered(long parent, String given, Entry.Kind kind) {
        return first(
                "parent = ? and received = 0 and given = ? and is_file = ? order by number limit 1",
                parent,
                given,
                kind == Entry.Kind.FOLDER ? 0 : 1);
    }

    /** Inserts or updates the entries, in their order. */
    void save(Collection<Entry> all) {
        db.updateRows(
                """
                insert into entries (id, parent, is_file, received, name, folded, given, number, created_at)
                values %s
                on conflict (id) do update set parent = excluded.parent, received = excluded.received, name = excluded.name,
                  folded = excluded.folded, given = excluded.given, number = excluded.number
                """,
                "(?, ?, ?, ?, ?, ?, ?, ?, ?)", all.stream().map(Entries::row).toList());
    }

    private static @Nullable Object[] row(Entry entry) {
        return new @Nullable Object[] {
            entry.id(),
            entry.parent(),
            entry.isFolder() ? 0 : 1,
            entry.kind() == Entry.Kind.RECEIVED ? 1 : 0,
            entry.name(),
            Names.folded(entry.name()),
            entry.given(),
            entry.number(),
            entry.createdAt().toEpochMilli()
        };
    }

    /** The name has to be free. */
    public Entry move(Entry entry, long parent, String name) {
        Entry moved = Entry.plain(entry.id(), parent, entry.kind(), name, entry.createdAt());
        save(List.of(moved));
        return moved;
    }

    /** Removes the file from its entry, so that the account's own file can take its place there. */
    public void handOver(Entry entry, StoredFile file) {
        db.sql("delete from versions where file_seq = (select seq from files where id = ?)", file.id())
                .update();
        if (entry.kind() == Entry.Kind.RECEIVED) {
            save(List.of(Entry.plain(entry.id(), entry.parent(), Entry.Kind.OWN, entry.name(), entry.createdAt())));
        }
    }

    /** Makes the file a version of this entry, and of no other. */
    public void assign(String fileId, Entry entry) {
        db.sql("""
                insert into versions (file_seq, entry) select seq, ? from files where id = ?
                on conflict (file_seq) do update set entry = excluded.entry
                """, entry.id(), fileId).update();
    }

    /** Marks the folder to stay even when it is empty. */
    public void keep(long folder) {
        keep(Stream.of(folder));
    }

    public void keep(Stream<Long> folders) {
        db.updateRows("update entries set kept = 1 where id in (%s) and kept = 0", "?", Rows.of(folders));
    }

    /** Removes the entry and everything below it. Their files must be deleted or expired. */
    public void remove(Entry entry) {
        String all = Subtrees.withFolders(db) + "select e.id from below"
                + db.joinEach("entries e", "e.parent = below.id") + " union all select :root";
        // With an array, PostgreSQL looks each id up in the index.
        String among = db.isPostgres() ? " = any (array(" + all + "))" : " in (" + all + ")";
        db.sql("delete from versions where entry" + among)
                .param("root", entry.id())
                .update();
        db.sql("delete from entries where id" + among).param("root", entry.id()).update();
    }

    /** For an account that is being removed. */
    public void removeAllOf(String owner) {
        remove(top(owner));
    }

    /** Removes those entries that are empty and not marked to stay, and then their parents likewise. */
    public void prune(Collection<Long> ids) {
        for (Collection<Long> next = ids; !next.isEmpty(); ) {
            next = db.sql("""
                    delete from entries where id in (:ids) and kept = 0
                    and not exists (select 1 from versions v where v.entry = entries.id)
                    and not exists (select 1 from entries child where child.parent = entries.id)
                    returning parent
                    """)
                    .param("ids", next)
                    .query((row, n) -> row.getLong(1))
                    .set();
        }
    }
}
