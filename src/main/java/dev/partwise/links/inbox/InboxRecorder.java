package dev.partwise.links.inbox;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.Inbox;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Database;
import org.springframework.stereotype.Component;

/** Adds the uploads of listed links to the {@link Inbox}. */
@Component
final class InboxRecorder implements Events.Recorder {
    private final Database db;

    InboxRecorder(Database db) {
        this.db = db;
    }

    @Override
    public void record(Event event) {
        if (event.type().equals(Event.COMPLETED)
                && event.data() instanceof Upload.View upload
                && upload.request() != null) {
            db.queue(
                    Inbox.ADD + " and exists (select 1 from links where id = ? and listed = 1)",
                    upload.id(),
                    upload.request().id());
        }
    }
}
