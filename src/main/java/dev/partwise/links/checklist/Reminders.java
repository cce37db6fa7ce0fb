package dev.partwise.links.checklist;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.activity.Subject;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.links.recipient.ReminderMarks;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.MailServer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.stereotype.Component;

/** Queues reminders for recipients who are not complete: when their owner asks, and at the link's own times. */
@Component
public final class Reminders implements SchedulingConfigurer {
    private static final Logger log = LoggerFactory.getLogger(Reminders.class);
    private static final Duration POLL = Duration.ofSeconds(1);

    private final Database db;
    private final Links links;
    private final RequestRecipients recipients;
    private final RecipientRows rows;
    private final ReminderMarks marks;
    private final Checklists checklists;
    private final MailServer mailServer;
    private final LinkMail mail;

    /**
     * The answer to a request for reminders.
     *
     * @param sent the number of mails
     * @param skipped those who are not complete, but have no address, have stopped reminders or had one within a day
     */
    public record Result(int sent, int skipped) {}

    Reminders(
            Database db,
            Links links,
            RequestRecipients recipients,
            RecipientRows rows,
            Checklists checklists,
            MailServer mailServer,
            LinkMail mail,
            ReminderMarks marks) {
        this.marks = marks;
        this.db = db;
        this.links = links;
        this.recipients = recipients;
        this.rows = rows;
        this.checklists = checklists;
        this.mailServer = mailServer;
        this.mail = mail;
    }

    /** Reminds the recipients with these ids, or all if that is null. */
    public Result remind(Caller caller, String linkId, @Nullable List<String> ids) {
        return db.write(caller.owner(), () -> {
            FileRequest link = recipients.editable(caller, linkId);
            mailServer.require("A reminder");
            RequestRecipients.requireActive(link);
            List<Recipient> open = incomplete(
                    link,
                    ids == null
                            ? rows.of(linkId)
                            : ids.stream().map(id -> rows.get(linkId, id)).toList());
            Instant now = db.now();
            List<Recipient> due = open.stream()
                    .filter(one ->
                            isReachable(one) && !one.reminded().nextAllowed().isAfter(now))
                    .toList();
            links.record(link, caller.actor(), "recipient.reminded", due, Subject.NONE);
            return new Result(queue(link, due, now), open.size() - due.size());
        });
    }

    private List<Recipient> incomplete(FileRequest link, List<Recipient> people) {
        return checklists.of(link, people).stream()
                .filter(progress -> !progress.isComplete())
                .map(RecipientProgress::recipient)
                .toList();
    }

    private static boolean isReachable(Recipient recipient) {
        return recipient.email() != null && !recipient.reminded().stopped();
    }

    /** People who share an address get one mail together. Returns the number of mails. */
    private int queue(FileRequest link, List<Recipient> people, Instant time) {
        Map<String, Letter> letters = new LinkedHashMap<>();
        people.forEach(one -> letters.putIfAbsent(
                requireNonNull(one.contact().address()), Letter.to(one, Letter.Type.REMINDER, List.of())));
        marks.markReminderQueued(link.id(), List.copyOf(letters.keySet()), time);
        mail.send(List.copyOf(letters.values()), time);
        return letters.size();
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar tasks) {
        if (mailServer.isSet()) {
            tasks.addFixedDelayTask(this::queueScheduled, POLL);
        }
    }

    private void queueScheduled() {
        try {
            db.sql("select owner, id from links where next_reminder_at <= ? limit 100", db.millis())
                    .query(Rows::grouped)
                    .forEach((owner, ids) -> ids.forEach(id -> db.write(owner, () -> queueScheduled(id))));
        } catch (RuntimeException e) {
            log.warn("Reminders could not be queued, and will be tried again: {}", e.toString());
        }
    }

    /** The transaction that queues a reminder also moves the link on to its next one, so no node repeats it. */
    private boolean queueScheduled(String id) {
        Instant now = db.now();
        FileRequest link = links.find(LinkType.REQUEST, id).orElse(null);
        if (link == null
                || db.sql(
                                        "update links set next_reminder_at = ? where id = ? and next_reminder_at <= ?",
                                        link.deadline().nextReminder(now),
                                        id,
                                        now.toEpochMilli())
                                .update()
                        == 0
                || !link.isActive()) {
            return false;
        }
        List<Recipient> reminded = new ArrayList<>();
        incomplete(link, rows.of(id)).stream()
                .filter(Reminders::isReachable)
                .collect(Collectors.groupingBy(one ->
                        requireNonNull(ObjectUtils.max(now, one.reminded().nextAllowed()))))
                .forEach((time, people) -> {
                    // One that has to wait for its day is of use only before the files are due.
                    if (time.equals(now) || !link.deadline().isLate(time)) {
                        queue(link, people, time);
                        reminded.addAll(people);
                    }
                });
        links.record(link, Actor.SYSTEM, "recipient.reminded", reminded, Subject.NONE);
        return true;
    }
}
