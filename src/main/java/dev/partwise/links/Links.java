package dev.partwise.links;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Passwords;
import dev.partwise.links.Link.Kind;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.cleanup.SweepEvent;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** The rows of links. */
@Component
public final class Links {

    private static final String SHARES = """
            select l.*, case
                when l.folder is not null then not exists (select 1 from entries where id = l.folder)
                when l.upload_id is not null then not exists (
                  select 1 from uploads u join files f on f.upload_seq = u.seq
                  where u.id = l.upload_id and (u.expires_at is null or u.expires_at > clock.now))
                else not exists (
                  select 1 from shared_files s join files f on f.id = s.file_id join uploads u on u.seq = f.upload_seq
                  where s.link_id = l.id and (u.expires_at is null or u.expires_at > clock.now)) end as orphaned,
              (select expires_at from uploads where id = l.upload_id) as upload_expires_at,
              (select string_agg(file_id, ',' order by place) from shared_files where link_id = l.id) as file_ids,
              case when l.folder is not null then (
                with recursive above (parent, path) as (
                  select parent, name from entries where id = l.folder
                  union all select e.parent, e.name || '/' || above.path from above join entries e on e.id = above.parent)
                select path from above order by length(path) desc limit 1) end as folder_path
            from links l, (select cast(? as bigint) as now) clock
            """;

    /** Request links are read for each upload, and preparing the query of shares takes longer than running it. */
    private static final String REQUESTS = """
            select l.*, false as orphaned, null as upload_expires_at, null as file_ids, null as folder_path
            from links l, (select cast(? as bigint) as now) clock
            """;

    private static final int BATCH = 2000;

    private final Database db;
    private final ApplicationEventPublisher events;

    Links(Database db, ApplicationEventPublisher events) {
        this.db = db;
        this.events = events;
    }

    private static String select(Kind kind) {
        return kind == Kind.SHARE ? SHARES : REQUESTS;
    }

    /** Its hash, which is slow to make. */
    static @Nullable String password(Params params) {
        return params.text("password").isEmpty() ? null : Passwords.hash(params.text("password"));
    }

    static @Nullable Long expiry(@Nullable Duration lifetime) {
        return lifetime == null ? null : System.currentTimeMillis() + lifetime.toMillis();
    }

    public Link byToken(Kind kind, String token) {
        return one(kind, "token", token).orElseThrow(Links::missing);
    }

    public Optional<Link> findByToken(Kind kind, String token) {
        return one(kind, "token", token);
    }

    public Optional<Link> find(Kind kind, String id) {
        return one(kind, "id", id);
    }

    public Link byId(Kind kind, String id) {
        return one(kind, "id", id).orElseThrow(Links::missing);
    }

    public Optional<Link> findOwn(Kind kind, Caller caller, String id) {
        return find(kind, id).filter(link -> link.owner().equals(caller.owner()));
    }

    public Link own(Kind kind, Caller caller, String id) {
        return findOwn(kind, caller, id).orElseThrow(Links::missing);
    }

    /** As {@link #byId}, for a write that need not wait for it. */
    public Lookup<Link> lookUp(Kind kind, String id) {
        return lookUp(kind, "id", id).map(link -> link.orElseThrow(Links::missing));
    }

    private Lookup<Optional<Link>> lookUp(Kind kind, String column, String value) {
        return db.lookup(
                Links::row,
                select(kind) + " where kind = ? and " + column + " = ?",
                System.currentTimeMillis(),
                kind.name(),
                value);
    }

    private Optional<Link> one(Kind kind, String column, String value) {
        return Ids.isPlausible(value) ? lookUp(kind, column, value).get() : Optional.empty();
    }

    private static Problem missing() {
        return ErrorCode.NOT_FOUND.problem("There is no such link.");
    }

    public Paging.Page<Link> list(Kind kind, Caller caller, Paging paging) {
        return paging.page(
                db.sql(
                                select(kind)
                                        + " where listed = 1 and owner = ? and kind = ? and seq < ? order by seq desc limit ?",
                                System.currentTimeMillis(),
                                caller.owner(),
                                kind.name(),
                                paging.before(),
                                paging.limit() + 1)
                        .query(Links::row)
                        .list(),
                Link::seq);
    }

    /** The row stays, so that the link's holder is told what happened to it. */
    public void revoke(Kind kind, Caller caller, String id) {
        db.updateFor(
                caller.owner(),
                "update links set revoked = 1 where id = ?",
                own(kind, caller, id).id());
        if (kind == Kind.REQUEST) {
            events.publishEvent(new Link.Revoked(caller.owner(), id));
        }
    }

    /** For what was begun earlier and is still going on. */
    public void checkNotRevoked(Link link) {
        if (db.sql("select 1 from links where id = ? and revoked = 1", link.id())
                .query()
                .optionalValue()
                .isPresent()) {
            throw Link.withdrawn();
        }
    }

    /** Their uploads stay, and still name them. */
    @EventListener(SweepEvent.class)
    public void removeExpiredUnlisted() {
        String expired = "select seq from links where listed = 0 and expires_at <= ? limit " + BATCH;
        boolean more = !db.sql(expired, System.currentTimeMillis())
                .query()
                .singleColumn()
                .isEmpty();
        while (more) {
            more = db.update(
                            "delete from links where seq in (" + expired + db.skipLocked() + ")",
                            System.currentTimeMillis())
                    > 0;
        }
    }

    @EventListener
    public void revokeAll(Account.Removed account) {
        db.sql("update links set revoked = 1 where owner = ?", account.id()).update();
    }

    private static Link row(ResultSet row, int number) throws SQLException {
        String terms = row.getString("terms");
        String asking = row.getString("asking");
        String fileIds = row.getString("file_ids");
        return new Link(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("token"),
                Kind.valueOf(row.getString("kind")),
                row.getString("owner"),
                new Link.Shared(
                        row.getString("upload_id"),
                        fileIds == null ? List.of() : List.of(fileIds.split(",", -1)),
                        Rows.optionalLong(row, "folder"),
                        row.getString("folder_path")),
                row.getString("title"),
                row.getString("password"),
                Rows.optionalLong(row, "max_uses"),
                Rows.optionalLong(row, "max_bytes"),
                terms == null ? UploadRules.NONE : JsonMapper.shared().readValue(terms, UploadRules.class),
                asking == null ? Questionnaire.NONE : JsonMapper.shared().readValue(asking, Questionnaire.class),
                row.getInt("listed") == 1,
                new Link.Count(row.getLong("uses"), row.getLong("bytes")),
                row.getLong("held_bytes"),
                row.getInt("revoked") == 1,
                row.getBoolean("orphaned"),
                Rows.time(row, "created_at"),
                Stream.of(Rows.optionalTime(row, "expires_at"), Rows.optionalTime(row, "upload_expires_at"))
                        .filter(Objects::nonNull)
                        .min(Comparator.naturalOrder())
                        .orElse(null));
    }
}
