package dev.partwise.accounts.space;

import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Role;
import dev.partwise.upload.body.reader.Params;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** Creates, lists, changes and deletes shared spaces. An administrator sees all of them, but not what is in them. */
@Component
public final class Spaces {
    private static final String SELECT = """
            select * from (
                select s.seq, s.id, s.name, s.created_at, coalesce(u.bytes, 0) as used, a.name as payer,
                       case when a.id is null then s.quota else a.quota end as quota
                from spaces s left join accounts a on a.id = s.pool left join used_space u on u.owner = s.id) listed
            """;

    private final Database db;
    private final Memberships memberships;
    private final LoginMode mode;
    private final AccountNotes notes;
    private final ActivityLog activity;
    private final SpaceContents contents;
    private final ApplicationEventPublisher events;

    Spaces(
            Database db,
            Memberships memberships,
            LoginMode mode,
            AccountNotes notes,
            ActivityLog activity,
            SpaceContents contents,
            ApplicationEventPublisher events) {
        this.db = db;
        this.memberships = memberships;
        this.mode = mode;
        this.notes = notes;
        this.activity = activity;
        this.contents = contents;
        this.events = events;
    }

    /** Creates a space from the parameter name, with the caller as its manager. */
    public Space create(Caller caller, Credential credential, Params params) {
        mode.requireAccounts();
        if (credential.space() != null) {
            throw ErrorCode.FORBIDDEN.problem("A token that is bound to a space cannot make another.");
        }
        String name = name(params);
        String id = Ids.next();
        String maker = caller.actorId();
        db.write(maker, () -> {
            if (!db.exists("select 1 from accounts where id = ?", maker)) {
                throw ErrorCode.UNAUTHORIZED.problem("The account has been removed.");
            }
            db.sql(
                            "insert into spaces (id, name, maker, pool, created_at) values (?, ?, ?, ?, ?)",
                            id,
                            name,
                            maker,
                            maker,
                            db.millis())
                    .update();
            db.sql("insert into members (space, member, role) values (?, ?, ?)", id, maker, Role.MANAGER.name())
                    .update();
            record(caller, id, "space.created", Subject.NONE.with("name", name));
            return id;
        });
        notes.changed(id);
        return get(caller, credential, id);
    }

    private static String name(Params params) {
        String name = params.label("name", "");
        if (name.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("name is missing or empty.");
        }
        return name;
    }

    public Paging.Page<Space> list(Caller caller, Credential credential, Paging paging) {
        return paging.page(
                find(
                        caller,
                        credential,
                        "seq < :before order by seq desc limit " + (paging.limit() + 1),
                        Map.of("before", paging.before())),
                Space::seq);
    }

    /** Whether {@link #list} has any. */
    public boolean any(Caller caller, Credential credential) {
        return !list(caller, credential, Paging.of(1, null)).items().isEmpty();
    }

    /** Throws a 404 unless the caller is a member or an administrator. */
    public Space get(Caller caller, Credential credential, String id) {
        return find(caller, credential, "id = :id", Map.of("id", Ids.isPlausible(id) ? id : "")).stream()
                .findFirst()
                .orElseThrow(() -> Memberships.noSpace(id));
    }

    private List<Space> find(Caller caller, Credential credential, String rest, Map<String, ?> values) {
        Map<String, Role> roles = memberships.of(caller.actorId()).stream()
                .collect(Collectors.toMap(Memberships.Membership::id, Memberships.Membership::role));
        return db.sql(SELECT + " where " + (credential.space() == null ? "" : "id = :bound and ")
                        + (credential.isAdmin()
                                ? ""
                                : "id in (select space from members where " + Memberships.OF_ACCOUNT + ") and ")
                        + rest)
                .params(values)
                .param("account", caller.actorId())
                .param("bound", credential.space())
                .query((row, n) -> new Space(
                        row.getLong("seq"),
                        row.getString("id"),
                        row.getString("name"),
                        roles.get(row.getString("id")),
                        row.getLong("used"),
                        Rows.optionalLong(row, "quota"),
                        row.getString("payer"),
                        Rows.time(row, "created_at")))
                .list();
    }

    /** A manager sets name, and an administrator quota. An empty quota means no limit. */
    public Space change(Caller caller, Credential credential, String id, Params params) {
        Space changed = db.write(get(caller, credential, id).id(), () -> {
            Space space = get(caller, credential, id);
            if (params.has("quota") && !credential.isAdmin()) {
                throw ErrorCode.FORBIDDEN.problem("Only the administrator can set a quota.");
            }
            if (params.has("name") || !credential.isAdmin()) {
                requireManager(space, "rename it");
                db.sql("update spaces set name = ? where id = ?", name(params), id)
                        .update();
                record(caller, id, "space.updated", Subject.NONE.with("name", name(params)));
            }
            if (params.has("quota")) {
                db.sql("update spaces set quota = ?, pool = 'own ' || id where id = ?", params.bytes("quota"), id)
                        .update();
                record(
                        caller,
                        id,
                        "space.updated",
                        Subject.NONE.with("name", space.name()).with("quota", params.bytes("quota")));
            }
            return get(caller, credential, id);
        });
        notes.changed(id);
        return changed;
    }

    /** Its links and keys end with it. */
    public void delete(Caller caller, Credential credential, String id) {
        db.write(get(caller, credential, id).id(), () -> {
            Space space = get(caller, credential, id);
            requireManager(space, "delete it");
            contents.requireEmpty(id);
            events.publishEvent(new SpaceRemoved(id));
            activity.add(
                    ActivityLog.AUDIT,
                    caller.actor(),
                    "space.deleted",
                    Subject.NONE.with("name", space.name()).with("space", id));
            db.sql("delete from members where space = ?", id).update();
            return db.sql("delete from spaces where id = ?", id).update();
        });
        notes.changed(id);
    }

    public static void requireManager(Space space, String action) {
        if (space.role() == null) {
            throw ErrorCode.FORBIDDEN.problem("Only a manager of the space can " + action
                    + ". The administrator can appoint one if it has none.");
        }
        space.role().require(Role.MANAGER, action);
    }

    private void record(Caller caller, String id, String type, Subject change) {
        activity.add(id, caller.actor(), type, change);
        activity.add(ActivityLog.AUDIT, caller.actor(), type, change.with("space", id));
    }
}
