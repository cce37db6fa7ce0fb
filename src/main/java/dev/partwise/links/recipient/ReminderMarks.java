package dev.partwise.links.recipient;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Records reminders by address, in the rows of all recipients who have or had it. Methods run in a transaction of the link's space. */
@Component
public final class ReminderMarks {
    private final Database db;

    ReminderMarks(Database db) {
        this.db = db;
    }

    /** Gives the marks of each address to those who have newly got it, so that adding someone again resets nothing. */
    void spread(String link) {
        db.sql("""
                select address, max(stopped), max(reminder_queued_at) as queued_at, max(reminded_at) as sent_at from recipients
                where link_id = ? and address is not null group by address
                having max(stopped) > min(stopped) or count(reminder_queued_at) not in (0, count(*))
                """, link)
                .query((row, n) -> new Marks(
                        row.getString(1),
                        row.getInt(2),
                        Rows.optionalLong(row, "queued_at"),
                        Rows.optionalLong(row, "sent_at")))
                .list()
                .forEach(marks -> db.sql(
                                "update recipients set stopped = ?, reminder_queued_at = ?, reminded_at = ? where link_id = ? and address = ?",
                                marks.stopped(),
                                marks.queuedAt(),
                                marks.sentAt(),
                                link,
                                marks.address())
                        .update());
    }

    private record Marks(
            String address,
            int stopped,
            @Nullable Long queuedAt,
            @Nullable Long sentAt) {}

    public void markReminderQueued(String link, List<String> addresses, Instant time) {
        db.updateRows(
                "update recipients set reminder_queued_at = ? where link_id = ? and address in (%s)",
                "?", Rows.of(addresses.stream()), time.toEpochMilli(), link);
    }

    public void markReminded(Recipient recipient) {
        db.sql(
                        "update recipients set reminded_at = ? where link_id = ? and address = ?",
                        db.millis(),
                        recipient.linkId(),
                        recipient.contact().address())
                .update();
    }

    /** Goes by the address that this URL was sent to. */
    public void stopReminders(Recipient recipient) {
        db.sql(
                        "update recipients set stopped = 1 where link_id = ? and address = (select address from recipients where id = ?)",
                        recipient.linkId(),
                        recipient.id())
                .update();
    }
}
