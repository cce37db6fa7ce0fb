package dev.partwise.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class AccountTest {
    private final Http stranger = Guarded.server().http();
    private final Http admin = Guarded.admin();
    private final Form form = new Form().file("a.txt", "a");

    private Http withToken(Http user, String scope) {
        return stranger.with(
                "Authorization",
                "Bearer "
                        + user.postJson("/api/tokens", Map.of("name", "t", "scope", scope))
                                .expect(201)
                                .at("/token"));
    }

    private static Reply patch(Http http, String target, Map<String, ?> change) {
        return http.send("PATCH", target, Json.write(change).getBytes(UTF_8));
    }

    @Test
    void aScopeBoundsAToken() {
        Http user = Guarded.newUser("");
        Http uploader = withToken(user, "upload");
        Http reader = withToken(user, "read");

        String file = uploader.store("a;b%25.txt", "a");
        new Tus(uploader).create(5);

        assertThat(uploader.get(file).problem(403, "forbidden")).contains("scope upload");
        assertThat(reader.get("/files/a;b%2525.txt").expect(200).text()).isEqualTo("a");
        for (Http bounded : List.of(uploader, reader)) {
            bounded.delete(file).expect(403);
            bounded.postJson("/api/tokens", Map.of()).expect(403);
            bounded.get("/api/shares").expect(403);
        }
        reader.post("/api/uploads", form).expect(403);
        withToken(user, "").delete(file).expect(204);
    }

    @Test
    void aTokenIsShownOnceStoredHashedAndEndsWhenRevoked() {
        Http user = Guarded.newUser("");
        Reply made = user.post("/api/tokens", "application/x-www-form-urlencoded", "{\"name\": \"ci\"}")
                .expect(201);
        Http bearer = stranger.with("Authorization", "Bearer " + made.at("/token"));

        assertThat(bearer.get("/api/tokens").expect(200).text())
                .contains("\"ci\"")
                .doesNotContain(made.at("/token"));
        assertThat(Guarded.server()
                        .bean(Database.class)
                        .sql("select * from tokens t join accounts a on a.id = t.account")
                        .query()
                        .listOfRows()
                        .toString())
                .contains("$2a$")
                .doesNotContain(made.at("/token"), Guarded.PASSWORD);
        patch(user, made.header("Location"), Map.of("scope", "read")).expect(200);
        bearer.post("/api/uploads", form).expect(403);
        user.delete(made.header("Location")).expect(204);
        bearer.get("/api/files").problem(401, "unauthorized");
    }

    @Test
    void aRemovedAccountEndsAtOnceAndItsNameInheritsNothing() throws IOException {
        String name = Guarded.newName(stranger, "");
        Http user = Guarded.as(stranger, name);
        Http bearer = withToken(user, "all");
        String link = user.postJson("/api/requests", Map.of()).at("/url");
        user.upload(form);

        try (Wire inFlight = user.open("PUT", "/files/late", "Content-Length", "2", "Expect", "100-continue")) {
            assertThat(inFlight.reply()).contains("100");
            admin.delete("/api/users/" + name).expect(204);
            assertThat(inFlight.send(new byte[2]).reply()).startsWith("HTTP/1.1 401");
        }

        user.get("/api/files").expect(401);
        bearer.get("/api/files").expect(401);
        stranger.post(link, form).problem(410, "gone");
        admin.postJson("/api/users", Map.of("name", name, "password", Guarded.PASSWORD))
                .expect(201);
        assertThat(user.get("/api/files").each("files", "id")).isEmpty();
    }

    @Test
    void aChangedPasswordEndsTheOldOneAndItsLogins() {
        String name = Guarded.newName(stranger, "");
        Reply login = stranger.post(
                        "/login",
                        new Form()
                                .field("username", name)
                                .field("password", Guarded.PASSWORD)
                                .field("next", "//other.example"))
                .expect(303);
        Http browser = stranger.with("Cookie", login.header("Set-Cookie").split(";", 2)[0]);
        assertThat(login.header("Set-Cookie")).contains("HttpOnly", "SameSite=Lax");
        assertThat(login.header("Location")).isEqualTo(stranger.base() + "/");

        patch(browser, "/api/account", Map.of("current_password", "guess", "password", "x-long-enough"))
                .expect(403);
        patch(browser, "/api/account", Map.of("current_password", Guarded.PASSWORD, "password", "x".repeat(100)))
                .expect(200);

        browser.get("/api/files").expect(401);
        Guarded.as(stranger, name).get("/api/files").expect(401);
        stranger.basic(name, "x".repeat(99)).get("/api/files").expect(401);
        stranger.basic(name.toUpperCase(Locale.ROOT), "x".repeat(100))
                .get("/api/files")
                .expect(200);
    }

    @Test
    void aPasswordThatTheSettingGivesCannotBeChangedOnAnyRoute() {
        String other = "another long password";
        for (Reply reply : List.of(
                admin.patchJson("/api/account", Map.of("current_password", Guarded.PASSWORD, "password", other)),
                admin.patchJson("/api/users/ADMIN", Map.of("password", other, "quota", 5)),
                admin.post(
                        "/account/password",
                        new Form().field("current_password", Guarded.PASSWORD).field("password", other)),
                admin.post("/account/users/admin", new Form().field("password", other)))) {
            assertThat(reply.expect(403).text()).contains("partwise.admin.password", "would undo");
        }
        assertThatThrownBy(Guarded.server().bean(Accounts.class)::resetAdmin)
                .hasMessageContaining("partwise.admin.password");

        assertThat(admin.get("/api/account").expect(200).json().get("quota").isNull())
                .isTrue();
        assertThat(admin.get("/account").text())
                .contains("partwise.admin.password")
                .doesNotContain("current_password");
        admin.post("/account/users/admin", new Form().field("password", "").field("quota", ""))
                .expect(303);
    }

    @Test
    void guessesAreLimitedEvenInParallelAndOthersGoOn() {
        String name = Guarded.newName(stranger, "");
        Http bearer = withToken(Guarded.as(stranger, name), "all");
        List<Integer> statuses = new CopyOnWriteArrayList<>();

        Parallel.run(
                16,
                i -> statuses.add(stranger.basic(name, "guess" + i)
                        .get("/api/files", "X-Forwarded-For", "192.0.2." + i)
                        .status()));

        assertThat(statuses).filteredOn(status -> status == 401).hasSize(10);
        assertThat(Guarded.as(stranger, name).get("/api/files").expect(429).header("Retry-After"))
                .matches("\\d+");
        bearer.get("/api/files").expect(200);
        admin.get("/api/files").expect(200);
    }

    @Test
    void wrongAccountDetailsAreNamed() {
        assertThat(admin.postJson("/api/users", Map.of("name", "ADMIN", "password", "x-long-enough"))
                        .problem(409, "invalid_request"))
                .contains("taken");
        assertThat(admin.postJson("/api/users", Map.of("name", "a:b", "password", "x-long-enough"))
                        .problem(400, "invalid_request"))
                .contains("a:b");
        assertThat(admin.postJson("/api/users", Map.of("name", "a", "password", "x-long-enough", "quota", -1))
                        .problem(400, "invalid_request"))
                .contains("quota");
        assertThat(admin.postJson("/api/users", Map.of("name", "a", "password", "x-long-enough", "qota", 1))
                        .problem(400, "invalid_request"))
                .contains("qota");
        admin.delete("/api/users/admin").expect(400);
    }

    @Test
    void aQuotaHoldsInARaceAndDeletingFreesIt() {
        Http user = Guarded.newUser(3000);
        byte[] same = Bytes.fresh(1000);

        Parallel.run(
                12,
                i -> assertThat(user.post("/api/uploads", new Form().file("a", same))
                                .status())
                        .isIn(201, 413));

        assertThat(user.get("/api/files").each("files", "id")).hasSize(3);
        user.post("/api/uploads", form).problem(413, "quota_exceeded");
        user.delete("/api/files/" + user.get("/api/files").at("/files/0/id"));
        user.delete("/api/uploads/" + user.get("/api/files").at("/files/0/upload_id"));
        assertThat(user.get("/api/account").at("/used")).isEqualTo("1000");
    }

    @Test
    void aQuotaCountsUnfinishedTusUploadsOnceAndRefusesBeforeTheBody() throws IOException {
        Http user = Guarded.newUser("1KB");
        Tus tus = new Tus(user);
        byte[] content = Bytes.fresh(1000);
        String upload = tus.create(1000);
        String deferred = tus.create(-1);

        tus.tryCreate(25).problem(413, "quota_exceeded");
        tus.patch(deferred, content, 0, 25).problem(413, "quota_exceeded");
        tus.patch(deferred, content, 0, 20).expect(204);
        try (Wire wire = user.open("PUT", "/files/a", "Content-Length", "5", "Expect", "100-continue")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 413").contains("quota_exceeded");
        }
        tus.patch(upload, content, 0, 1000).expect(204);
        tus.http().delete(deferred).expect(204);

        assertThat(user.get("/api/account").at("/used")).isEqualTo("1000");
    }

    @Test
    void addressesAreRightBehindAProxyAndUnderAPrefix() {
        Http proxied = admin.with("X-Forwarded-Proto", "https")
                .with("X-Forwarded-Host", "example.org")
                .with("X-Forwarded-Prefix", "/up");

        assertThat(new Tus(proxied).tryCreate(1).header("Location")).startsWith("https://example.org/up/api/tus/");
        assertThat(proxied.upload(form).at("/url")).startsWith("https://example.org/up/uploads/");
        assertThat(proxied.get("/").text()).contains("data-tus=\"/up/api/tus/\"", "href=\"/up/assets/site.css\"");
    }
}
