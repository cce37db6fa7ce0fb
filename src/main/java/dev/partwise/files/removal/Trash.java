package dev.partwise.files.removal;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import java.util.List;
import org.springframework.stereotype.Component;

/**
 * Takes files, folders and uploads out of sight, and refunds their bytes. Each method runs in a transaction of the
 * caller's space. Call {@link TrashPurger#settle} after its commit.
 */
@Component
public final class Trash {
    private static final String FILE = "select seq from files where id = :root";

    /** A superseded file stays so after a restore, even if its entry is gone meanwhile. */
    private static final String LAST_VERSION = "last_version = (select last_version from entries where id = f.entry)";

    private final Database db;
    private final TrashCatalog items;
    private final Entries entries;
    private final Subtrees subtrees;
    private final FileCatalog files;
    private final UploadCatalog uploads;
    private final StorageLimits storageLimits;
    private final PendingEvents events;
    private final ActivityLog activity;

    Trash(
            Database db,
            TrashCatalog items,
            Entries entries,
            Subtrees subtrees,
            FileCatalog files,
            UploadCatalog uploads,
            StorageLimits storageLimits,
            PendingEvents events,
            ActivityLog activity) {
        this.activity = activity;
        this.db = db;
        this.items = items;
        this.entries = entries;
        this.subtrees = subtrees;
        this.files = files;
        this.uploads = uploads;
        this.storageLimits = storageLimits;
        this.events = events;
    }

    /** A file with its versions, or a folder with all that is in it. */
    public TrashItem put(Caller caller, Item item, Disposal disposal) {
        Entry entry = item.entry();
        TrashItem trashed = items.add(
                caller,
                item.isFolder() ? TrashItem.Kind.FOLDER : TrashItem.Kind.FILE,
                item.isFolder() ? item.path() : item.shownFile().path(),
                entry.id(),
                disposal,
                subtrees.filesSql(entry),
                entry.id());
        entries.detach(entry, trashed.seq());
        return finish(caller, trashed);
    }

    /** One version of a file. A restore puts it back among the others, even if those were deleted after it. */
    public TrashItem putVersion(Caller caller, Item version, Disposal disposal) {
        StoredFile file = version.shownFile();
        if (!db.exists(
                "select 1 from files where entry = ? and id <> ? limit 1",
                version.entry().id(),
                file.id())) {
            return put(caller, version, disposal);
        }
        TrashItem trashed = items.add(caller, TrashItem.Kind.FILE, file.path(), null, disposal, FILE, file.id());
        db.sql("update files as f set last_path = ?, " + LAST_VERSION + " where id = ?", file.path(), file.id())
                .update();
        entries.removeEmpty(List.of(version.entry().id()));
        return finish(caller, trashed);
    }

    /**
     * A version that is about to be saved over. A restore puts it beside the new one. Call {@link #announce} once the
     * new one has its place.
     */
    public TrashItem putReplaced(Caller caller, StoredFile file) {
        TrashItem trashed =
                items.add(caller, TrashItem.Kind.FILE, file.path(), null, Disposal.AUTOSAVED, FILE, file.id());
        db.sql("""
                update files set followed_by = next.seq from (select seq, entry, version from files where id = ?) next
                where files.entry = next.entry and files.version = next.version - 1
                """, file.id()).update();
        db.sql(
                        "update files set last_path = ?, entry = 0, version = 1, last_version = 1 where id = ?",
                        file.path(),
                        file.id())
                .update();
        return refund(caller, trashed);
    }

    /** An upload with its files, wherever they are. The item has the path of the first. */
    public TrashItem putUpload(Caller caller, Upload upload, Disposal disposal) {
        String visible = "upload_seq = (select seq from uploads where id = :root) and last_path is null and "
                + Visibility.outsideTrash("f");
        TrashItem trashed = items.add(
                caller,
                TrashItem.Kind.UPLOAD,
                pathOf(upload),
                null,
                disposal,
                "select seq from files f where " + visible,
                upload.id());
        entries.removeEmpty(db.sql(
                        "update files as f set " + LAST_VERSION + ", last_path = " + PathSql.FILE
                                + " where seq in (select file_seq from trashed where item = ?) returning entry",
                        trashed.seq())
                .query((row, n) -> row.getLong(1))
                .set());
        db.sql("update uploads set trash = ? where id = ?", trashed.seq(), upload.id())
                .update();
        return finish(caller, trashed);
    }

    /** That of its first file, or else of the file that was saved over one. */
    private String pathOf(Upload upload) {
        return !upload.files().isEmpty()
                ? upload.files().get(0).path()
                : db.sql(
                                "select " + PathSql.ANY_FILE
                                        + " from files f where continues = (select seq from uploads where id = ?) order by seq desc limit 1",
                                upload.id())
                        .query((row, n) -> row.getString(1))
                        .optional()
                        .orElse("");
    }

    private TrashItem finish(Caller caller, TrashItem item) {
        activity.addTrashItem(caller, "deleted", item.seq(), item.path());
        if (item.disposal() == Disposal.ERASED) {
            activity.addErasures(caller.actor(), "seq = ?", item.seq());
        }
        return announce(caller, refund(caller, item));
    }

    private TrashItem refund(Caller caller, TrashItem item) {
        storageLimits.free(caller.owner(), item.size());
        files.noteRemoval(caller.owner());
        return item;
    }

    /** Refunds the text of the uploads that the item took along, and publishes its events. */
    public TrashItem announce(Caller caller, TrashItem item) {
        db.sql(
                        "select id from uploads u where owner = ? and text_charged > 0 and not "
                                + Visibility.uploadOutsideTrash(),
                        caller.owner())
                .query((row, n) -> row.getString(1))
                .list()
                .forEach(id -> storageLimits.free(caller.owner(), uploads.uncharge(id, Long.MAX_VALUE)));
        events.addDeleted(caller, item);
        events.publishSome(caller.owner());
        return item;
    }
}
