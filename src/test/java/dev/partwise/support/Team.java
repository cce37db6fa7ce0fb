package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;

/** A shared space with its maker, who manages it. */
public record Team(TestServer server, Member maker, String id) {
    /**
     * An account.
     *
     * @param home acts in its personal space
     * @param http acts in the team's
     */
    public record Member(String name, Http home, Http http) {
        public Drive drive() {
            return new Drive(http);
        }
    }

    public static Team fresh() {
        return on(Guarded.server(), "");
    }

    /** The quota is the maker's, and may be empty. */
    public static Team on(TestServer server, Object quota) {
        String name = Guarded.newName(server, quota);
        return of(server, name);
    }

    /** A further space of an account. */
    public static Team of(TestServer server, String name) {
        Http home = Guarded.as(server.http(), name);
        String id = home.postJson("/api/spaces", Map.of("name", "Office"))
                .expect(201)
                .at("/id");
        return new Team(server, new Member(name, home, home.with("Partwise-Space", id)), id);
    }

    public String url() {
        return "/api/spaces/" + id;
    }

    public Http manager() {
        return maker.http();
    }

    /** A new account that is not a member. */
    public Member outsider() {
        String name = Guarded.newName(server, "");
        Http home = Guarded.as(server.http(), name);
        return new Member(name, home, home.with("Partwise-Space", id));
    }

    public Member add(String role) {
        Member member = outsider();
        setRole(maker.home(), member.name(), role).expect(200);
        return member;
    }

    public Reply setRole(Http by, String name, String role) {
        return by.send(
                "PUT",
                url() + "/members/" + name,
                Json.write(Map.of("role", role)).getBytes(UTF_8));
    }

    public Reply remove(Http by, String name) {
        return by.delete(url() + "/members/" + name);
    }

    /** A client with a new token of the member's that is bound to this space. */
    public Http boundToken(Member member, String scope) {
        return server.http()
                .with(
                        "Authorization",
                        "Bearer "
                                + member.home()
                                        .postJson("/api/tokens", Map.of("name", "app", "scope", scope, "space", id))
                                        .expect(201)
                                        .at("/token"));
    }
}
