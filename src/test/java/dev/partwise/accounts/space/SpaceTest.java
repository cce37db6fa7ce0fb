package dev.partwise.accounts.space;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class SpaceTest {
    private final Team team = Team.fresh();
    private final Http manager = team.manager();
    private final Http home = team.maker().home();

    @Test
    void aSpaceIsListedRenamedAndDeletedOnlyWhenEmpty() {
        String file = manager.store("a.txt", "abc");
        Team.Member editor = team.add("editor");

        assertThat(home.get("/api/spaces").each("spaces", "used")).containsExactly("3");
        assertThat(home.get(team.url() + "/members").each("members", "role")).containsExactly("editor", "manager");
        editor.home().patchJson(team.url(), Map.of("name", "Mine")).problem(403, "forbidden");
        editor.home().delete(team.url()).problem(403, "forbidden");
        assertThat(home.patchJson(team.url(), Map.of("name", "Tax")).at("/name"))
                .isEqualTo("Tax");
        assertThat(home.delete(team.url()).expect(409).text()).contains("still has files");
        manager.delete(file).expect(204);
        assertThat(home.delete(team.url()).expect(409).text()).contains("trash");
        String link = manager.postJson("/api/requests", Map.of()).at("/url");
        manager.delete("/api/trash").expect(204);
        home.delete(team.url()).expect(204);

        manager.get("/api/files").expect(404);
        team.server().http().get(link).expect(410);
    }

    @Test
    void theHeaderThePrefixATokenAndAnIdAllNameTheSpace() {
        String file = manager.store("a.txt", "shared");
        home.store("a.txt", "own");
        Team.Member viewer = team.add("viewer");

        assertThat(viewer.http().get("/files/a.txt").text()).isEqualTo("shared");
        assertThat(viewer.home().get("/spaces/" + team.id() + "/files/a.txt").text())
                .isEqualTo("shared");
        assertThat(viewer.http().get("/%66iles;x/a.txt").text()).isEqualTo("shared");
        assertThat(team.boundToken(viewer, "all").get("/files/a.txt").text()).isEqualTo("shared");
        assertThat(viewer.home().get(file + "/content").text()).isEqualTo("shared");
        assertThat(home.get("/files/a.txt", "Partwise-Space", "personal").text())
                .isEqualTo("own");
        team.outsider().home().get(file + "/content").expect(404);
        home.get("/spaces/" + team.id() + "/files/a.txt", "Partwise-Space", "personal")
                .problem(400, "invalid_request");
        home.get("/files/a.txt", "Partwise-Space", "").problem(400, "invalid_request");
        Guarded.admin().get("/spaces/" + team.id() + "/api/users").expect(404);
    }

    @Test
    void webDavMountsASpaceByItsUrl() {
        String top = "/spaces/" + team.id() + "/dav/";
        home.send("PUT", top + "a.txt", new byte[1]).expect(201);
        home.send("MOVE", top + "a.txt", null, "Destination", top + "b.txt").expect(201);
        home.send("MOVE", top + "b.txt", null, "Destination", "/dav/c.txt").expect(502);

        assertThat(Dav.texts(home.send("PROPFIND", top, null, "Depth", "1"), "href"))
                .containsExactly(top, top + "b.txt");
        assertThat(new Drive(home).names("")).isEmpty();
    }

    @Test
    void aBoundTokenFollowsItsHoldersRoleAndLeadsNowhereElse() {
        Team.Member editor = team.add("editor");
        String own = editor.home().store("own.txt", "own");
        Http token = team.boundToken(editor, "all");
        String file = token.store("a.txt", "a");

        token.get(own).expect(404);
        token.get("/api/files", "Partwise-Space", "personal").expect(404);
        token.postJson("/api/tokens", Map.of()).expect(403);
        token.postJson("/api/spaces", Map.of("name", "x")).expect(403);
        Team.of(team.server(), editor.name());
        assertThat(token.get("/api/spaces").each("spaces", "id")).containsExactly(team.id());
        team.setRole(home, editor.name(), "viewer").expect(200);
        token.delete(file).expect(403);
        team.remove(home, editor.name()).expect(204);
        token.get(file).expect(404);
    }

    @Test
    void theLastManagerStaysAndTheAdministratorAppointsOneOnlyWhereNoneIsLeft() {
        Team.Member editor = team.add("editor");
        String file = manager.store("a.txt", "a");
        Http admin = Guarded.admin();

        team.remove(home, team.maker().name()).expect(409);
        team.setRole(home, team.maker().name(), "editor").expect(409);
        team.setRole(admin, "admin", "manager").expect(403);
        assertThat(admin.get(team.url()).json().get("role").isNull()).isTrue();
        admin.get(file).expect(404);
        admin.get("/api/activity", "Partwise-Space", team.id()).expect(404);

        admin.delete("/api/users/" + team.maker().name()).expect(204);
        team.setRole(admin, editor.name(), "manager").expect(200);
        assertThat(editor.http().get("/files/a.txt").text()).isEqualTo("a");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whoeverLeavesLosesTheirSharesAndKeysButNotTheirRequestLinks(boolean accountRemoved) {
        Team.Member editor = team.add("editor");
        String file = editor.http().store("a.txt", "a");
        Map<String, List<String>> shared = Map.of("file_ids", List.of(file.replaceAll(".*/", "")));
        String share = editor.http().postJson("/api/shares", shared).at("/url");
        String signed = editor.http().postJson(file + "/url", Map.of()).at("/url");
        String request = editor.http().postJson("/api/requests", Map.of()).at("/url");
        List<String> others = List.of(
                manager.postJson("/api/shares", shared).at("/url"),
                manager.postJson(file + "/url", Map.of()).at("/url"));
        assertThat(home.get(team.url() + "/members/" + editor.name()).each("grants", "type"))
                .containsExactlyInAnyOrder("share", "key", "request");

        (accountRemoved ? Guarded.admin().delete("/api/users/" + editor.name()) : team.remove(home, editor.name()))
                .expect(204);

        Http stranger = team.server().http();
        stranger.get(share).expect(410);
        stranger.get(signed).expect(404);
        others.forEach(url -> stranger.get(url).expect(200));
        stranger.post(request, new Form().file("b.txt", "b")).expect(201);
        assertThat(manager.get("/api/files").each("files", "filename")).containsExactly("b.txt", "a.txt");
    }

    @Test
    void aRequestThatIsHeldOpenDuringARemovalMakesNoKey() throws IOException {
        Team.Member editor = team.add("editor");
        try (Wire wire = editor.http().open("POST", "/api/keys", "Content-Length", "2", "Expect", "100-continue")) {
            assertThat(wire.reply()).contains("100");
            team.remove(home, editor.name()).expect(204);

            assertThat(wire.send("{}".getBytes(UTF_8)).reply()).startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void aViewerSeesLinksButNotTheirUrls() {
        String url = manager.postJson("/api/requests", Map.of("title", "Tax")).at("/url");

        assertThat(team.add("viewer").http().get("/api/requests").text())
                .contains("Tax")
                .doesNotContain(url.replaceAll(".*/", ""));
    }

    @Test
    void colleaguesDoNotShareIdempotencyKeysOrUnfinishedUploads() {
        Team.Member editor = team.add("editor");
        manager.post("/api/uploads", new Form().file("a", "1"), "Idempotency-Key", "1")
                .expect(201);
        editor.http()
                .post("/api/uploads", new Form().file("b", "2"), "Idempotency-Key", "1")
                .expect(201);
        String upload = new Tus(manager).create(2, "filename", "c");

        new Tus(editor.http()).patch(upload, new byte[2], 0, 2).expect(404);
        new Tus(home).patch(upload, new byte[2], 0, 2).expect(204);
        assertThat(editor.drive().names("")).containsExactly("a", "b", "c");
    }

    @Test
    void anEditorCannotEraseForGood() {
        Http editor = team.add("editor").http();
        Reply upload = manager.upload(new Form().file("a.txt", "a"));
        String file = "/api/files/" + upload.at("/files/0/id");
        String link = manager.postJson("/api/requests", Map.of()).at("/id");

        for (String target : List.of(file, "/files/a.txt", "/dav/a.txt", "/api/uploads/" + upload.at("/id"))) {
            editor.delete(target + "?permanent=true").problem(403, "forbidden");
        }
        editor.patchJson("/api/uploads/" + upload.at("/id"), Map.of("expires_in", "1s"))
                .problem(403, "forbidden");
        editor.patchJson("/api/requests/" + link, Map.of("keep_for", "1s")).problem(403, "forbidden");
        editor.patchJson(file, Map.of("path", "a.txt", "space", "personal")).problem(403, "forbidden");
        String item = editor.delete(file).expect(204).header("Partwise-Trash");
        editor.delete("/api/trash/" + item).problem(403, "forbidden");
        editor.delete("/api/trash").problem(403, "forbidden");
        String pond =
                editor.post("/api/filepond", new Form().file("b.txt", "b")).text();
        editor.send("DELETE", "/api/filepond", pond.getBytes(UTF_8)).expect(204);

        assertThat(new Drive(manager).trash()).containsExactly("upload b.txt", "file a.txt");
    }

    @Test
    void anEditorAddsFieldsToAReceivedUploadButKeepsTheSendersAnswers() {
        Http editor = team.add("editor").http();
        String link = manager.postJson(
                        "/api/requests", Map.of("questions", List.of(Map.of("name", "iban", "label", "IBAN"))))
                .expect(201)
                .at("/url");
        team.server()
                .http()
                .post(link, new Form().field("iban", "DE99").file("a.txt", "a"))
                .expect(201);
        String upload = "/api/uploads/" + manager.get("/api/uploads").at("/uploads/0/id");

        for (Object other : List.of("DE00", List.of())) {
            editor.patchJson(upload, Map.of("fields", Map.of("iban", other))).problem(403, "forbidden");
        }
        assertThat(editor.patchJson(upload, Map.of("fields", Map.of("paid", "yes")))
                        .expect(200)
                        .text())
                .contains("DE99", "paid");
        manager.patchJson(upload, Map.of("fields", Map.of("iban", "DE00"))).expect(200);
    }

    @Test
    void anEmptySpaceIsRefusedInsteadOfMeaningAllOfThem() {
        assertThat(home.postJson("/api/tokens", Map.of("name", "app", "space", ""))
                        .expect(400)
                        .text())
                .contains("space is empty");
        home.patchJson(home.store("a.txt", "a"), Map.of("path", "b.txt", "space", ""))
                .expect(400);
        home.send("POST", "/api/tokens", "{\"name\": \"app\", \"space\": null}".getBytes(UTF_8))
                .expect(201);
    }

    @Test
    void erasingTakesANameOutOfTheTitlesOfShares() {
        Reply upload = manager.upload(new Form().file("gone/gone.txt", "a").file("stays.txt", "b"));
        for (Map<String, ?> subject : List.of(
                Map.of("upload_id", upload.at("/id")),
                Map.of("file_ids", List.of(upload.at("/files/0/id"))),
                Map.of("folder", "gone"))) {
            manager.postJson("/api/shares", subject).expect(201);
        }

        String item = manager.delete("/api/folders/gone").expect(204).header("Partwise-Trash");
        assertThat(manager.get("/api/shares").each("shares", "title"))
                .containsExactly("gone", "gone.txt", "gone.txt and 1 more");
        manager.delete("/api/trash/" + item).expect(204);

        assertThat(manager.get("/api/shares").each("shares", "title"))
                .containsExactly("Deleted folder", "Deleted files", "stays.txt");
    }

    @Test
    void anAdministratorsBoundTokenHasOnlyTheRoleOfAMember() {
        team.setRole(home, "admin", "viewer").expect(200);
        Http token = team.boundToken(new Team.Member("admin", Guarded.admin(), Guarded.admin()), "all");

        token.get(team.url()).expect(200);
        token.patchJson(team.url(), Map.of("quota", 5)).problem(403, "forbidden");
        token.get("/api/users").problem(403, "forbidden");
        team.remove(home, "admin").expect(204);
        token.get(team.url() + "/members").expect(404);
        assertThat(token.get("/api/spaces").each("spaces", "id")).isEmpty();
    }
}
