package dev.partwise.accounts;

import dev.partwise.platform.http.Role;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Team;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A shared space, and one of each kind of caller that it has to tell apart. */
final class Visitors {
    /** The name of another space of the manager's, and of a file in the manager's personal one. */
    static final String ELSEWHERE = "not-for-bound-tokens";

    enum Kind {
        STRANGER,
        ACCOUNT,
        ADMIN,
        BOUND
    }

    /** How a request names the space. */
    enum Way {
        HEADER,
        PREFIX,
        NEITHER
    }

    /** The client names no space. The role is null for those to whom the space is closed. */
    record Visitor(String name, Kind kind, Role role, Http http) {
        boolean isAtLeast(Role needed) {
            return role != null && role.includes(needed);
        }
    }

    final Team team = Team.fresh();
    final List<Visitor> all;

    Visitors() {
        Team.Member manager = team.maker();
        Team.Member editor = team.add("editor");
        Team.Member viewer = team.add("viewer");
        Team.Member removed = team.add("manager");
        Http removedToken = team.boundToken(removed, "all");
        team.remove(manager.home(), removed.name()).expect(204);
        Team other = Team.of(team.server(), manager.name());
        manager.home().patchJson(other.url(), Map.of("name", ELSEWHERE)).expect(200);
        manager.home().store(ELSEWHERE, ELSEWHERE);
        all = List.of(
                new Visitor("a stranger", Kind.STRANGER, null, team.server().http()),
                new Visitor("a non-member", Kind.ACCOUNT, null, team.outsider().home()),
                new Visitor("the admin", Kind.ADMIN, null, Guarded.admin()),
                new Visitor("a removed member", Kind.ACCOUNT, null, removed.home()),
                new Visitor("a removed member's token", Kind.BOUND, null, removedToken),
                new Visitor("a token of another space", Kind.BOUND, null, other.boundToken(manager, "all")),
                new Visitor("a viewer", Kind.ACCOUNT, Role.VIEWER, viewer.home()),
                new Visitor("a viewer's token", Kind.BOUND, Role.VIEWER, team.boundToken(viewer, "all")),
                new Visitor("an editor", Kind.ACCOUNT, Role.EDITOR, editor.home()),
                new Visitor("a manager", Kind.ACCOUNT, Role.MANAGER, manager.home()),
                new Visitor("a manager's token", Kind.BOUND, Role.MANAGER, team.boundToken(manager, "all")));
    }

    /** The ways in which a request is about this space. Without an id or a bound token it would be about another. */
    static List<Way> ways(Visitor visitor, boolean hasId) {
        return Stream.of(Way.values())
                .filter(way -> way != Way.NEITHER || hasId || (visitor.kind() == Kind.BOUND && visitor.role() != null))
                .toList();
    }

    Http client(Visitor visitor, Way way) {
        return way == Way.HEADER ? visitor.http().with("Partwise-Space", team.id()) : visitor.http();
    }

    String prefix(Way way) {
        return way == Way.PREFIX ? "/spaces/" + team.id() : "";
    }
}
