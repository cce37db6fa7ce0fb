package dev.partwise.links;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.catalog.Inbox;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.upload.body.reader.Params;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Creates and changes request links. */
@Component
public final class RequestLinks {

    private final Database db;
    private final Links links;
    private final MailServer mail;
    private final Inbox inbox;
    private final Memberships memberships;
    private final ApplicationEventPublisher events;

    RequestLinks(
            Database db,
            Links links,
            MailServer mail,
            Inbox inbox,
            Memberships memberships,
            ApplicationEventPublisher events) {
        this.events = events;
        this.memberships = memberships;
        this.db = db;
        this.links = links;
        this.mail = mail;
        this.inbox = inbox;
    }

    public static String[] params() {
        return Stream.of(
                        List.of("title", "expires_in", "expires_at", "max_files", "max_bytes", "listed", "password"),
                        Questionnaire.MEMBERS,
                        Deadline.MEMBERS,
                        UploadRules.MEMBERS)
                .flatMap(List::stream)
                .toArray(String[]::new);
    }

    public FileRequest create(Caller caller, Params params) {
        checkMail(params);
        String id = Ids.clustered();
        Deadline deadline = Deadline.NONE.with(params);
        @Nullable
        Object[] values = {
            id,
            Ids.next(),
            caller.owner(),
            caller.actorId(),
            params.label("title", ""),
            params.count("max_files"),
            UploadRules.positiveBytes(params, "max_bytes"),
            json(UploadRules.NONE.with(params)),
            json(Questionnaire.NONE.with(params, caller)),
            params.flag("listed", true) ? 1 : 0,
            db.millis(),
            links.expiry(params),
            Links.password(params)
        };
        return db.write(caller.owner(), () -> {
            memberships.recheck(caller, Role.EDITOR, "make links");
            db.sql("""
                insert into links (id, token, kind, owner, created_by, title, max_uses, max_bytes, terms, asking, listed, created_at, expires_at, password)
                values (?, ?, 'REQUEST', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                """, values).update();
            setDeadline(id, Deadline.NONE, deadline);
            return links.record(links.byId(LinkType.REQUEST, id), caller.actor(), "created");
        });
    }

    /** Omitted parameters keep their values. An expired or used-up link works again once its limits allow it. */
    public FileRequest change(Caller caller, String id, Params params) {
        checkMail(params);
        String password = Links.password(params);
        return db.write(caller.owner(), () -> {
            FileRequest old = links.own(LinkType.REQUEST, caller, id);
            old.checkChangeable();
            memberships.recheck(caller, Role.EDITOR, "change links");
            String keepFor = old.rules().with(params).keepFor();
            if (keepFor != null && !keepFor.equals(old.rules().keepFor())) {
                caller.role().require(Role.MANAGER, "change keep_for, since that erases what the link receives");
            }
            boolean listed = params.has("listed") ? params.flag("listed", true) : old.listed();
            db.sql(
                            """
                    update links set title = ?, max_uses = ?, max_bytes = ?, terms = ?, asking = ?, listed = ?, expires_at = ?, password = ?
                    where id = ?
                    """,
                            params.has("title") ? params.label("title", "") : old.givenTitle(),
                            params.has("max_files") ? params.count("max_files") : old.maxFiles(),
                            params.has("max_bytes") ? UploadRules.positiveBytes(params, "max_bytes") : old.maxBytes(),
                            json(old.rules().with(params)),
                            json(old.questionnaire().with(params, caller)),
                            listed ? 1 : 0,
                            Links.changesExpiry(params)
                                    ? links.expiry(params)
                                    : Rows.millis(old.access().expiresAt()),
                            params.has("password") ? password : old.access().password(),
                            id)
                    .update();
            if (listed != old.listed()) {
                inbox.setListed(id, listed);
            }
            setDeadline(id, old.deadline(), old.deadline().with(params));
            FileRequest changed = links.byId(LinkType.REQUEST, id);
            events.publishEvent(new FileRequest.Changed(old, changed));
            return links.record(changed, caller.actor(), "updated");
        });
    }

    /** A reminder whose time has passed already is not sent. */
    private void setDeadline(String id, Deadline before, Deadline after) {
        if (!after.equals(before)) {
            db.sql(
                            "update links set due_at = ?, zone = ?, remind = ?, next_reminder_at = ? where id = ?",
                            Rows.millis(after.dueAt()),
                            after.zone().getId(),
                            String.join(",", after.remind()),
                            after.nextReminder(db.now()),
                            id)
                    .update();
        }
        if (!Objects.equals(before.dueAt(), after.dueAt())) {
            inbox.setDue(id, after.dueAt());
        }
    }

    private void checkMail(Params params) {
        Stream.of("notify", "remind")
                .filter(name -> !params.list(name).isEmpty())
                .forEach(mail::require);
    }

    static String json(Object value) {
        return JsonMapper.shared().writeValueAsString(value);
    }
}
