package dev.partwise.hook.mail;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.hook.event.PostponedException;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.cleanup.SweepEvent;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Records the mails that go out, for each account's daily limit and to show owners what has become of theirs. */
@Component
final class MailLog {
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final long YEAR = 365 * DAY;

    /** Failed ones count for a day, and the latest that went out to each addressee stays for a year. */
    private static final String OUTDATED = """
             from sent_mail where started_at <= ? and (sent_at is null or sent_at <= ? or exists (
               select 1 from sent_mail later where later.addressee = sent_mail.addressee and later.sent_at > sent_mail.sent_at))
            """;

    private final Database db;
    private final int perDay;
    private volatile long sweptAt;

    /**
     * One mail.
     *
     * @param id the same at each attempt, unless the text has grown
     * @param account against whose daily limit it counts, if any
     */
    record Entry(
            String id,
            String linkId,
            String to,
            String type,
            @Nullable String account) {}

    MailLog(Database db, Settings settings) {
        this.db = db;
        this.perDay = settings.mail().perDay();
    }

    static String addressee(String linkId, String address) {
        return linkId + " " + address.toLowerCase(Locale.ROOT);
    }

    /** True if a crash came between sending the mail and deleting its delivery. */
    boolean wasSent(Entry mail) {
        return db.exists("select 1 from sent_mail where id = ? and sent_at is not null", mail.id());
    }

    /** Counts the mail against its account, under that account's lock. */
    void begin(Entry mail) throws PostponedException {
        boolean allowed = db.write(requireNonNullElse(mail.account(), Caller.ADMIN), () -> {
            long now = db.millis();
            if (mail.account() != null
                    && db.exists(
                            "select 1 from sent_mail where account = ? and started_at > ? and id <> ? limit 1 offset ?",
                            mail.account(),
                            now - DAY,
                            mail.id(),
                            perDay - 1)) {
                return false;
            }
            db.sql("""
                    insert into sent_mail (id, addressee, type, account, started_at) values (?, ?, ?, ?, ?)
                    on conflict (id) do update set started_at = excluded.started_at
                    """, mail.id(), addressee(mail.linkId(), mail.to()), mail.type(), mail.account(), now)
                    .update();
            return true;
        });
        if (!allowed) {
            throw new PostponedException("An account can send " + perDay
                    + " mails in 24 hours (partwise.mail.per-day). This one goes out as soon as there is room.");
        }
    }

    /** Runs in a transaction. */
    void markSent(Entry mail) {
        db.sql("update sent_mail set sent_at = ? where id = ?", db.millis(), mail.id())
                .update();
    }

    /** The latest mail that went out to each of them. */
    Map<String, LinkMail.Status> latest(List<String> addressees) {
        Map<String, LinkMail.Status> latest = new HashMap<>();
        db.sql("select * from sent_mail where addressee in (:addressees) and sent_at is not null order by sent_at")
                .param("addressees", addressees)
                .query(row -> {
                    latest.put(
                            row.getString("addressee"),
                            new LinkMail.Status(row.getString("type"), "sent", null, Rows.time(row, "sent_at")));
                });
        return latest;
    }

    /** It reads the whole table, so it runs once a day. */
    @EventListener(SweepEvent.class)
    public void removeOld() {
        long before = db.millis() - DAY;
        if (sweptAt < before) {
            sweptAt = db.millis();
            if (db.exists("select 1" + OUTDATED + "limit 1", before, before - YEAR)) {
                db.update("delete" + OUTDATED, before, before - YEAR);
            }
        }
    }
}
