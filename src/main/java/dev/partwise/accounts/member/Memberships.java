package dev.partwise.accounts.member;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads who has which role in a space. Nothing is cached, so a change takes effect at once on every node. */
@Component
public final class Memberships {
    /** A condition for the rows of members that apply to the account :account. */
    public static final String OF_ACCOUNT =
            "member in (select cast(:account as text) union all select member from account_groups where account = :account)";

    private final Database db;

    /** An account's access to a shared space, with the highest role that it has by name or through a group. */
    public record Membership(String id, String name, Role role) {}

    /** An account that has access to a space. */
    public record Person(String id, String name, @Nullable String email, Role role, boolean disabled) {}

    public Memberships(Database db) {
        this.db = db;
    }

    public static Problem noSpace(String id) {
        return ErrorCode.NOT_FOUND.problem(
                "There is no space " + Problem.quote(id) + ", or you are not a member of it.");
    }

    public boolean isShared(String space) {
        return db.exists("select 1 from spaces where id = ?", space);
    }

    public Optional<Role> role(String space, String account) {
        return space.equals(account)
                ? Optional.of(Role.MANAGER)
                : db
                        .sql("select role from members where space = :space and " + OF_ACCOUNT)
                        .param("space", Ids.isPlausible(space) ? space : "")
                        .param("account", account)
                        .query((row, n) -> Role.valueOf(row.getString(1)))
                        .list()
                        .stream()
                        .max(Comparator.naturalOrder());
    }

    /**
     * Checks the caller's role again, in a transaction of its space. A request can be kept open while its sender is
     * removed, and must not then give them lasting access.
     */
    public void recheck(Caller caller, Role needed, String action) {
        role(caller.owner(), caller.actorId())
                .orElseThrow(() -> noSpace(caller.owner()))
                .require(needed, action);
    }

    /** The account's shared spaces, by name. */
    public List<Membership> of(String account) {
        Map<String, Membership> spaces = new LinkedHashMap<>();
        db.sql("select s.id, s.name, m.role from members m join spaces s on s.id = m.space where " + OF_ACCOUNT
                        + " order by lower(s.name), s.seq")
                .param("account", account)
                .query(row -> {
                    spaces.merge(
                            row.getString(1),
                            new Membership(row.getString(1), row.getString(2), Role.valueOf(row.getString(3))),
                            BinaryOperator.maxBy(Comparator.comparing(Membership::role)));
                });
        return List.copyOf(spaces.values());
    }

    /** The accounts that have access to a shared space, by id. */
    public Map<String, Person> people(String space) {
        return peopleWithout(space, "");
    }

    /** The same as it would be without one member, which is an account's id or a group. */
    public Map<String, Person> peopleWithout(String space, String member) {
        Map<String, Person> people = new TreeMap<>();
        db.sql("""
                select a.id, a.name, a.email, m.role, a.disabled from members m
                left join account_groups g on g.member = m.member
                join accounts a on a.id = coalesce(g.account, m.member)
                where m.space = ? and m.member <> ?
                """, space, member).query(row -> {
            people.merge(
                    row.getString(1),
                    new Person(
                            row.getString(1),
                            row.getString(2),
                            row.getString(3),
                            Role.valueOf(row.getString(4)),
                            row.getInt(5) != 0),
                    BinaryOperator.maxBy(Comparator.comparing(Person::role)));
        });
        return people;
    }

    /** Those who can act as managers now. */
    public List<Person> managers(String space) {
        return people(space).values().stream()
                .filter(person -> person.role() == Role.MANAGER && !person.disabled())
                .toList();
    }

    /** Empty for an account that has none. */
    public Optional<String> emailOf(String account) {
        return db.sql("select email from accounts where id = ? and email is not null", account)
                .query((row, n) -> row.getString(1))
                .optional();
    }
}
