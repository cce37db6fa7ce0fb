package dev.partwise.files.activity;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Writes the activity record. Every method runs in the transaction of the change that it records. */
@Component
public final class ActivityLog implements Events.Recorder {
    /** In place of a space, for the administrator's record of logins, accounts and tokens. */
    public static final String AUDIT = "";

    private static final String INSERT = "insert into activity (" + Actor.COLUMNS + ", space, happened_at, type, ";
    private static final String FORGET = "update activity set path = null, previous_path = null where ";

    /** For the items of the trash: the latest file of one that is not a folder. */
    private static final String ITEM_FILE = """
            case when kind <> 'FOLDER' then (select id from files where seq = (
                select case when trash.kind = 'FILE' then max(file_seq) else min(file_seq) end from trashed where item = trash.seq)) end
            """;

    private final Database db;

    public ActivityLog(Database db) {
        this.db = db;
    }

    public void add(Caller caller, String type, Subject subject) {
        add(caller.owner(), caller.actor(), type, subject);
    }

    public void add(String space, Actor actor, String type, Subject subject) {
        add(space, actor, type, Stream.of(subject));
    }

    private void add(String space, Actor actor, String type, Stream<Subject> subjects) {
        long now = db.millis();
        db.queueRows(
                INSERT + "file_id, entry, path, previous_path, upload_id, link_id, details) values %s",
                "(?, ?, ?, ?, ?, ?, ?, ?, cast(? as bigint), ?, ?, ?, ?, ?)",
                subjects.map(subject -> actor.columnsAnd(
                                space,
                                now,
                                type,
                                subject.fileId(),
                                subject.entry(),
                                subject.path(),
                                subject.previousPath(),
                                subject.uploadId(),
                                subject.linkId(),
                                subject.details().isEmpty()
                                        ? null
                                        : JsonMapper.shared().writeValueAsString(subject.details())))
                        .toList());
    }

    /** Records the events that say all there is to record. The others have a call of their own. */
    @Override
    public void record(Event event) {
        if (event.data() instanceof Upload.View upload) {
            Stream<Subject> files = upload.files().stream().map(file -> Subject.file(file.id(), file.path()));
            Stream<Subject> subjects = switch (event.type()) {
                case Event.COMPLETED -> files;
                case Event.UPDATED, Event.EXPIRED -> Stream.of(files.findFirst().orElse(Subject.NONE));
                default -> Stream.empty();
            };
            add(event.space(), event.actor(), event.type(), subjects.map(subject -> subject.upload(upload.id())));
        } else if (event.data() instanceof Event.MovedFile move && event.previousSpace() == null) {
            add(
                    event.space(),
                    event.actor(),
                    event.type(),
                    Subject.file(move.file().id(), move.file().path()).movedFrom(move.previousPath()));
        }
    }

    /**
     * Records that an item of the trash was deleted or restored, while it has its files. It is one record however many
     * those are, and appears in the history of each.
     */
    public void addTrashItem(Caller caller, String verb, long item, String path) {
        long record = db.sql(
                        INSERT + "path, entry, file_id, upload_id) select ?, ?, ?, ?, owner, ?, lower(kind) || ?, "
                                + "case when entry is not null or exists (select 1 from trashed where item = trash.seq) then ? end, entry, "
                                + ITEM_FILE
                                + ", (select id from uploads where uploads.trash = trash.seq) from trash where seq = ? returning seq",
                        caller.actor().columnsAnd(db.millis(), "." + verb, path, item))
                .query((row, n) -> row.getLong(1))
                .single();
        db.sql("""
                insert into activity_files (file_seq, activity) select file_seq, ? from trashed
                where item = (select seq from trash where seq = ? and kind <> 'FILE') order by file_seq
                """, record, item).update();
    }

    /** Records that the items of the trash that meet an SQL condition are erased. */
    public void addErasures(Actor actor, String condition, Object... values) {
        db.sql(
                        INSERT + "file_id, upload_id) select ?, ?, ?, ?, owner, ?, lower(kind) || '.erased', "
                                + ITEM_FILE
                                + ", (select id from uploads where uploads.trash = trash.seq) from trash where "
                                + condition + " order by seq",
                        actor.columnsAnd(db.millis()))
                .params(values)
                .update();
    }

    /** Keeps the history of a file that was saved over with the entry that has its name now. */
    public void passOn(String fileId, long entry, long heir) {
        db.sql("update activity set entry = ? where file_id = ? or entry = ?", heir, fileId, entry)
                .update();
    }

    /** Takes the names of erased files out of the record. */
    public void forgetFiles(List<StoredFile> files, List<@Nullable Object[]> numbers) {
        db.updateRows(FORGET + "file_id in (%s)", "?", Rows.of(files.stream().map(StoredFile::id)));
        db.updateRows("delete from activity_files where file_seq in (%s)", "?", numbers);
    }

    public void forgetEntries(Collection<Long> ids) {
        db.updateRows(FORGET + "entry in (%s)", "?", Rows.of(ids.stream()));
    }

    /** The same for the entries whose ids a query with the parameter :root returns. */
    public void forgetEntries(String query, long root) {
        db.sql(FORGET + "entry is not null and entry in (" + query + ")")
                .param("root", root)
                .update();
    }

    /** Follows entries that get new ids in another space. The table has the columns old_id and new_id. */
    public void renumberEntries(String table) {
        db.sql("update activity set entry = (select new_id from " + table + " where old_id = entry)"
                        + " where entry in (select old_id from " + table + ")")
                .update();
    }
}
