package dev.partwise.files.tree;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads and writes the table of entries. All changes run in a transaction of their account. */
@Component
public final class Entries {
    /** The columns that {@link Entry#read} reads, for a query that aliases entries as e. */
    static final String COLUMNS =
            "e.id as entry_id, e.parent, e.is_file, e.received, e.kept, e.name, e.given, e.number,"
                    + " e.created_at as entered_at, e.moved_at, e.last_version, e.stored_at, e.previous_at";

    private static final String SELECT = "select " + COLUMNS + " from entries e where ";

    private final Database db;
    private final ActivityLog activity;

    public Entries(Database db) {
        this.db = db;
        this.activity = new ActivityLog(db);
    }

    /** The account's top folder. An account that never had a file gets an empty placeholder. */
    Entry top(String owner) {
        return Entry.top(db.sql("select seq from trees where owner = ?", owner)
                .query((row, n) -> row.getLong(1) << PathSql.ID_BITS)
                .optional()
                .orElse(Long.MIN_VALUE));
    }

    /** It may be in the trash. */
    public Optional<Entry> byId(long id) {
        return db.sql(SELECT + "id = ?", id).query(Entry::read).optional();
    }

    Optional<Entry> named(long parent, String name, boolean isFile) {
        return db.sql(SELECT + "parent = ? and is_file = ? and name = ?", parent, isFile ? 1 : 0, name)
                .query(Entry::read)
                .optional();
    }

    /** When the entry or a folder above it was last moved, in milliseconds, or else 0. */
    long lastMove(Entry entry) {
        return db.sql("""
                with recursive above (id) as (
                  select cast(? as bigint)
                  union all select (select parent from entries where id = above.id) from above where above.id is not null)
                select max((select moved_at from entries where id = above.id)) from above
                """, entry.id()).query((row, n) -> row.getLong(1)).single();
    }

    /** Queues the insert or update of the entries, in their order. */
    void save(Collection<Entry> all) {
        db.queueRows(
                """
                insert into entries (id, parent, is_file, received, kept, name, folded, sort_key, given, number, created_at,
                  moved_at, last_version, stored_at, previous_at)
                values %s
                on conflict (id) do update set parent = excluded.parent, kept = excluded.kept, name = excluded.name, folded = excluded.folded,
                  sort_key = excluded.sort_key, given = excluded.given, number = excluded.number, moved_at = excluded.moved_at,
                  last_version = excluded.last_version, stored_at = excluded.stored_at, previous_at = excluded.previous_at
                """,
                "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                all.stream().map(Entries::row).toList());
    }

    private static @Nullable Object[] row(Entry entry) {
        return new @Nullable Object[] {
            entry.id(),
            entry.parent(),
            entry.isFolder() ? 0 : 1,
            entry.kind() == Entry.Kind.RECEIVED ? 1 : 0,
            entry.kind() == Entry.Kind.FOLDER ? 1 : 0,
            entry.name(),
            Names.searchKey(entry.name()),
            Names.sortKey(entry.name()),
            entry.given(),
            entry.number(),
            entry.createdAt().toEpochMilli(),
            entry.movedAt(),
            entry.history().lastVersion(),
            entry.history().storedAt(),
            entry.history().previousAt()
        };
    }

    /** The name has to be free. */
    public Entry move(Entry entry, long parent, String name) {
        Entry moved = entry.movedTo(parent, name, db.now());
        save(List.of(moved));
        reindex(Stream.of(moved));
        return moved;
    }

    /** Takes the entry out of the tree, with all that is below it. */
    public void detach(Entry entry, long trashItem) {
        db.sql("update entries set parent = ? where id = ?", -trashItem, entry.id())
                .update();
    }

    /** Frees the entry's name for the rest of the transaction, which must then remove it or put it into the trash. */
    public void setAside(Entry entry) {
        detach(entry, entry.id());
    }

    /** Tells SQLite's search index that the files of these entries have a new name. */
    void reindex(Stream<Entry> renamed) {
        if (!db.isPostgres()) {
            db.updateRows("""
                    insert or replace into file_trigrams (rowid, folded)
                    select f.seq, e.folded from entries e cross join files f
                    where e.id in (%s) and f.entry = e.id and f.seq <= (select seq from search_progress)
                    """, "?", Rows.of(renamed.map(Entry::id)));
        }
    }

    /** Turns a received file's entry into one of the account's own, so that its next version can join it. */
    public void takeOver(Entry entry) {
        db.sql("update entries set received = 0 where id = ?", entry.id()).update();
    }

    /** Marks a folder to stay even when expiry empties it. */
    public void keep(Entry folder) {
        db.sql("update entries set kept = 1 where id = ?", folder.id()).update();
    }

    /** Undoes {@link #keep}. */
    public void stopKeeping(Entry folder) {
        db.sql("update entries set kept = 0 where id = ?", folder.id()).update();
    }

    /** Frees the name of a file whose versions have all expired. They keep their path until they are swept. */
    void vacate(Entry entry) {
        db.sql("update files set last_path = " + PathSql.ofEntry(":id") + " where entry = :id and last_path is null")
                .param("id", entry.id())
                .update();
        db.sql("delete from entries where id = ?", entry.id()).update();
    }

    /** Removes those of these files' entries that have no version left, and returns the ids of their folders. */
    public Set<Long> removeEmpty(Collection<Long> ids) {
        return ids.isEmpty()
                ? Set.of()
                : db.sql("""
                delete from entries where id in (:ids)
                  and not exists (select 1 from files f where f.entry = entries.id and f.last_path is null limit 1 offset 0)
                returning parent
                """)
                        .param("ids", ids)
                        .query((row, n) -> row.getLong(1))
                        .set();
    }

    /** Removes those of these folders that are only implied and are empty, and then their parents likewise. */
    public void prune(Collection<Long> folders) {
        for (Collection<Long> next = folders; !next.isEmpty(); ) {
            Map<Long, Long> parents = new HashMap<>();
            db.sql("""
                    delete from entries where id in (:ids) and kept = 0 and parent > 0
                        and not exists (select 1 from entries child where child.parent = entries.id limit 1 offset 0)
                    returning id, parent
                    """).param("ids", next).query(row -> {
                parents.put(row.getLong(1), row.getLong(2));
            });
            activity.forgetEntries(parents.keySet());
            next = Set.copyOf(parents.values());
        }
    }

    /** An SQL condition: the entry with this id exists, in the trash or not. */
    public static String exists(String id) {
        return "exists (select 1 from entries where entries.id = " + id + ")";
    }

    /** Removes the entry and everything below it. Their files must be erased or expired. */
    public void remove(long id) {
        String all = Subtrees.entriesSql(db);
        activity.forgetEntries(all, id);
        // With an array, PostgreSQL looks each id up in the index.
        db.sql("delete from entries where id" + (db.isPostgres() ? " = any (array(" + all + "))" : " in (" + all + ")"))
                .param("root", id)
                .update();
    }

    /** For a space that is being removed. */
    public void removeAllOf(String owner) {
        remove(top(owner).id());
    }
}
