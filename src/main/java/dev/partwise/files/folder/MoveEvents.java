package dev.partwise.files.folder;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import org.springframework.stereotype.Component;

/** Publishes and records a move, in its transaction. */
@Component
final class MoveEvents {
    private final Database db;
    private final Events events;
    private final ActivityLog activity;

    /** The data of folder.moved. */
    record MovedFolder(String accountId, String name, String path, String previousPath) {}

    MoveEvents(Database db, Events events, ActivityLog activity) {
        this.db = db;
        this.events = events;
        this.activity = activity;
    }

    /** After a move between spaces, the record of each has only its own path. */
    void publish(Caller from, String previousPath, Caller to, Item moved) {
        boolean across = !from.owner().equals(to.owner());
        String type = moved.isFolder() ? Event.FOLDER_MOVED : Event.FILE_MOVED;
        Object data = moved.isFolder()
                ? new MovedFolder(to.owner(), moved.name(), moved.path(), previousPath)
                : new Event.MovedFile(moved.shownFile().view(to.baseUrl()), previousPath);
        events.publish(new Event(type, db.now(), to.owner(), across ? from.owner() : null, to.actor(), data));
        if (across) {
            activity.add(from, type, subject(moved, previousPath).with("direction", "out"));
            activity.add(to, type, subject(moved, moved.path()).with("direction", "in"));
        } else if (moved.isFolder()) {
            activity.add(to, type, subject(moved, moved.path()).movedFrom(previousPath));
        }
    }

    private static Subject subject(Item item, String path) {
        return item.isFolder()
                ? Subject.folder(item.entry().id(), path)
                : Subject.file(item.shownFile().id(), path);
    }
}
