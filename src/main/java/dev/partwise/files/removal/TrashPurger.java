package dev.partwise.files.removal;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Entries;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Erases items of the trash for good: when asked to, when their time is up, and when they take too much space. */
@Component
public final class TrashPurger {
    private static final Logger log = LoggerFactory.getLogger(TrashPurger.class);
    private static final int BATCH = 500;

    private final Database db;
    private final TrashCatalog items;
    private final FileEraser eraser;
    private final Entries entries;
    private final PendingEvents events;
    private final StorageLimits storageLimits;
    private final Purger purger;
    private final BooleanSupplier diskIsTight;
    private final ApplicationEventPublisher listeners;

    TrashPurger(
            Database db,
            TrashCatalog items,
            FileEraser eraser,
            Entries entries,
            PendingEvents events,
            StorageLimits storageLimits,
            Purger purger,
            DataFolder folder,
            Settings settings,
            ApplicationEventPublisher listeners) {
        this.listeners = listeners;
        this.db = db;
        this.items = items;
        this.eraser = eraser;
        this.entries = entries;
        this.events = events;
        this.storageLimits = storageLimits;
        this.purger = purger;
        this.diskIsTight = () -> !settings.s3().isUsed() && folder.isNearReserve();
    }

    public void erase(Caller caller, String id) {
        caller.role().require(Role.MANAGER, "erase for good");
        String owner = caller.owner();
        db.write(owner, () -> {
            items.erase(List.of(items.get(owner, id).seq()), caller.actor());
            return id;
        });
        settle(owner);
    }

    /** Empties the trash, except for the items after the one with that sequence number. */
    public void eraseAll(Caller caller, long last) {
        caller.role().require(Role.MANAGER, "empty the trash");
        String owner = caller.owner();
        db.write(owner, () -> {
            items.eraseUpTo(owner, last, caller.actor());
            return owner;
        });
        settle(owner);
    }

    /** Call after a transaction that changed the account's trash. What fails here is left to the sweeper. */
    public void settle(String owner) {
        try {
            trimToQuota(owner);
            finish(owner);
            freeDisk();
        } catch (RuntimeException e) {
            log.warn("Could not finish a delete. The sweeper will try again: {}", e.toString());
        }
    }

    /** The same after a transaction that may have added this item. Returns it if it can still be restored. */
    public @Nullable TrashItem settle(String owner, @Nullable TrashItem added) {
        settle(owner);
        return added == null ? null : items.find(owner, added.id()).orElse(null);
    }

    void sweep() {
        db.sql("select owner from trash union select owner from pending_events")
                .query((row, n) -> row.getString(1))
                .list()
                .forEach(owner -> {
                    items.eraseDue(owner);
                    trimToQuota(owner);
                    finish(owner);
                });
        freeDisk();
    }

    /**
     * An item that is larger than the quota goes first, so that it pushes out no other. Autosaves follow, beginning with
     * those that are not the latest of their file.
     */
    private void trimToQuota(String owner) {
        long quota = storageLimits.trashCapacity(owner);
        while (quota != Long.MAX_VALUE && size(owner) > quota) {
            db.write(owner, () -> {
                long[] excess = {size(owner) - quota};
                List<Long> victims = new ArrayList<>();
                db.sql("""
                        select seq, size from (
                          select seq, size, disposal, row_number() over (partition by disposal, folder, name order by seq desc) as age
                          from trash where owner = ? and disposal <> 'ERASED' and size > 0) items
                        order by size <= ?, case when disposal = 'DELETED' then 2 when age = 1 then 1 else 0 end, seq limit ?
                        """, owner, quota, BATCH).query(row -> {
                    if (excess[0] > 0) {
                        victims.add(row.getLong(1));
                        excess[0] -= row.getLong(2);
                    }
                });
                items.erase(victims, Actor.SYSTEM);
                return victims;
            });
        }
    }

    private long size(String owner) {
        return db.sql("select coalesce(sum(size), 0) from trash where owner = ? and disposal <> 'ERASED'", owner)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** It spares shared spaces and items whose contents other files still use, and stops while a backup or a download holds erased contents. */
    private void freeDisk() {
        while (mayFreeDisk()) {
            List<Map.Entry<String, Long>> oldest = db.sql("""
                    select owner, seq from trash where shared = 0 and seq in (
                      select item from (
                        select t.item, f.sha256, count(*) over (partition by f.sha256) as uses
                        from trashed t join files f on f.seq = t.file_seq where f.size > 0) x
                      join blobs b on b.sha256 = x.sha256 where b.refs <= x.uses)
                    order by disposal = 'DELETED', seq limit ?
                    """, BATCH)
                    .query((row, n) -> Map.entry(row.getString(1), row.getLong(2)))
                    .list();
            if (oldest.isEmpty()) {
                return;
            }
            log.warn("The disk is nearly full, so the oldest items of the trash are erased");
            for (int i = 0; i < oldest.size() && mayFreeDisk(); i++) {
                String owner = oldest.get(i).getKey();
                List<Long> item = List.of(oldest.get(i).getValue());
                db.write(owner, () -> {
                    items.erase(item, Actor.SYSTEM);
                    return item;
                });
                finish(owner);
            }
        }
    }

    private boolean mayFreeDisk() {
        return diskIsTight.getAsBoolean() && !db.exists("select 1 from deleted_blobs where sha256 is not null limit 1");
    }

    /** Publishes the account's events, and then removes the rows of its erased items, in short transactions. */
    private void finish(String owner) {
        events.publishAll(owner);
        while (nextErased(owner).isPresent()) {
            // Another request may have added an item, whose events need its rows.
            purger.purge(db.write(
                    owner,
                    () -> events.publishSome(owner) > 0
                            ? List.<StoredFile>of()
                            : nextErased(owner)
                                    .map(item -> eraseSome(owner, item))
                                    .orElse(List.of())));
        }
    }

    private Optional<TrashItem> nextErased(String owner) {
        return db.sql("select * from trash where owner = ? and disposal = 'ERASED' limit 1", owner)
                .query(TrashItem::read)
                .optional();
    }

    private List<StoredFile> eraseSome(String owner, TrashItem item) {
        List<StoredFile> files = eraser.erase(
                        owner,
                        "f.seq in (select file_seq from trashed where item = ? order by file_seq limit ?)",
                        item.seq(),
                        BATCH)
                .files();
        if (files.size() < BATCH) {
            if (item.entry() != null) {
                entries.remove(item.entry());
                if (item.kind() == TrashItem.Kind.FOLDER) {
                    listeners.publishEvent(new FolderErased(owner));
                }
            }
            db.sql("select id from uploads where trash = ?", item.seq())
                    .query((row, n) -> row.getString(1))
                    .optional()
                    .ifPresent(upload -> {
                        // Its fields must not come back with a file that was deleted before it.
                        FileEraser.Erased earlier = eraser.eraseUpload(owner, upload);
                        files.addAll(earlier.files());
                        items.recount(earlier.trashItems());
                    });
            items.remove(item);
        }
        return files;
    }
}
