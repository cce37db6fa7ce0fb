package dev.partwise.files.tree;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.platform.db.Database;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Gives an entry, with all below it, to another space. Each space has its own range of ids, so all get new ones. */
@Component
public final class EntryTransfer {
    private static final String NEW_IDS = "moved_entries";

    /** A condition for the files that have just been transferred. */
    public static final String FILES = "entry in (select new_id from moved_entries)";

    private final Database db;
    private final Entries entries;
    private final ActivityLog activity;
    private final ApplicationEventPublisher application;

    /**
     * Published in the transaction, while both the old and the new entries exist.
     *
     * @param table has the columns old_id and new_id
     */
    public record Renumbered(String table, String space) {}

    EntryTransfer(Database db, Entries entries, ActivityLog activity, ApplicationEventPublisher application) {
        this.db = db;
        this.entries = entries;
        this.activity = activity;
        this.application = application;
    }

    /**
     * In a transaction of both spaces: returns the new entry, which is {@linkplain Entries#setAside set aside}. What was
     * received becomes the space's own, since the link stays behind.
     *
     * @param withFiles runs while {@link #FILES} holds
     */
    public Entry transfer(Entry root, String space, Runnable withFiles) {
        try (NameAllocator allocator = NameAllocator.open(db, entries, space)) {
            allocator.reserve(last -> db.sql(
                            "insert into moved_entries (old_id, new_id) select id, :last + row_number() over (order by id) from ("
                                    + Subtrees.entriesSql(db) + ") moved")
                    .param("last", last)
                    .param("root", root.id())
                    .update());
        }
        db.sql("""
                insert into entries (id, parent, is_file, received, kept, name, folded, sort_key, given, number, created_at,
                                     moved_at, last_version, stored_at, previous_at)
                select m.new_id, coalesce((select new_id from moved_entries where old_id = e.parent), -m.new_id), is_file, 0, 1 - is_file,
                       name, folded, sort_key, given, number, created_at, moved_at, last_version, stored_at, previous_at
                from moved_entries m
                """ + db.joinEach("entries e", "e.id = m.old_id")).update();
        db.sql("""
                update files set owner = ?, entry = (select new_id from moved_entries where old_id = files.entry)
                where entry in (select old_id from moved_entries) and last_path is null
                """, space).update();
        withFiles.run();
        activity.renumberEntries(NEW_IDS);
        application.publishEvent(new Renumbered(NEW_IDS, space));
        long id = db.sql("select new_id from moved_entries where old_id = ?", root.id())
                .query((row, n) -> row.getLong(1))
                .single();
        db.sql("delete from entries where id in (select old_id from moved_entries)")
                .update();
        db.sql("delete from moved_entries").update();
        return entries.byId(id).orElseThrow();
    }
}
