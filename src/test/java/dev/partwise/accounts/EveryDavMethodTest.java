package dev.partwise.accounts;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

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
        Reply reply = method.equals("PROPPATCH")
                ? dav.set(path, "<z:note/>")
                : dav.send(method, path, method.equals("LOCK") ? Dav.LOCK_INFO : "");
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
