package dev.partwise.links;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.catalog.Inbox;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.reader.Params;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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

    RequestLinks(Database db, Links links, MailServer mail, Inbox inbox, Memberships memberships) {
        this.memberships = memberships;
        this.db = db;
        this.links = links;
        this.mail = mail;
        this.inbox = inbox;
    }

    public static String[] params() {
        return Stream.of(
                        List.of("title", "expires_in", "max_files", "max_bytes", "listed", "password"),
                        Questionnaire.MEMBERS,
                        UploadRules.MEMBERS)
                .flatMap(List::stream)
                .toArray(String[]::new);
    }

    public FileRequest create(Caller caller, Params params) {
        checkMail(params);
        String id = Ids.clustered();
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
            expiry(params),
            Links.password(params)
        };
        return db.write(caller.owner(), () -> {
            memberships.recheck(caller, Role.EDITOR, "make links");
            db.sql("""
                insert into links (id, token, kind, owner, created_by, title, max_uses, max_bytes, terms, asking, listed, created_at, expires_at, password)
                values (?, ?, 'REQUEST', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                """, values).update();
            return links.record(links.byId(LinkType.REQUEST, id), caller.actor(), "created");
        });
    }

    /** Omitted parameters keep their values. An expired or used-up link works again once its limits allow it. */
    public FileRequest change(Caller caller, String id, Params params) {
        checkMail(params);
        String password = Links.password(params);
        return db.write(caller.owner(), () -> {
            FileRequest old = links.own(LinkType.REQUEST, caller, id);
            if (old.access().revoked()) {
                throw ErrorCode.GONE.problem("This link has been revoked, and cannot be changed. Create a new one.");
            }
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
                            params.has("expires_in")
                                    ? expiry(params)
                                    : Rows.millis(old.access().expiresAt()),
                            params.has("password") ? password : old.access().password(),
                            id)
                    .update();
            if (listed != old.listed()) {
                inbox.setListed(id, listed);
            }
            return links.record(links.byId(LinkType.REQUEST, id), caller.actor(), "updated");
        });
    }

    private void checkMail(Params params) {
        if (!mail.isSet() && !params.list("notify").isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "notify needs a mail server. Whoever runs this server has to set spring.mail.host, and as needed"
                            + " spring.mail.port, spring.mail.username and spring.mail.password.");
        }
    }

    private @Nullable Long expiry(Params params) {
        return links.expiry(Durations.parse("expires_in", params.text("expires_in")));
    }

    static String json(Object value) {
        return JsonMapper.shared().writeValueAsString(value);
    }
}
