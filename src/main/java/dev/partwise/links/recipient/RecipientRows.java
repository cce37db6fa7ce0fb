package dev.partwise.links.recipient;

import dev.partwise.files.catalog.RecipientFiles;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.CaseFolding;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The table of recipients. Methods that change it run in a transaction of the link's space. */
@Component
public final class RecipientRows {
    /** For one link. */
    public static final int MAX = 5000;

    private final Database db;
    private final ReminderMarks reminders;

    RecipientRows(Database db, ReminderMarks reminders) {
        this.reminders = reminders;
        this.db = db;
    }

    /** Finds removed ones too, as {@link #byToken} does. */
    public Optional<Recipient> find(String id) {
        return one("id", id);
    }

    public Optional<Recipient> byToken(String token) {
        return one("token", token);
    }

    private Optional<Recipient> one(String column, String value) {
        return Ids.isPlausible(value) ? select(column + " = ?", value).stream().findFirst() : Optional.empty();
    }

    public Recipient get(String link, String id) {
        return find(id).filter(found -> found.linkId().equals(link) && !found.removed())
                .orElseThrow(
                        () -> ErrorCode.NOT_FOUND.problem("This link has no recipient " + Problem.quote(id) + "."));
    }

    /** In the order in which they were added. */
    public List<Recipient> of(String link) {
        return select("link_id = ? and removed = 0 order by seq", link);
    }

    public List<Recipient> includingRemoved(String link) {
        return select("link_id = ? order by seq", link);
    }

    /** Several people can have one address, as the children of one parent do. */
    public List<Recipient> at(String link, String address) {
        return select(
                "link_id = ? and address = ? and removed = 0 order by seq", link, address.toLowerCase(Locale.ROOT));
    }

    /** Oldest first. */
    public Paging.Page<Recipient> page(String link, Paging paging) {
        long after = paging.before() == Long.MAX_VALUE ? 0 : paging.before();
        return paging.page(
                select("link_id = ? and removed = 0 and seq > ? order by seq limit ?", link, after, paging.limit() + 1),
                Recipient::seq);
    }

    private List<Recipient> select(String condition, Object... values) {
        return db.sql("select * from recipients where " + condition, values)
                .query(Recipient::read)
                .list();
    }

    /** Case-folded. */
    public Set<String> folders(String link) {
        return db.sql("select folded_folder from recipients where link_id = ?", link)
                .query((row, n) -> row.getString(1))
                .set();
    }

    public boolean hasUploads(Recipient recipient) {
        return db.exists("select 1 where " + RecipientFiles.anyOf("?"), recipient.id());
    }

    /** In an upload's commit: throws if the URL through which it came has ended since. */
    public void checkCurrent(Recipient recipient, Supplier<Problem> ended) {
        db.lookup(
                        (row, n) -> true,
                        "select 1 from recipients where id = ? and token = ? and removed = 0",
                        recipient.id(),
                        recipient.token())
                .check(found -> {
                    if (found.isEmpty()) {
                        throw ended.get();
                    }
                });
    }

    /** Returns the new ids. */
    public List<String> insert(String link, List<Contact> contacts, Function<Contact, String> folders, Caller caller) {
        if (contacts.size()
                        + db.sql("select count(*) from recipients where link_id = ? and removed = 0", link)
                                .query((row, n) -> row.getLong(1))
                                .single()
                > MAX) {
            throw tooMany();
        }
        List<String> ids = new ArrayList<>();
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (Contact contact : contacts) {
            String id = Ids.clustered();
            String folder = folders.apply(contact);
            ids.add(id);
            rows.add(new @Nullable Object[] {
                id,
                link,
                Ids.next(),
                contact.name(),
                contact.email(),
                contact.address(),
                folder,
                CaseFolding.fold(folder),
                caller.actorId(),
                caller.baseUrl()
            });
        }
        db.updateRows(
                "insert into recipients (id, link_id, token, name, email, address, folder, folded_folder, added_by, base_url) values %s",
                "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows);
        if (!ids.isEmpty()) {
            reminders.spread(link);
        }
        return ids;
    }

    static Problem tooMany() {
        return ErrorCode.INVALID_REQUEST.problem("A link can have at most " + MAX + " recipients. Nobody was added.");
    }

    public void rename(Recipient recipient, String name, String folder) {
        db.sql(
                        "update recipients set name = ?, folder = ?, folded_folder = ? where id = ?",
                        name,
                        folder,
                        CaseFolding.fold(folder),
                        recipient.id())
                .update();
    }

    /** Ends the URL that an earlier address may have got, unless the two differ only in case. */
    public void readdress(Recipient recipient, Contact contact, Caller caller) {
        if (Objects.equals(contact.address(), recipient.contact().address())) {
            db.sql("update recipients set email = ? where id = ?", contact.email(), recipient.id())
                    .update();
            return;
        }
        if (recipient.email() != null) {
            db.sql("update recipients set token = ? where id = ?", Ids.next(), recipient.id())
                    .update();
            db.sql("""
                    insert into recipients (id, link_id, token, name, address, folder, folded_folder, added_by, base_url, removed, stopped, reminder_queued_at, reminded_at)
                    select ?, link_id, ?, '', address, '', '', added_by, base_url, 1, stopped, reminder_queued_at, reminded_at from recipients where id = ?
                    """, Ids.clustered(), recipient.token(), recipient.id()).update();
        }
        db.sql(
                        "update recipients set email = ?, address = ?, added_by = ?, base_url = ?, invited = 0,"
                                + " stopped = 0, reminder_queued_at = null, reminded_at = null where id = ?",
                        contact.email(),
                        contact.address(),
                        caller.actorId(),
                        caller.baseUrl(),
                        recipient.id())
                .update();
        reminders.spread(recipient.linkId());
    }

    /** Their folder's name is free again unless they have sent something. */
    public void remove(Recipient recipient) {
        if (!hasUploads(recipient)) {
            rename(recipient, "", "");
        }
        db.sql("update recipients set removed = 1 where id = ?", recipient.id()).update();
    }

    public void markInvited(List<Recipient> invited) {
        db.updateRows(
                "update recipients set invited = 1 where id in (%s)",
                "?", Rows.of(invited.stream().map(Recipient::id)));
    }

    /** Returns whether it is their first download. */
    public boolean markDownloaded(Recipient recipient) {
        return db.sql(
                                "update recipients set downloaded_at = ? where id = ? and downloaded_at is null",
                                db.millis(),
                                recipient.id())
                        .update()
                > 0;
    }

    /**
     * Deletes the recipients of links that are gone.
     *
     * @param links a subquery for their ids
     * @param keepSenders whether to keep those who have uploads, which an export still names
     */
    public void forget(String links, boolean keepSenders, Object... values) {
        String condition = " from recipients where link_id in (" + links + ")"
                + (keepSenders ? " and not " + RecipientFiles.anyOf("recipients.id") : "");
        db.sql("delete from returned_documents where recipient_id in (select id" + condition + ")", values)
                .update();
        db.sql("delete" + condition, values).update();
    }
}
