package dev.partwise.links;

import dev.partwise.accounts.Passwords;
import dev.partwise.accounts.member.OwnerQuery;
import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.Times;
import dev.partwise.storage.cleanup.SweepEvent;
import dev.partwise.upload.body.reader.Params;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Finds, lists and revokes links of both kinds. */
@Component
public final class Links {

    private static final int BATCH = 2000;

    private final Database db;
    private final ApplicationEventPublisher events;
    private final ActivityLog activity;
    private final ShareContents contents;
    private final RecipientRows recipients;

    Links(
            Database db,
            ApplicationEventPublisher events,
            ActivityLog activity,
            ShareContents contents,
            RecipientRows recipients) {
        this.recipients = recipients;
        this.contents = contents;
        this.activity = activity;
        this.db = db;
        this.events = events;
    }

    @Bean
    static OwnerQuery linkOwners() {
        return new OwnerQuery("(?:api|links)/(?:shares|requests)", "select owner from links where id = ?");
    }

    /** Returns the hash of the parameter password, or null if it is empty. Hashing is slow. */
    static @Nullable String password(Params params) {
        return params.text("password").isEmpty() ? null : Passwords.hash(params.text("password"));
    }

    @Nullable
    Long expiry(@Nullable Duration lifetime) {
        return lifetime == null ? null : db.millis() + lifetime.toMillis();
    }

    /** Reads expires_in or expires_at. Returns null for a link that never expires. */
    @Nullable
    Long expiry(Params params) {
        ZonedDateTime time = Times.zoned("expires_at", params.text("expires_at"));
        if (time == null) {
            return expiry(Durations.parse("expires_in", params.text("expires_in")));
        }
        if (!params.text("expires_in").isBlank()) {
            throw ErrorCode.INVALID_REQUEST.problem("Give either expires_in or expires_at, not both.");
        }
        if (!time.toInstant().isAfter(db.now())) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "expires_at is in the past. Choose a later time, or revoke the link.");
        }
        return time.toInstant().toEpochMilli();
    }

    static boolean changesExpiry(Params params) {
        return params.has("expires_in") || params.has("expires_at");
    }

    /** Finds a link, and throws a 410 if it has been revoked or has expired. */
    public <T extends Link> T open(LinkType<T> type, String token) {
        T link = byToken(type, token);
        link.checkOpen();
        return link;
    }

    /** Like {@link #open}, but also refuses a link that has reached its limit. */
    public <T extends Link> T active(LinkType<T> type, String token) {
        T link = byToken(type, token);
        link.checkActive();
        return link;
    }

    public <T extends Link> T byToken(LinkType<T> type, String token) {
        return findByToken(type, token).orElseThrow(Links::missing);
    }

    /** The token is the link's own, or that of one of its recipients. */
    public <T extends Link> Optional<T> findByToken(LinkType<T> type, String token) {
        return one(type, "token", token)
                .or(() -> recipients.byToken(token).flatMap(recipient -> through(type, recipient)));
    }

    public <T extends Link> Optional<T> through(LinkType<T> type, Recipient recipient) {
        return find(type, recipient.linkId()).map(link -> type.through().apply(link, recipient));
    }

    public <T extends Link> Optional<T> find(LinkType<T> type, String id) {
        return one(type, "id", id);
    }

    public <T extends Link> T byId(LinkType<T> type, String id) {
        return one(type, "id", id).orElseThrow(Links::missing);
    }

    public <T extends Link> Optional<T> findOwn(LinkType<T> type, Caller caller, String id) {
        return find(type, id).filter(link -> link.owner().equals(caller.owner()));
    }

    public <T extends Link> T own(LinkType<T> type, Caller caller, String id) {
        return findOwn(type, caller, id).orElseThrow(Links::missing);
    }

    /** Like {@link #byId}, but deferred for use in an upload's commit. */
    public <T extends Link> Lookup<T> lookUp(LinkType<T> type, String id) {
        return db.lookup(type.mapper(), select(type, "id"), db.millis(), type.name(), id)
                .map(link -> link.orElseThrow(Links::missing));
    }

    private static String select(LinkType<?> type, String column) {
        return type.select() + " where kind = ? and " + column + " = ?";
    }

    private <T extends Link> Optional<T> one(LinkType<T> type, String column, String value) {
        return Ids.isPlausible(value)
                ? db.sql(select(type, column), db.millis(), type.name(), value)
                        .query(type.mapper())
                        .optional()
                : Optional.empty();
    }

    private static Problem missing() {
        return ErrorCode.NOT_FOUND.problem("There is no such link.");
    }

    public <T extends Link> Paging.Page<T> list(LinkType<T> type, Caller caller, Paging paging) {
        return paging.read(
                db,
                type.mapper(),
                link -> link.access().seq(),
                type.select() + " where listed = 1 and owner = ? and kind = ?",
                db.millis(),
                caller.owner(),
                type.name());
    }

    /** The row stays, so that people who open the link are told that it was revoked. */
    public void revoke(LinkType<?> type, Caller caller, String id) {
        db.write(caller.owner(), () -> revoke(own(type, caller, id), caller.actor()));
        if (type.equals(LinkType.REQUEST)) {
            events.publishEvent(new FileRequest.Revoked(caller.owner(), id));
        }
    }

    /** Runs in a transaction. */
    Link revoke(Link link, Actor actor) {
        if (db.sql("update links set revoked = 1 where id = ? and revoked = 0", link.id())
                        .update()
                > 0) {
            record(link, actor, "revoked");
        }
        return link;
    }

    /** In a transaction: adds a change to the activity record. */
    <T extends Link> T record(T link, Actor actor, String verb) {
        if (link instanceof Share share) {
            activity.add(
                    link.owner(),
                    actor,
                    "share." + verb,
                    contents.subject(share).link(link.id()));
        } else {
            activity.add(
                    link.owner(),
                    actor,
                    "request." + verb,
                    Subject.NONE.link(link.id()).with("title", link.title()));
        }
        return link;
    }

    /** In a transaction: adds something that was done to some of a link's recipients to the activity record. */
    public void record(FileRequest link, Actor actor, String type, List<Recipient> affected, Subject more) {
        if (!affected.isEmpty()) {
            Subject subject = more.link(link.id()).with("title", link.title());
            activity.add(
                    link.owner(),
                    actor,
                    type,
                    affected.size() == 1
                            ? subject.with("recipient", affected.get(0).name())
                            : subject.with("count", affected.size()));
        }
    }

    /** Lets a running download stop once its link is revoked. */
    public void checkNotRevoked(Share link) {
        if (db.exists("select 1 from links where id = ? and revoked = 1", link.id())) {
            throw Link.withdrawn();
        }
    }

    /** The uploads of these links stay, and still refer to them. */
    @EventListener(SweepEvent.class)
    public void removeExpiredUnlisted() {
        String expired = "select seq from links where listed = 0 and expires_at <= ? limit ";
        String delete = "delete from links where seq in (" + expired + BATCH + db.skipLocked() + ")";
        boolean more = db.exists(expired + 1, db.millis());
        while (more) {
            more = db.write(() -> {
                long now = db.millis();
                recipients.forget("select id from links where listed = 0 and expires_at <= ?", true, now);
                return db.sql(delete, now).update() > 0;
            });
        }
    }

    @EventListener
    public void revokeAll(SpaceRemoved space) {
        db.sql("update links set revoked = 1 where owner = ?", space.id()).update();
        recipients.forget("select id from links where owner = ?", false, space.id());
    }
}
