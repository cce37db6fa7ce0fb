package dev.partwise.ui;

import static dev.partwise.ui.Pages.html;
import static dev.partwise.ui.Pages.post;
import static dev.partwise.ui.Pages.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What the pages of a shared space say and offer to each role. No script is involved. */
class SpacePagesTest {
    private final Team team = Team.fresh();
    private final String in = "/spaces/" + team.id();
    private final Http manager = team.maker().home();

    @Test
    void someoneWithoutASpaceNeverMeetsTheWord() {
        Http loner = team.outsider().home();
        loner.postJson("/api/tokens", Map.of("name", "own", "space", "personal"))
                .expect(201);
        neverMeetsTheWord(loner, "/spaces");
        try (TestServer fresh = TestServer.start(Guarded.SETTING)) {
            String user = Guarded.newName(fresh.http(), "");
            neverMeetsTheWord(
                    Guarded.as(fresh.http(), "admin"),
                    "/spaces",
                    "/account/audit",
                    "/account/users/" + user + "/delete");
        }
        assertThat(text(Guarded.admin(), "/account")).contains("All spaces");
    }

    /** The server is its own, since other tests' files may have the word in their names. */
    @Test
    void localModeHasNoWayToSpaces() {
        try (TestServer server = TestServer.start()) {
            Http local = server.http();
            neverMeetsTheWord(local);
            assertThat(html(local, "/account")).doesNotContain("/spaces");
            assertThat(text(local, "/activity")).contains("You deleted gone.txt");
        }
    }

    private static void neverMeetsTheWord(Http user, String... more) {
        Drive drive = new Drive(user);
        String file = drive.receive("a.bin", "\0").get(0);
        drive.put("gone.txt", "x");
        drive.delete("gone.txt");
        user.postJson("/api/shares", Map.of("file_ids", List.of(file))).expect(201);
        user.postJson("/api/keys", Map.of("name", "app")).expect(201);
        user.send("POST", "/api/tus/", null, "Tus-Resumable", "1.0.0", "Upload-Length", "5")
                .expect(201);
        List<String> pages =
                new ArrayList<>(List.of("/", "/inbox", "/browse", "/links", "/trash", "/activity", "/account"));
        pages.add("/view/" + file);
        pages.add("/uploads/" + user.get("/api/uploads").at("/uploads/0/id"));
        pages.addAll(List.of(more));
        for (String page : pages) {
            assertThat(readable(html(user, page))).as(page).doesNotContainIgnoringCase("space");
        }
    }

    /** Labels and questions in attributes are read too, but hidden fields and the targets of links and forms are not. */
    private static String readable(String html) {
        return html.replaceAll("<input type=\"hidden\"[^>]*>| (href|action|id)=\"[^\"]*\"", "");
    }

    @Test
    void everyPageNamesItsSpaceAndLinksWithinIt() {
        String file = team.maker().drive().put("a.txt", "a");
        manager.patchJson(team.url(), Map.of("name", "<b>R&D")).expect(200);
        for (String page :
                List.of("/", "/inbox", "/browse", "/links", "/trash", "/activity", "/members", "/view/" + file)) {
            assertThat(html(manager, in + page))
                    .as(page)
                    .containsPattern("<title>.* · &lt;b&gt;R&amp;D · Partwise</title>")
                    .contains("data-root=\"" + in + "/\"")
                    .doesNotContain("<b>")
                    .doesNotContainPattern(
                            "(href|action|src)=\"/(api(?!/docs)|view|links|trash|members|keys|activity|uploads)");
        }
        assertThat(html(manager, "/view/" + file)).contains("data-root=\"" + in + "/\"");
        assertThat(manager.get(in + "/view/none", "Accept", "text/html")
                        .expect(404)
                        .text())
                .contains("R&amp;D");
        assertThat(manager.get(in + "/browse?view=grid").header("Set-Cookie")).contains("Path=" + in + "/browse");
    }

    @Test
    void aBoundTokensPagesNameNoOtherSpace() {
        manager.postJson("/api/spaces", Map.of("name", "Merger")).expect(201);
        assertThat(html(manager, in + "/browse")).contains("Merger");
        assertThat(html(team.boundToken(team.maker(), "all"), "/browse"))
                .contains("Office")
                .doesNotContain("Merger");
        assertThat(text(manager, "/account")).contains("Only in Office", "Last used", "All your spaces");
    }

    @Test
    void controlsFollowTheRole() {
        Drive drive = team.maker().drive();
        String file = drive.put("a.txt", "a");
        drive.put("old.txt", "x");
        drive.delete("old.txt");
        Reply request = team.manager().postJson("/api/requests", Map.of("title", "Scans", "keep_for", "30d"));
        String share = team.manager()
                .postJson("/api/shares", Map.of("file_ids", List.of(file)))
                .at("/id");
        String upload = "/uploads/" + team.manager().get("/api/files/" + file).at("/upload_id");

        Http viewer = team.add("viewer").home();
        assertThat(viewer.get(in + "/").expect(303).header("Location")).endsWith(in + "/browse");
        for (String page :
                List.of("/inbox", "/browse", "/links?made=" + share, "/trash", "/members", "/view/" + file, upload)) {
            assertThat(html(viewer, in + page))
                    .as(page)
                    .doesNotContain("method=\"post\"", "/s/", "/r/", "/qr", ">Upload<", "Request files")
                    .doesNotContainPattern("<dialog(?! id=\"confirm-dialog\")");
        }

        Http editor = team.add("editor").home();
        assertThat(text(editor, in + "/trash"))
                .contains("Restore", "Only a manager")
                .doesNotContain("Empty trash", "Delete for good", "runs short");
        assertThat(text(manager, in + "/trash")).contains("Empty trash", "Delete for good");
        assertThat(text(editor, in + "/members"))
                .contains("Create key", "Leave")
                .doesNotContain("Add member", "Rename", "Remove");
        assertThat(html(editor, in + "/browse")).contains("move-dialog").doesNotContain("class=\"leaving\"");
        assertThat(html(manager, in + "/browse")).contains("class=\"leaving\"");
        assertThat(html(editor, in + "/links/requests/" + request.at("/id")))
                .contains("type=\"hidden\" name=\"keep_for\"")
                .doesNotContain("Delete uploads after");
        post(editor, in + "/links/requests/" + request.at("/id"), "title", "Forms", "keep_for", request.at("/keep_for"))
                .expect(303);
    }

    @Test
    void withoutATrashOnlyAManagerIsOfferedDelete() {
        try (TestServer server = TestServer.start(Guarded.SETTING, "partwise.trash.keep-for=0")) {
            Team other = Team.on(server, "");
            String file = other.maker().drive().put("a.txt", "a");
            Http editor = other.add("editor").http();
            assertThat(html(editor, "/browse"))
                    .contains("data-may-delete=\"false\"")
                    .doesNotContain("=\"delete\"");
            assertThat(html(editor, "/view/" + file)).doesNotContain("/delete");
            assertThat(html(other.manager(), "/view/" + file)).contains("/delete");
        }
    }

    @Test
    void keysAndUnfinishedUploadsAreOnTheMembersPage() {
        String key =
                team.manager().postJson("/api/keys", Map.of("name", "shop")).at("/id");
        String upload = team.manager()
                .send("POST", "/api/tus/", null, "Tus-Resumable", "1.0.0", "Upload-Length", "5")
                .header("Location")
                .replaceAll(".*/", "");
        for (String form : List.of(in + "/keys/" + key + "/delete", in + "/unfinished/" + upload + "/delete")) {
            assertThat(html(manager, in + "/members")).contains(form);
            assertThat(post(manager, form).expect(303).header("Location")).contains(in + "/members");
            assertThat(html(manager, in + "/members")).doesNotContain(form);
        }
    }

    @Test
    void aRemovalFirstSaysWhatItEnds() {
        Team.Member editor = team.add("editor");
        String file = editor.drive().put("salaries.txt", "a");
        editor.http().postJson("/api/shares", Map.of("file_ids", List.of(file))).expect(201);
        editor.http().postJson("/api/requests", Map.of("title", "Scans")).expect(201);
        String flash =
                post(editor.home(), in + "/keys", "name", "shop").expect(303).header("Set-Cookie");
        assertThat(flash).contains("Path=" + in + "/members");
        assertThat(editor.home().get(in + "/members", "Cookie", flash).text()).contains("key-secret");

        String[] consequences = {
            "1 share link will be revoked: salaries.txt",
            "1 signing key will be revoked: shop",
            "pass to the managers: Scans"
        };
        String question = in + "/members/remove?name=" + editor.name();
        assertThat(text(manager, question)).contains(consequences).contains("Remove member");
        assertThat(text(editor.home(), question)).contains(consequences).contains("Leave space");
        assertThat(text(Guarded.admin(), "/account/users/" + editor.name() + "/delete"))
                .contains("In the space Office", "1 share link will be revoked.")
                .doesNotContain("salaries", "shop", "Scans");
        assertThat(text(manager, in + "/members/remove?name=" + team.maker().name()))
                .contains("without a manager")
                .doesNotContain("Leave space");

        post(manager, in + "/members/remove", "name", editor.name()).expect(303);
        editor.home().get(in + "/browse").expect(404);
        Team.Member viewer = team.add("viewer");
        assertThat(html(viewer.home(), in + "/members/remove?name=" + viewer.name()))
                .contains("action=\"" + in + "/leave\"");
        post(viewer.home(), in + "/leave").expect(303);
        viewer.home().get(in + "/browse").expect(404);
    }

    @Test
    void aSpaceIsRenamedAndDeletedOnceItIsEmpty() {
        post(manager, in + "/members/space", "name", "Studio").expect(303);
        assertThat(text(post(manager, in + "/members", "name", "nobody", "role", "viewer")
                        .expect(404)
                        .text()))
                .contains("There is no account", "Add a member", "Studio");
        team.maker().drive().put("a.txt", "a");
        assertThat(post(manager, in + "/members/space/delete").expect(409).text())
                .contains("still has files");
        team.manager().erase("/files/a.txt");
        assertThat(post(manager, in + "/members/space/delete").expect(303).header("Location"))
                .endsWith("/spaces?deleted");
        manager.get(team.url()).expect(404);
    }

    @Test
    void theAdministratorSetsAQuotaAndAppointsAManager() {
        Http admin = Guarded.admin();
        String heir = team.add("viewer").name();
        post(admin, "/account/spaces/" + team.id(), "quota", "2", "quota_unit", "GB")
                .expect(303);
        assertThat(text(manager, in + "/members")).contains("Storage limit 2 GB");
        post(admin, "/account/users/" + team.maker().name(), "disabled", "true").expect(303);
        assertThat(html(admin, "/account/spaces")).contains(team.id() + "/manager");
        post(admin, "/account/spaces/" + team.id() + "/manager", "name", heir).expect(303);
        assertThat(text(admin, "/account/spaces")).contains("Managed by " + heir);
        assertThat(text(admin, "/account/audit?actor=admin"))
                .contains(
                        "admin appointed " + heir + " as manager of the space Office",
                        "admin disabled " + team.maker().name(),
                        "admin set the storage limit of the space Office to 2 GB");
    }
}
