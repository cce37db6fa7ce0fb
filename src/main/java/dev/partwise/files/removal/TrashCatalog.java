package dev.partwise.files.removal;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.tree.Entry;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads and writes the items of the trash. One whose time is up is hidden at once, before the sweeper erases it. */
@Component
public final class TrashCatalog {
    /** A query for the space of the item with an id. */
    public static final String OWNER = "select owner from trash where id = ?";

    /** A query for the files of the item :root. */
    static final String FILES = "select f.id from trashed t join files f on f.seq = t.file_seq where t.item = :root";

    private static final String IN_IMPLIED_FOLDER = """
            coalesce((select 1 - kept from entries where id = (select parent from entries where id = coalesce(trash.entry,
                (select entry from files where seq = (select min(file_seq) from trashed where item = trash.seq))))), 0)
            """;

    private static final String VISIBLE =
            "select * from trash where owner = ? and disposal <> 'ERASED' and (deleted_at > ? or kept_until > ?)";

    private final Database db;
    private final Duration keepFor;
    private final ActivityLog activity;

    TrashCatalog(Database db, Settings settings, ActivityLog activity) {
        this.activity = activity;
        this.db = db;
        this.keepFor = settings.trash().keepFor();
    }

    /** A subquery for the bytes in the trash of the spaces whose ids another one returns. */
    public static String bytesOf(String spaces) {
        return "(select coalesce(sum(size), 0) from trash where owner in (" + spaces + ") and disposal <> 'ERASED')";
    }

    public Duration keepFor() {
        return keepFor;
    }

    private long cutoff() {
        return db.millis() - keepFor.toMillis();
    }

    /** Newest first. */
    public Paging.Page<TrashItem> list(String owner, Paging paging) {
        return paging.read(db, TrashItem::read, TrashItem::seq, VISIBLE, owner, cutoff(), db.millis());
    }

    public Optional<TrashItem> find(String owner, String id) {
        return db.sql(VISIBLE + " and id = ?", owner, cutoff(), db.millis(), Ids.isPlausible(id) ? id : "")
                .query(TrashItem::read)
                .optional();
    }

    public TrashItem get(String owner, String id) {
        return find(owner, id)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no item " + Problem.quote(id)
                        + " in the trash. It may have been restored or erased."));
    }

    /**
     * In a transaction: adds an item, and hides its files.
     *
     * @param files a query for the seq of each file, with the parameter :root
     */
    TrashItem add(
            Caller caller,
            TrashItem.Kind kind,
            String path,
            @Nullable Long entry,
            Disposal disposal,
            String files,
            Object root) {
        if (keepFor.isZero() || disposal == Disposal.ERASED) {
            caller.role()
                    .require(
                            Role.MANAGER,
                            keepFor.isZero()
                                    ? "delete or replace files while the trash is turned off"
                                    : "erase for good");
        }
        String name = FilePaths.lastSegment(path);
        long seq = db.sql(
                        """
                insert into trash (id, owner, kind, folder, name, entry, deleted_at, disposal, shared)
                values (?, ?, ?, ?, ?, ?, ?, ?, ?) returning seq
                """,
                        Ids.next(),
                        caller.owner(),
                        kind.name(),
                        path.substring(0, path.length() - name.length()),
                        name,
                        entry,
                        db.millis(),
                        (keepFor.isZero() ? Disposal.ERASED : disposal).name(),
                        caller.isInSharedSpace() ? 1 : 0)
                .query((row, n) -> row.getLong(1))
                .single();
        db.sql("insert into trashed (file_seq, item) select seq, :item from (" + files + ") hidden order by seq")
                .param("item", seq)
                .param("root", root)
                .update();
        return db.sql(
                        "update trash set size = " + size() + ", implied = " + IN_IMPLIED_FOLDER
                                + " where seq = ? returning *",
                        seq)
                .query(TrashItem::read)
                .single();
    }

    /** The kind of the folders that the item needs when it is restored. */
    Entry.Kind folderKind(TrashItem item) {
        return db.exists("select 1 from trash where seq = ? and implied = 1", item.seq())
                ? Entry.Kind.IMPLIED_FOLDER
                : Entry.Kind.FOLDER;
    }

    private String size() {
        return "(select coalesce(sum((select size from files where seq = t.file_seq)), 0) from trashed t where t.item = trash.seq)";
    }

    /** In a transaction: call it when these items have lost files. An item goes with its last file, as its folder would. */
    void recount(Set<Long> items) {
        if (!items.isEmpty()) {
            db.sql("update trash set size = " + size() + " where seq in (:items)")
                    .param("items", items)
                    .update();
            db.sql("""
                    update trash set disposal = 'ERASED' where seq in (:items)
                      and not exists (select 1 from trashed where item = trash.seq)
                      and not exists (select 1 from entries where id = trash.entry and kept = 1)
                    """).param("items", items).update();
        }
    }

    /** In a transaction: removes the item. The files that it still has are visible again. */
    void remove(TrashItem item) {
        db.sql("delete from trashed where item = ?", item.seq()).update();
        db.sql("delete from trash where seq = ?", item.seq()).update();
    }

    /** In a transaction: marks all of the space's items to be erased. */
    public void eraseAllOf(String owner, Actor actor) {
        erase(actor, "owner = ?", owner);
    }

    /** The same for the items up to that sequence number. */
    void eraseUpTo(String owner, long last, Actor actor) {
        erase(actor, "owner = ? and seq <= ?", owner, last);
    }

    /** In a transaction: marks these items to be erased. */
    void erase(List<Long> items, Actor actor) {
        if (!items.isEmpty()) {
            erase(actor, "seq in (" + StringUtils.join(items, ',') + ")");
        }
    }

    /** Marks the space's items whose time is up to be erased. */
    void eraseDue(String owner) {
        String due = "owner = ? and deleted_at <= ? and kept_until <= ?";
        Object[] values = {owner, cutoff(), db.millis()};
        if (db.exists("select 1 from trash where disposal <> 'ERASED' and " + due + " limit 1", values)) {
            db.write(owner, () -> erase(Actor.SYSTEM, due, values));
        }
    }

    private int erase(Actor actor, String condition, Object... values) {
        String pending = "disposal <> 'ERASED' and " + condition;
        activity.addErasures(actor, pending, values);
        return db.sql("update trash set disposal = 'ERASED' where " + pending, values)
                .update();
    }

    /** In a transaction: keeps every item at least until then, since it may have been restored after a backup was made. */
    public static void keepUntil(Database db, Instant time) {
        db.sql("update trash set kept_until = ?", time.toEpochMilli()).update();
    }
}
