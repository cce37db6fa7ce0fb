package dev.partwise.files.removal;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Reattachment;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.Versions;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import java.util.List;
import org.springframework.stereotype.Component;

/** Brings back an item of the trash, or an older version of a file, each in one transaction. */
@Component
public final class Restores {
    private final Database db;
    private final TrashCatalog items;
    private final Tree tree;
    private final Versions versions;
    private final Reattachment reattachment;
    private final FileCatalog files;
    private final StorageLimits storageLimits;
    private final ShareTracker shares;
    private final PendingEvents pending;
    private final Events events;
    private final TrashPurger purger;
    private final ActivityLog activity;

    Restores(
            Database db,
            TrashCatalog items,
            Tree tree,
            Versions versions,
            Reattachment reattachment,
            FileCatalog files,
            StorageLimits storageLimits,
            ShareTracker shares,
            PendingEvents pending,
            Events events,
            TrashPurger purger,
            ActivityLog activity) {
        this.activity = activity;
        this.db = db;
        this.items = items;
        this.tree = tree;
        this.versions = versions;
        this.reattachment = reattachment;
        this.files = files;
        this.storageLimits = storageLimits;
        this.shares = shares;
        this.pending = pending;
        this.events = events;
        this.purger = purger;
    }

    /** Returns the item with the path that it has now. */
    public TrashItem restoreItem(Caller caller, String id) {
        String owner = caller.owner();
        pending.publishAll(owner);
        reserveMemory(items.get(owner, id));
        TrashItem restored = db.write(owner, () -> {
            TrashItem item = items.get(owner, id);
            shares.endEmptied(owner);
            shares.noteArrival(owner, TrashCatalog.FILES, item.seq());
            pending.addFiles(caller, item, Event.FILE_RESTORED);
            String path = item.entry() == null
                    ? restoreFiles(owner, item)
                    : reattachment.restore(owner, item.entry(), item.path(), items.folderKind(item));
            activity.addTrashItem(caller, "restored", item.seq(), path);
            items.remove(item);
            storageLimits.charge(caller.sender(), item.size());
            db.sql("""
                    update uploads set trash = null where trash is not null and owner || '' = ?
                      and (trash = ? or exists (select 1 from files f where f.upload_seq = uploads.seq and %s))
                    """.formatted(Visibility.outsideTrash("f")), owner, item.seq())
                    .update();
            files.noteRemoval(owner);
            pending.publishSome(owner);
            return item.at(path);
        });
        purger.settle(owner);
        return restored;
    }

    /** The database's writer thread cannot. A folder's files are never read. */
    private void reserveMemory(TrashItem item) {
        if (item.entry() == null) {
            long count = db.sql("select count(*) from trashed where item = ?", item.seq())
                    .query((row, n) -> row.getLong(1))
                    .single();
            Memory.current().reserveAtMost(2 * count * Memory.PER_PART);
        }
    }

    /** Returns the new path of the first file. */
    private String restoreFiles(String owner, TrashItem item) {
        String query = FileCatalog.COLUMNS + ", f.last_version" + FileCatalog.TABLES
                + " where f.seq in (select file_seq from trashed where item = ?) order by f.seq";
        List<Reattachment.Loose> loose = db.sql(query, item.seq())
                .query((row, n) -> new Reattachment.Loose(
                        FileCatalog.file(row, n), row.getLong("entry"), row.getLong("last_version")))
                .list();
        if (loose.isEmpty()) {
            return item.path();
        }
        reattachment.restore(owner, loose, items.folderKind(item));
        return db.sql(query + " limit 1", item.seq())
                .query(FileCatalog::file)
                .single()
                .path();
    }

    /** Makes a version the current one. The others stay. */
    public StoredFile restoreVersion(Caller caller, String fileId) {
        return db.write(caller.owner(), () -> {
            Item version = tree.version(caller.owner(), fileId);
            if (version.isSuperseded()) {
                versions.makeCurrent(version);
                shares.noteMove(caller.owner(), "", version);
                files.noteRemoval(caller.owner());
                activity.add(caller, Event.FILE_RESTORED, Subject.file(fileId, version.path()));
                events.publish(new Event(
                        Event.FILE_RESTORED,
                        db.now(),
                        caller,
                        version.shownFile().view(caller.baseUrl())));
            }
            return version.shownFile();
        });
    }
}
