package dev.partwise.accounts.space;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.member.Grants;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Role;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Lists, adds and removes the members of a space, for its managers. */
@Component
public final class Members {
    private final Database db;
    private final Spaces spaces;
    private final Accounts accounts;
    private final Memberships memberships;
    private final Groups groups;
    private final Departures departures;
    private final ActivityLog activity;

    /**
     * A member as the API shows it.
     *
     * @param key the account's id, or the group
     * @param name the account's name, or group:PROVIDER:NAME
     */
    public record Member(@JsonIgnore long seq, @JsonIgnore String key, String name, Role role) {
        /** How a page names it. */
        public String label() {
            return Groups.isGroup(name) ? "Group " + Groups.label(name) : name;
        }
    }

    Members(
            Database db,
            Spaces spaces,
            Accounts accounts,
            Memberships memberships,
            Groups groups,
            Departures departures,
            ActivityLog activity) {
        this.db = db;
        this.spaces = spaces;
        this.accounts = accounts;
        this.memberships = memberships;
        this.groups = groups;
        this.departures = departures;
        this.activity = activity;
    }

    public Paging.Page<Member> list(Caller caller, Credential credential, String space, Paging paging) {
        return paging.read(
                db,
                Members::member,
                Member::seq,
                select("true"),
                spaces.get(caller, credential, space).id());
    }

    private static String select(String condition) {
        return "select m.*, coalesce((select name from accounts where id = m.member), m.member) as name from members m where space = ? and "
                + condition;
    }

    private static Member member(ResultSet row, int number) throws SQLException {
        return new Member(
                row.getLong("seq"),
                row.getString("member"),
                row.getString("name"),
                Role.valueOf(row.getString("role")));
    }

    private Optional<Member> find(String space, String key) {
        return db.sql(select("member = ?"), space, key).query(Members::member).optional();
    }

    /** Whether the account is a member by its own name, and not only through a group. */
    public boolean isNamed(String space, String account) {
        return find(space, account).isPresent();
    }

    /** A group is found by its full name too, so that one of a provider that is gone can be removed. */
    public Member get(Caller caller, Credential credential, String space, String user) {
        spaces.get(caller, credential, space);
        return find(space, user.replace('\0', '\1'))
                .or(() -> (Groups.isGroup(user)
                                ? Optional.of(groups.key(user))
                                : accounts.byName(user).map(Account::id))
                        .flatMap(key -> find(space, key)))
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("The space has no member " + Problem.quote(user) + "."));
    }

    /** What removing the member would end, for those who would lose their access. */
    public List<Grants.Grant> grantsOf(String space, Member member) {
        Set<String> staying = memberships.peopleWithout(space, member.key()).keySet();
        return memberships.people(space).keySet().stream()
                .filter(account -> !staying.contains(account))
                .flatMap(account -> departures.grantsOf(space, account).stream())
                .toList();
    }

    /** Adds a member or changes their role. An administrator can appoint a manager for a space that has none. */
    public Member put(Caller caller, Credential credential, String space, String user, Role role) {
        return db.write(spaces.get(caller, credential, space).id(), () -> {
            boolean appointing = credential.isAdmin()
                    && role == Role.MANAGER
                    && memberships.managers(space).isEmpty();
            if (!appointing) {
                Spaces.requireManager(spaces.get(caller, credential, space), "set its members");
            }
            String key =
                    Groups.isGroup(user) ? groups.key(user) : accounts.get(user).id();
            Optional<Member> before = find(space, key);
            change(caller, space, """
                    insert into members (space, member, role) values (?, ?, ?)
                    on conflict (space, member) do update set role = excluded.role
                    """, space, key, role.name());
            Member member = find(space, key).orElseThrow();
            if (!before.equals(Optional.of(member))) {
                Subject change = Subject.NONE.with("member", member.name()).with("role", role);
                activity.add(space, caller.actor(), before.isEmpty() ? "member.added" : "member.updated", change);
                if (appointing) {
                    String name = spaces.get(caller, credential, space).name();
                    activity.add(
                            ActivityLog.AUDIT,
                            caller.actor(),
                            "space.updated",
                            change.with("name", name).with("space", space));
                }
            }
            return member;
        });
    }

    /** A manager removes anyone, and every member can leave. */
    public void remove(Caller caller, Credential credential, String space, String user) {
        db.write(spaces.get(caller, credential, space).id(), () -> {
            Member member = get(caller, credential, space, user);
            if (!member.key().equals(caller.actorId())) {
                Spaces.requireManager(spaces.get(caller, credential, space), "set its members");
            }
            activity.add(space, caller.actor(), "member.removed", Subject.NONE.with("member", member.name()));
            change(caller, space, "delete from members where space = ? and member = ?", space, member.key());
            return member;
        });
    }

    private void change(Caller caller, String space, String statement, Object... values) {
        Set<String> before = memberships.people(space).keySet();
        boolean managed = !memberships.managers(space).isEmpty();
        db.sql(statement, values).update();
        if (managed && memberships.managers(space).isEmpty()) {
            throw Problem.of(409, "The space would be left without a manager. Make someone else a manager first.");
        }
        Set<String> after = memberships.people(space).keySet();
        before.stream()
                .filter(account -> !after.contains(account))
                .forEach(account -> departures.depart(space, account, caller.actor()));
    }
}
