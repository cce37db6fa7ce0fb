package dev.partwise.files.removal;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * The events of a delete or a restore. Its transaction only notes them and publishes the first batch, so that a large
 * folder does not hold up other writes. The rest follows after the commit, or after a crash with the next sweep.
 */
@Component
final class PendingEvents {
    private static final int BATCH = 500;
    private static final String INSERT =
            "insert into pending_events (owner, type, item, base_url, happened_at, " + Actor.COLUMNS + ", subject)"
                    + " select :owner, :type, :item, :base, :now, :actorType, :actorId, :actorName, :token, ";
    private static final String FILES = FileCatalog.columns(PathSql.ANY_FILE) + FileCatalog.TABLES;

    private final Database db;
    private final Events events;

    private record Pending(long seq, String type, long subject, long item, String baseUrl, Instant time, Actor actor) {}

    PendingEvents(Database db, Events events) {
        this.db = db;
        this.events = events;
    }

    /** In the transaction that has put the item into the trash. */
    void addDeleted(Caller caller, TrashItem item) {
        if (item.kind() == TrashItem.Kind.UPLOAD) {
            add(caller, item, Event.DELETED, "seq from uploads where trash = :item");
            return;
        }
        addFiles(caller, item, Event.FILE_DELETED);
        String ofItem = " from trashed t" + db.joinEach("files f", "f.seq = t.file_seq") + " where t.item = :item";
        add(
                caller,
                item,
                Event.DELETED,
                "u.seq from (select f.upload_seq as seq" + ofItem + " union select f.continues" + ofItem
                        + ") left_by" + db.joinEach("uploads u", "u.seq = left_by.seq")
                        + " where u.trash is null and not "
                        + Visibility.uploadOutsideTrash() + " order by u.seq");
    }

    /** In a transaction, while the item still has its files. */
    void addFiles(Caller caller, TrashItem item, String type) {
        add(caller, item, type, "file_seq from trashed where item = :item order by file_seq");
    }

    private void add(Caller caller, TrashItem item, String type, String subjects) {
        if (events.isWanted(type, caller.owner())) {
            db.sql(INSERT + subjects)
                    .params(Map.of(
                            "owner",
                            caller.owner(),
                            "type",
                            type,
                            "item",
                            item.seq(),
                            "base",
                            caller.baseUrl(),
                            "now",
                            db.millis()))
                    .param("actorType", caller.actor().type())
                    .param("actorId", caller.actor().id())
                    .param("actorName", caller.actor().name())
                    .param("token", caller.actor().token())
                    .update();
        }
    }

    /** Publishes all of the account's events, in short transactions. */
    void publishAll(String owner) {
        while (db.exists("select 1 from pending_events where owner = ? limit 1", owner)) {
            db.write(owner, () -> publishSome(owner));
        }
    }

    /** In a transaction: publishes the account's oldest events, and returns how many. */
    int publishSome(String owner) {
        List<Pending> batch = db.sql(
                        "select seq, type, subject, item, base_url, happened_at, " + Actor.COLUMNS
                                + " from pending_events where owner = ? order by seq limit ?",
                        owner,
                        BATCH)
                .query((row, n) -> new Pending(
                        row.getLong(1),
                        row.getString(2),
                        row.getLong(3),
                        row.getLong(4),
                        row.getString(5),
                        Rows.time(row, "happened_at"),
                        Actor.read(row)))
                .list();
        if (batch.isEmpty()) {
            return 0;
        }
        Map<Long, StoredFile> files = new HashMap<>();
        db.sql(FILES + " where f.seq in (:files)")
                .param("files", batch.stream().map(Pending::subject).toList())
                .query(row -> {
                    files.put(row.getLong(1), FileCatalog.file(row, 0));
                });
        for (Pending event : batch) {
            Optional<?> data = event.type().equals(Event.DELETED)
                    ? upload(event).map(Upload::view)
                    : Optional.ofNullable(files.get(event.subject())).map(file -> file.view(event.baseUrl()));
            data.ifPresent(view -> events.publish(new Event(event.type(), event.time(), owner, event.actor(), view)));
        }
        db.sql(
                        "delete from pending_events where owner = ? and seq <= ?",
                        owner,
                        batch.get(batch.size() - 1).seq())
                .update();
        return batch.size();
    }

    /** With the files that went into the trash together with it. */
    private Optional<Upload> upload(Pending event) {
        List<StoredFile> files = db.sql(
                        FILES
                                + " where u.seq = ? and (select item from trashed where file_seq = f.seq) = ? order by f.seq",
                        event.subject(),
                        event.item())
                .query(FileCatalog::file)
                .list();
        return db.sql("select * from uploads where seq = ?", event.subject())
                .query((row, n) -> UploadCatalog.read(row, files))
                .optional();
    }
}
