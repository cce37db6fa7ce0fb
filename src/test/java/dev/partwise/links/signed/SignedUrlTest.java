package dev.partwise.links.signed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.SigningKeys;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@Tag("storage")
class SignedUrlTest {
    private final Http stranger = Guarded.server().http();
    private final Http owner = Guarded.newUser("");
    private final Jwt key = Jwt.newKey(owner);
    private final String file = owner.store("notes/ü.txt", "hello, wörld");

    @Test
    void anAddressServesItsFileWithNoLoginUnderAnyName() {
        String address = key.address(file, "iat", Jwt.inSeconds(0), "sub", "42");
        for (String name : List.of("", "/", "/other.html", "/a/b.exe")) {
            Reply reply = stranger.get(address + name).expect(200);
            assertThat(reply.text()).isEqualTo("hello, wörld");
            assertThat(reply.header("Content-Disposition"))
                    .startsWith("attachment")
                    .endsWith("%C3%BC.txt");
        }
        assertThat(stranger.get(address, "Range", "bytes=1-4").expect(206).text())
                .isEqualTo("ello");
        Reply head = stranger.send("HEAD", address, null, "Origin", "https://any.example")
                .expect(200);
        assertThat(head.header("Content-Length")).isEqualTo("13");
        assertThat(head.header("Access-Control-Allow-Origin")).isEqualTo("*");
        assertThat(head.header("Cross-Origin-Resource-Policy")).isEqualTo("cross-origin");
        stranger.get(address, "If-None-Match", head.header("ETag")).expect(304);
    }

    @Test
    void noCacheKeepsAReplyPastItsExpiry() {
        String address = key.address(file, "exp", Jwt.inSeconds(60));
        Reply fresh = stranger.get(address);
        for (Reply reply : List.of(fresh, stranger.get(address, "If-None-Match", fresh.header("ETag")))) {
            assertThat(Integer.parseInt(reply.header("Cache-Control").replace("private, max-age=", "")))
                    .isBetween(30, 59);
        }
        assertThat(stranger.get(address, "Range", "bytes=99-").expect(416).header("Cache-Control"))
                .isEqualTo("no-store");
    }

    @Test
    void everyBadAddressGetsTheSameNotFound() {
        Map<String, Object> claims = Map.of("file", file.replace("/api/files/", ""), "exp", Jwt.inSeconds(600));
        Jwt revoked = Jwt.newKey(owner);
        stranger.get(revoked.address(file)).expect(200);
        owner.delete("/api/keys/" + revoked.keyId()).expect(204);
        String good = key.address(file);
        String deleted = owner.store("gone", "x");
        owner.delete(deleted).expect(204);
        Set<String> replies = new HashSet<>();
        for (String address : List.of(
                key.address(file, "exp", Jwt.inSeconds(-1)),
                key.address(file, "exp", null),
                key.address(file, "exp", "soon"),
                key.address(file, "nbf", Jwt.inSeconds(60)),
                key.address(file, "file", null),
                key.address(file, "file", 7),
                key.address("\0"),
                key.address(deleted),
                key.signed(Map.of("alg", "none", "kid", key.keyId()), claims, null),
                key.signed(Map.of("alg", "HS384", "kid", key.keyId()), claims, "HmacSHA384"),
                key.signed(Map.of("alg", "HS256"), claims, "HmacSHA256"),
                key.signed(Map.of("alg", "HS256", "kid", "\0"), claims, "HmacSHA256"),
                key.signed(Map.of("alg", "HS256", "kid", key.keyId()), List.of(), "HmacSHA256"),
                key.signed("null", claims, "HmacSHA256"),
                new Jwt(key.keyId(), "x".repeat(52)).address(file),
                revoked.address(file),
                Jwt.newKey(Guarded.newUser("")).address(file),
                good.substring(0, good.length() - 1) + (char) (good.charAt(good.length() - 1) + 1),
                "/d/nothing",
                "/d/bnVsbA.bnVsbA.bnVsbA")) {
            replies.add(stranger.get(address, "Accept", "application/json").problem(404, "not_found"));
        }
        assertThat(replies).hasSize(1);
    }

    @Test
    void onlyWhatCannotRunAScriptIsShownInline() throws IOException {
        Map<String, String> kinds = Map.of(
                owner.store("a.png", Pictures.halves("png", 4, 4)),
                "inline",
                owner.store("a.pdf", "%PDF-1.4\n"),
                "inline",
                file,
                "inline",
                owner.store("a.html", "<!DOCTYPE html><html><script>alert(1)</script>"),
                "attachment",
                owner.store("a.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>"),
                "attachment",
                owner.store("a.xml", "<?xml version='1.0'?><a/>"),
                "attachment");
        kinds.forEach((stored, disposition) -> {
            Reply reply = stranger.get(key.address(stored, "inline", true)).expect(200);
            assertThat(reply.header("Content-Disposition")).startsWith(disposition);
            assertThat(reply.header("Content-Security-Policy")).startsWith("sandbox;");
            assertThat(reply.header("X-Content-Type-Options")).isEqualTo("nosniff");
        });
    }

    @Test
    void aSecretIsShownOnceAndAKeyGoesWithItsAccount() {
        assertThat(owner.get("/api/keys").each("keys", "id")).containsExactly(key.keyId());
        for (String page : List.of("/api/keys", "/api/keys/" + key.keyId(), "/account")) {
            assertThat(owner.get(page).expect(200).text()).contains(key.keyId()).doesNotContain(key.secret());
        }
        Guarded.admin()
                .delete("/api/users/" + owner.get("/api/account").at("/id"))
                .expect(204);
        assertThat(Guarded.server().bean(SigningKeys.class).secretOf(key.keyId()))
                .isEmpty();
    }

    @Test
    void theServiceSignsWithOneKeyThatIsRevokedLikeAnyOther() {
        String first = owner.postJson(file + "/url", Map.of("expires_in", "1m", "inline", true))
                .expect(200)
                .at("/url");
        owner.send("POST", file + "/url", null).expect(200);
        assertThat(stranger.get(first).expect(200).header("Content-Disposition"))
                .startsWith("inline");
        List<String> keys = owner.get("/api/keys").each("keys", "id");
        assertThat(keys).hasSize(2);
        owner.delete("/api/keys/" + keys.get(0)).expect(204);
        stranger.get(owner.postJson(file + "/url", Map.of()).at("/url")).expect(200);
        stranger.get(first).expect(404);
    }

    @Test
    void aWrongMemberOrClaimIsNamed() {
        Map.of("expires_in", "never", "width", 0, "height", "tall", "fit", "fill", "inline", "yes", "size", 1)
                .forEach((name, value) -> assertThat(owner.postJson(file + "/url", Map.of(name, value))
                                .problem(400, "invalid_request"))
                        .contains(name));
        assertThat(owner.postJson(file + "/url", Map.of("width", 9)).problem(422, "unreadable"))
                .contains("text/plain");
        assertThat(stranger.get(key.address(file, "width", -1)).problem(400, "invalid_request"))
                .contains("width");
    }

    @Test
    void onlyTheFullScopeMakesKeysAndAddresses() {
        for (String scope : List.of("read", "upload", "share")) {
            Http limited = stranger.with(
                    "Authorization",
                    "Bearer "
                            + owner.postJson("/api/tokens", Map.of("scope", scope))
                                    .at("/token"));
            limited.postJson("/api/keys", Map.of()).expect(403);
            limited.postJson(file + "/url", Map.of()).expect(403);
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void addressesStayOutOfTheLogAndTheRateLimitInLocalModeToo(CapturedOutput log) {
        try (TestServer local = TestServer.start(
                "partwise.limits.requests-per-minute=2",
                "logging.level.partwise.access=info",
                "logging.level.dev.partwise=debug")) {
            String address = Jwt.newKey(local.http()).address(local.http().store("a", "a"));
            for (int i = 0; i < 5; i++) {
                local.http().get(address + "/a").expect(200);
            }
            local.http().get(address + "x").expect(404);
            assertThat(log.getAll())
                    .contains("GET /d/[hidden] 200", "its signature is wrong")
                    .doesNotContain(address.substring(address.lastIndexOf('.')));
        }
    }
}
