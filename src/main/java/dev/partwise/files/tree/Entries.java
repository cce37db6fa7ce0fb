package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Lookup;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** The rows of entries and versions. All that changes them runs within {@link Tree#write}. */
@Component
public final class Entries {
    /** For a query that calls the table e. {@link Entry#read} reads them. */
    static final String COLUMNS =
            "e.id as entry_id, e.parent, e.is_file, e.received, e.name, e.given, e.number, e.created_at as entered_at";

    static final int ID_BITS = 40;
    private static final String SELECT = "select " + COLUMNS + " from entries e where ";

    private final Database db;

    public Entries(Database db) {
        this.db = db;
    }

    /** An account that has never had a file has an empty one. */
    Entry top(String owner) {
        return Entry.top(db.sql("select seq from trees where owner = ?", owner)
                .query((row, n) -> row.getLong(1) << ID_BITS)
                .optional()
                .orElse(-1L));
    }

    public Optional<Entry> byId(long id) {
        return db.lookup(Entry::read, SELECT + "id = ?", id).get();
    }

    public Optional<Entry> ofFile(String fileId) {
        return db.lookup(
                        Entry::read,
                        SELECT
                                + "id = (select v.entry from files f join versions v on v.file_seq = f.seq where f.id = ?)",
                        fileId)
                .get();
    }

    public Lookup<Optional<Entry>> named(long parent, String name) {
        return db.lookup(
                Entry::read,
                SELECT + "parent = ? and is_file in (0, 1) and folded = ? and name = ?",
                parent,
                Names.folded(name),
                name);
    }

    /** The folders above the entry, from below the top down, and the entry. Empty if one has gone meanwhile. */
    public List<Entry> lineage(Entry entry) {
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

    /** The folder, or the account's own file, that came with this name and got a number. */
    Lookup<Optional<Entry>> numbered(long parent, String given, Entry.Kind kind) {
        return db.lookup(
                Entry::read,
                SELECT + "parent = ? and received = 0 and given = ? and is_file = ? order by number limit 1",
                parent,
                given,
                kind == Entry.Kind.FOLDER ? 0 : 1);
    }

    /** Whether {@link #numbered} can find anything there. */
    Lookup<Boolean> hasNumbered(long parent) {
        return db.lookup(
                        (row, n) -> true,
                        "select 1 from entries where parent = ? and received = 0 and given is not null limit 1",
                        parent)
                .map(Optional::isPresent);
    }

    Lookup<Long> highestNumber(long parent, String given, Entry.Kind kind) {
        return db.lookup(
                        (row, n) -> row.getLong(1),
                        "select number from entries where parent = ? and received = ? and given = ? order by number desc limit 1",
                        parent,
                        kind == Entry.Kind.RECEIVED ? 1 : 0,
                        given)
                .map(number -> number.orElse(1L));
    }

    /** Adds the entry, or changes the one with its id. */
    void save(Entry entry) {
        db.queue(
                """
                insert into entries (id, parent, is_file, received, name, folded, given, number, created_at)
                values (?, ?, ?, ?, ?, ?, ?, ?, ?)
                on conflict (id) do update set parent = excluded.parent, received = excluded.received, name = excluded.name,
                  folded = excluded.folded, given = excluded.given, number = excluded.number
                """,
                entry.id(),
                entry.parent(),
                entry.isFolder() ? 0 : 1,
                entry.kind() == Entry.Kind.RECEIVED ? 1 : 0,
                entry.name(),
                Names.folded(entry.name()),
                entry.given(),
                entry.number(),
                entry.createdAt().toEpochMilli());
    }

    /** The name has to be free. */
    public Entry move(Entry entry, long parent, String name) {
        Entry moved = Entry.plain(entry.id(), parent, entry.kind(), name, entry.createdAt());
        save(moved);
        return moved;
    }

    /** The file's entry loses that version, and waits for the account's own file that takes its place. */
    public void handOver(Entry entry, StoredFile file) {
        db.queue("delete from versions where file_seq = (select seq from files where id = ?)", file.id());
        if (entry.kind() == Entry.Kind.RECEIVED) {
            save(Entry.plain(entry.id(), entry.parent(), Entry.Kind.OWN, entry.name(), entry.createdAt()));
        }
    }

    /** Makes the file a version of this entry, and of no other. */
    public void assign(String fileId, Entry entry) {
        db.queue("""
                insert into versions (file_seq, entry) select seq, ? from files where id = ?
                on conflict (file_seq) do update set entry = excluded.entry
                """, entry.id(), fileId);
    }

    /** The folder stays from now on, though it be empty. */
    public void keep(long folder) {
        db.queue("update entries set kept = 1 where id = ? and kept = 0", folder);
    }

    /** Removes the entry with all below it. Their files have to be erased or expired. */
    public void remove(Entry entry) {
        String all = Subtrees.withFolders(db) + "select e.id from below"
                + db.joinEach("entries e", "e.parent = below.id") + " union all select :root";
        // As an array, PostgreSQL looks each one up.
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

    /** Removes those of the entries that hold nothing and are not kept, and so on upwards. */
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
