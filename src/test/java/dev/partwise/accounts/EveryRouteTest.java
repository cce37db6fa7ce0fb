package dev.partwise.accounts;

import static dev.partwise.accounts.Belongings.SECRET;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.RouteTable.Route;
import dev.partwise.accounts.RouteTable.Who;
import dev.partwise.accounts.Visitors.Kind;
import dev.partwise.accounts.Visitors.Visitor;
import dev.partwise.accounts.Visitors.Way;
import dev.partwise.platform.http.Role;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.Tus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Calls each route of the {@link RouteTable} as each of the {@link Visitors}, in each way of naming a space. */
class EveryRouteTest {
    private static final int ALLOWED = 0;

    private final List<String> faults = new ArrayList<>();

    private record Call(Route route, Visitor visitor, Way way) {
        /** The status with which it has to be refused. */
        int refusal() {
            Who who = route.who();
            Kind kind = visitor.kind();
            if (kind == Kind.STRANGER) {
                return 401;
            }
            if (!who.needsMember()) {
                boolean may = who == Who.ADMIN ? kind == Kind.ADMIN : kind != Kind.BOUND || who == Who.ACCOUNT_OR_BOUND;
                return may ? ALLOWED : 403;
            }
            if (visitor.role() == null) {
                return kind != Kind.ADMIN || !isAboutSpace(route) ? 404 : who == Who.VIEWER_OR_ADMIN ? ALLOWED : 403;
            }
            return visitor.isAtLeast(who.lowest()) ? ALLOWED : who == Who.SENDER ? 404 : 403;
        }

        /**
         * A call that is served costs many times what a refusal does. So the lowest role that may use a route calls it in
         * each way, and the others in one. Any account stands for all on the routes of accounts.
         */
        boolean isSampled() {
            Role role = visitor.role();
            boolean bound = visitor.kind() == Kind.BOUND;
            return switch (route.who()) {
                case ACCOUNT, ACCOUNT_OR_BOUND -> way == Way.HEADER && (bound || role == Role.VIEWER);
                case ADMIN -> way == Way.HEADER;
                default ->
                    bound
                            ? way == Way.NEITHER
                            : way == Way.HEADER || role == route.who().lowest();
            };
        }

        @Override
        public String toString() {
            return route + " as " + visitor.name() + " by " + way;
        }
    }

    /** The admin knows of each space, so these routes answer 403 where others answer 404. */
    private static boolean isAboutSpace(Route route) {
        return route.pattern().contains("/spaces/{");
    }

    private static Stream<Route> routes(Who who) {
        return RouteTable.ROUTES.stream().filter(route -> route.who() == who);
    }

    /** A route of the account or the server has no prefix, and the header has to make no difference to it. */
    private static Stream<Call> calls(Visitors visitors) {
        return RouteTable.ROUTES.stream()
                .filter(route -> route.who() != Who.ANYONE)
                .flatMap(route -> visitors.all.stream()
                        .flatMap(visitor -> (route.who().needsMember() && !isAboutSpace(route)
                                        ? Visitors.ways(visitor, route.hasId()).stream()
                                        : Stream.of(Way.HEADER, Way.NEITHER))
                                .map(way -> new Call(route, visitor, way))));
    }

    private static Reply send(Http http, String prefix, Route route, Belongings things) {
        String body = things.fill(route.body());
        return new Tus(
                        body.isEmpty()
                                ? http
                                : http.with(
                                        "Content-Type",
                                        body.matches("\\w+=.*")
                                                ? "application/x-www-form-urlencoded"
                                                : "application/json"))
                .http()
                .send(route.method(), prefix + things.fill(route.url()), body.isEmpty() ? null : body.getBytes(UTF_8));
    }

    private static Reply send(Visitors visitors, Call call, Belongings things) {
        return send(visitors.client(call.visitor(), call.way()), visitors.prefix(call.way()), call.route(), things);
    }

    private void check(boolean holds, Object call, String fault) {
        if (!holds) {
            faults.add(call + " " + fault);
        }
    }

    private void checkRefused(Object call, Reply reply, int status) {
        check(reply.status() == status, call, "got " + reply.status() + ", not " + status);
    }

    @AfterEach
    void noCallWentWrong() {
        assertThat(faults).isEmpty();
    }

    @Test
    void theTableHasEachRouteThatIsMapped() {
        List<String> listed = RouteTable.ROUTES.stream().map(Route::toString).toList();
        List<String> mapped = Guarded.server().routes();
        mapped.forEach(route -> check(
                Collections.frequency(listed, route) == 1,
                route,
                "needs one line in RouteTable that says who may use it"));
        listed.forEach(route -> check(mapped.contains(route), route, "is in RouteTable, but is not mapped"));
    }

    @Test
    void whoeverMayNotUseARouteIsRefusedAndChangesNothing() {
        Visitors visitors = new Visitors();
        Team team = visitors.team;
        Belongings things = new Belongings(team, team.manager());
        List<Call> calls =
                calls(visitors).filter(call -> call.refusal() != ALLOWED).toList();
        calls.forEach(call -> things.fill(call.route().url() + call.route().body()));
        List<String> before = state(team);
        for (Call call : calls) {
            Reply reply = send(visitors, call, things);
            checkRefused(call, reply, call.refusal());
            check(call.visitor().role() != null || !reply.text().contains(SECRET), call, "was told a name");
        }
        assertThat(state(team)).isEqualTo(before);
    }

    /** All that the space and its manager have, and the newest accounts. */
    private static List<String> state(Team team) {
        Stream<Reply> space = Stream.of(
                        "uploads", "files", "folders/", "trash", "unfinished", "shares", "requests", "keys", "activity")
                .map(list -> team.manager().get("/api/" + list));
        Stream<Reply> accounts = Stream.of(
                team.manager().get("/api/spaces"),
                team.manager().get(team.url() + "/members"),
                team.manager().get("/api/account"),
                team.maker().home().get("/api/activity"),
                Guarded.admin().get("/api/users?limit=3"));
        return Stream.concat(
                        Stream.concat(space, accounts)
                                .map(reply -> reply.expect(200).text()),
                        team.manager().get("/api/tokens").each("tokens", "id").stream())
                .toList();
    }

    @Test
    void whoeverMayUseARouteIsServedAndShownNoMoreThanIsTheirs() {
        Visitors visitors = new Visitors();
        Team team = visitors.team;
        Belongings shared = new Belongings(team, team.manager());
        String[] linkTokens = Stream.of(
                        "/api/shares/{id}", "/api/requests/{id}", "/api/requests/{id}/recipients/{recipient}")
                .map(link -> team.manager().get(shared.fill(link)).at("/url").replaceAll(".*/", ""))
                .toArray(String[]::new);
        // Reads come first, while the lists are short enough to show those links.
        for (boolean reads : List.of(true, false)) {
            calls(visitors)
                    .filter(call -> call.refusal() == ALLOWED
                            && call.isSampled()
                            && call.route().reads() == reads)
                    .forEach(call -> {
                        Route route = call.route();
                        Visitor visitor = call.visitor();
                        boolean inSpace = route.who().needsMember();
                        Reply reply = send(
                                visitors,
                                call,
                                reads && inSpace && route.who() != Who.SENDER
                                        ? shared
                                        : new Belongings(
                                                team, visitors.client(visitor, inSpace ? Way.HEADER : Way.NEITHER)));
                        int status = reply.status();
                        String text = reply.text();
                        check(
                                route.status() == 0
                                        ? status < 500
                                                && !List.of(401, 403, 404, 405).contains(status)
                                        : status == route.status(),
                                call,
                                "got " + status);
                        check(
                                visitor.isAtLeast(Role.EDITOR)
                                        || Stream.of(linkTokens).noneMatch(text::contains),
                                call,
                                "was told a link's URL");
                        check(
                                visitor.kind() != Kind.BOUND
                                        || !text.contains(Visitors.ELSEWHERE)
                                        || (visitor.role() == null && route.who() == Who.ACCOUNT_OR_BOUND),
                                call,
                                "was told of another space");
                        check(
                                route.who() != Who.VIEWER_OR_ADMIN || visitor.role() != null || !text.contains(SECRET),
                                call,
                                "was told a name");
                    });
        }
    }

    @Test
    void aStrangerReachesThePublicRoutesAndNoPathLeadsOnFromThem() {
        Http stranger = Guarded.server().http();
        routes(Who.ANYONE).forEach(route -> {
            int status = stranger.send(route.method(), route.pattern().replaceAll("\\{\\w+}|\\*\\*", "x"), null)
                    .status();
            check(route.toString().equals("POST /login") || (status != 401 && status < 500), route, "got " + status);
        });
        for (String path : List.of(
                "/actuator/prometheus",
                "/nothing",
                "/assets/../api/files",
                "/s/../api/files",
                "/s/%2e%2e/api/files",
                "/spaces/x/s/../api/files",
                "/spaces/x/../../api/files",
                "/login;/../api/files")) {
            assertThat(stranger.get(path).status()).as(path).isIn(400, 401, 404);
        }
    }

    @Test
    void anotherAccountFindsNothingOfAPersonalSpace() {
        Team team = Team.fresh();
        Http owner = team.maker().home();
        Http other = team.add("manager").home();
        Belongings things = new Belongings(team, owner);
        List<Route> routes = RouteTable.ROUTES.stream()
                .filter(route -> route.who() != Who.ANYONE && route.who() != Who.ADMIN && !isAboutSpace(route))
                .filter(route ->
                        !route.method().equals("PUT") && !route.pattern().contains("members"))
                .toList();
        routes.forEach(route -> things.fill(route.url() + route.body()));
        for (Route route : routes) {
            Reply reply = send(other, "", route, things);
            if (route.url().matches(".*[{*<].*") || route.body().contains("<")) {
                checkRefused(route, reply, 404);
            } else {
                check(reply.status() < 500 && !reply.text().contains(SECRET), route, "got " + reply.text());
            }
            if (route.who().needsMember()) {
                String prefix = "/spaces/" + owner.get("/api/account").at("/id");
                checkRefused(route + " by prefix", send(other, prefix, route, things), 404);
            }
        }
        other.get("/actuator/prometheus").expect(403);
        assertThat(other.get("/api/files?q=members").text()).doesNotContain(SECRET);
        other.post("/api/uploads", new Form().field("_tus", things.fill("<tus>")))
                .expect(404);
        other.postJson("/api/shares", Map.of("file_ids", List.of(things.fill("<files>"))))
                .expect(404);
        String folder = things.fill("/api/folders/**");
        other.postJson("/api/shares", Map.of("folder", folder.replaceAll(".*/", "")))
                .expect(404);
        assertThat(other.get("/api/folders/").text()).doesNotContain(SECRET);
        other.get(folder + "?format=zip").expect(404);
        other.send("PUT", folder, null).expect(201);
        Guarded.admin().get(things.fill("/api/files/{id}")).expect(404);
        assertThat(owner.get(things.fill("/files/**")).text()).isEqualTo(SECRET);
    }
}
