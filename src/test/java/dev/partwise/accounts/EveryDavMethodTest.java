package dev.partwise.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Ids;
import dev.partwise.platform.http.Role;
import dev.partwise.support.Dav;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Walks the methods that WebDAV says it has, so that a new one is tested without being listed. */
class EveryDavMethodTest {
    private static final String SECRET = "only-the-owner-knows";
    private static final List<String> READING = List.of("OPTIONS", "GET", "HEAD", "PROPFIND");

    private final Http stranger = Guarded.server().http();
    private final Dav owner = Dav.ofNewUser();
    private List<String> methods;
    private String token;

    @BeforeEach
    void giveTheOwnerALockedFileWithAProperty() {
        methods = List.of(owner.send("OPTIONS", "", "").header("Allow").split(", "));
        assertThat(methods).hasSize(12);
        owner.put("file", SECRET).expect(201);
        owner.set("file", "<z:note>" + SECRET + "</z:note>").expect(207);
        token = owner.lock("file");
    }

    @AfterEach
    void allIsAsItWas() {
        assertThat(owner.read("file")).isEqualTo(SECRET);
        assertThat(owner.property("file", "z:note")).isEqualTo(SECRET);
        assertThat(owner.property("file", "D:lockdiscovery")).contains(token.replaceAll("[<>]", ""));
    }

    /** With all that it takes to succeed as the owner. */
    private Reply call(Http http, String method, String path) {
        Dav dav = new Dav(http.with("Lock-Token", token).with("Depth", "0").with("Destination", "/dav/elsewhere"));
        Reply reply = dav.send(method, path, bodyOf(method));
        assertThat(reply.status()).as(method).isLessThan(500);
        return reply;
    }

    @Test
    void aStrangerIsOfferedBasicEverywhere() {
        for (Http http : List.of(
                stranger, stranger.with("Accept", "text/html"), stranger.basic("admin", "pw_" + "a".repeat(32)))) {
            for (String method : methods) {
                assertThat(call(http, method, "file").expect(401).header("WWW-Authenticate"))
                        .as(method)
                        .startsWith("Basic");
            }
        }
    }

    @Test
    void anotherAccountFindsNothingOfTheOwners() {
        Dav other = Dav.ofNewUser();
        for (String method : methods) {
            int expected = switch (method) {
                case "OPTIONS" -> 200;
                case "PUT", "MKCOL", "LOCK" -> 201;
                case "UNLOCK" -> 409;
                default -> 404;
            };
            Reply reply = call(other.http(), method, "file");
            assertThat(reply.status()).as(method).isEqualTo(expected);
            assertThat(reply.text()).doesNotContain(SECRET);
            if (expected == 201) {
                other.send("DELETE", "file", "", "Lock-Token", requireNonNullElse(reply.header("Lock-Token"), token))
                        .expect(204);
            }
        }
        other.send("LOCK", "file", "", "If", "(" + token + ")").expect(412);
        assertThat(other.list("")).containsExactly("/dav/");
    }

    @Test
    void inASharedSpaceEachMethodNeedsItsRole() {
        Visitors visitors = new Visitors();
        Dav manager = new Dav(visitors.team.manager());
        manager.put("file", SECRET).expect(201);
        manager.set("file", "<z:note>" + SECRET + "</z:note>").expect(207);
        String lock = manager.lock("file");
        for (Visitors.Visitor visitor : visitors.all) {
            for (Visitors.Way way : Visitors.ways(visitor, false)) {
                for (String method : methods) {
                    boolean reads = READING.contains(method);
                    boolean may = visitor.isAtLeast(reads ? Role.VIEWER : Role.EDITOR);
                    String path = may && !reads ? Ids.next() : "file";
                    if (may && !reads && !method.equals("MKCOL")) {
                        manager.put(path, "to be changed").expect(201);
                    }
                    String top = visitors.prefix(way) + "/dav/";
                    Reply reply = visitors.client(visitor, way)
                            .send(
                                    method,
                                    top + path,
                                    bodyOf(method).getBytes(UTF_8),
                                    "Lock-Token",
                                    may && method.equals("UNLOCK") ? manager.lock(path) : lock,
                                    "Depth",
                                    "0",
                                    "Destination",
                                    top + path + "-2");
                    String call = method + " as " + visitor.name() + " by " + way;
                    if (may) {
                        assertThat(reply.status()).as(call).isBetween(200, 207);
                    } else {
                        assertThat(reply.status())
                                .as(call)
                                .isEqualTo(
                                        visitor.kind() == Visitors.Kind.STRANGER
                                                ? 401
                                                : visitor.role() == null ? 404 : 403);
                        assertThat(reply.text()).as(call).doesNotContain(SECRET);
                    }
                }
            }
        }
        assertThat(manager.read("file")).isEqualTo(SECRET);
        assertThat(manager.property("file", "z:note")).isEqualTo(SECRET);
        assertThat(manager.property("file", "D:lockdiscovery")).contains(lock.replaceAll("[<>]", ""));
        manager.send("GET", "file-2", "").expect(404);
    }

    private static String bodyOf(String method) {
        return switch (method) {
            case "LOCK" -> Dav.LOCK_INFO;
            case "PROPPATCH" ->
                "<propertyupdate xmlns='DAV:'><set><prop><note xmlns='urn:z'/></prop></set></propertyupdate>";
            default -> "";
        };
    }

    @Test
    void aReadTokenChangesNothing() {
        Http reader = owner.withScope("read").http();
        for (String method : methods) {
            assertThat(call(reader, method, "file").status())
                    .as(method)
                    .isIn(READING.contains(method) ? List.of(200, 207) : List.of(403));
        }
    }

    @Test
    void anUploadTokenOnlyAdds() {
        Dav uploader = owner.withScope("upload");
        for (String method : methods) {
            assertThat(call(uploader.http(), method, "file").status())
                    .as(method)
                    .isEqualTo(Map.of("OPTIONS", 200, "MKCOL", 405).getOrDefault(method, 403));
        }
        uploader.folder("new");
        uploader.put("new/file", "a").expect(201);
        // A token is a password to WebDAV alone.
        uploader.http().send("PUT", "/files/a", new byte[1]).expect(401);
    }

    @Test
    void anotherSitesPageChangesNothing() {
        Http page = owner.http().with("Origin", "https://elsewhere.example");
        for (String method : methods) {
            if (!method.matches("OPTIONS|GET|HEAD")) {
                call(page, method, "file").problem(403, "forbidden");
            }
        }
        page.send("OPTIONS", "/dav/file", null, "Access-Control-Request-Method", "MOVE")
                .expect(403);
        assertThat(owner.send("POST", "file", "").expect(405).header("Allow")).contains("PROPFIND");
    }
}
