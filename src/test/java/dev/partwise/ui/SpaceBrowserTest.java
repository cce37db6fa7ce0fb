package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Tab;
import dev.partwise.support.Team;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Shared spaces in a real browser. */
class SpaceBrowserTest {
    private final Http stranger = Guarded.server().http();

    private Manager loggedIn(Tab tab, String name, String target) {
        tab.open(target).page().getByLabel("Name").fill(name);
        tab.page().getByLabel("Password").fill(Guarded.PASSWORD);
        tab.press("Log in");
        tab.page().waitForURL(stranger.base() + target);
        return new Manager(tab);
    }

    @Test
    void aSpaceIsMadeAndGetsAndLosesAMember() {
        String colleague = Guarded.newName(Guarded.server(), "");
        try (Manager user = loggedIn(Tab.of(stranger), Guarded.newName(Guarded.server(), "5GB"), "/account")) {
            assertThat(user.page.locator("#switcher").count()).isZero();
            user.follow("Work with others").name("Bookkeeping");
            user.labelled("Account name").fill(colleague);
            user.press("Add member").tab.awaitText("#members", colleague).glance("space-members");
            user.follow("Remove " + colleague).press("Remove member").tab.awaitText("[role=status]", "Saved");
            user.page.click("#switcher summary");
            user.follow("Personal space").tab.awaitText("#switcher summary", "Personal space");
            assertThat(user.page.url()).isEqualTo(stranger.base() + "/browse");
        }
    }

    @Test
    void scriptsStayInTheirPagesSpace() throws IOException {
        Team team = Team.fresh();
        Drive shared = team.maker().drive();
        Drive own = new Drive(team.maker().home());
        String in = "/spaces/" + team.id();
        own.put("docs/a.txt", "mine");
        shared.put("docs/a.txt", "ours");
        shared.put("docs/b.txt", "ours");
        try (Manager files = loggedIn(Tab.of(stranger), team.maker().name(), in + "/browse?folder=docs")) {
            Page other = files.page.context().newPage();
            other.navigate(stranger.base() + "/browse");
            files.page.bringToFront();
            List<String> strays = new ArrayList<>();
            files.page.onRequest(request -> {
                if (!request.url().matches("blob:.*|data:.*|.*(" + in + "|/assets|/webjars)/.*")) {
                    strays.add(request.url());
                }
            });

            files.press("Upload here");
            files.tab
                    .choose(
                            Tab.file("large.bin", new byte[4 << 20]),
                            Tab.file("pic.png", Pictures.halves("png", 40, 40)))
                    .press("Upload");
            files.reports("Uploaded 2 files").shows("a.txt", "b.txt", "large.bin", "pic.png");
            files.choose("Delete", "a.txt")
                    .answer("Delete")
                    .reports("Deleted")
                    .press("Undo")
                    .reports("Undone");
            files.select("a.txt", "b.txt");
            assertThat(files.zipOf(() -> files.press("Download"))).hasSize(2);
            files.press("Select none")
                    .choose("Share", "b.txt")
                    .answer("Create share link")
                    .asks("Your link is ready")
                    .answer("Done");
            assertThat(team.manager().get("/api/shares").each("shares", "title"))
                    .containsExactly("b.txt");
            assertThat(strays).isEmpty();

            files.choose("Move", "a.txt").page.selectOption("#move-dialog select", "personal");
            files.asks("share links stop working")
                    .answer("docs")
                    .asks("No folders in here")
                    .tab
                    .glance("space-move");
            files.answer("Move here").asks("is taken").answer("Keep both");
            files.reports("to “docs” in “Personal space”").shows("b.txt", "large.bin", "pic.png");
            assertThat(own.names("docs")).containsExactlyInAnyOrder("a.txt", "a (2).txt");
            assertThat(own.text("docs/a (2).txt")).isEqualTo("ours");

            files.follow("Activity")
                    .tab
                    .awaitText("main", "moved docs/a.txt to another space")
                    .glance("space-activity");
        }
    }

    @Test
    void anInvitedUserChoosesAPasswordWithoutScripts() {
        String flash = Pages.post(
                        Guarded.admin(),
                        "/account/users",
                        "name",
                        "invited-on-page",
                        "password",
                        "",
                        "email",
                        "i@example.org")
                .expect(303)
                .header("Set-Cookie");
        String page = Guarded.admin().get("/account", "Cookie", flash).text();
        String link = page.replaceFirst("(?s).*id=\"invitation\">([^<]*)<.*", "$1");
        try (Manager user = new Manager(Tab.withoutScripts(stranger).open(link))) {
            user.page.getByLabel("Password").fill(Guarded.PASSWORD);
            user.press("Save and log in").follow("Account");
            assertThat(user.labelled("Your address").inputValue()).isEqualTo("i@example.org");
            user.labelled("Your address").fill("j@example.org");
            user.press("Save address").tab.awaitText("[role=status]", "Saved");
            user.page.fill("#new-token [name=name]", "scanner");
            user.page.fill("#new-token [name=expires_in]", "1");
            user.press("Create token").tab.awaitText(".files", "Expires");
        }
        Http invited = Guarded.as(stranger, "invited-on-page");
        assertThat(invited.get("/api/account").at("/email")).isEqualTo("j@example.org");
        Pages.post(
                        Guarded.admin(),
                        "/account/users/invited-on-page",
                        "password",
                        Guarded.PASSWORD,
                        "revoke_tokens",
                        "true")
                .expect(303);
        assertThat(invited.get("/api/tokens").each("tokens", "id")).isEmpty();
    }

    /** The other pages are checked by the tests that use them. */
    @Test
    void thePagesOfAdministrationAreAccessibleAndFitAPhone() {
        Team team = Team.fresh();
        String member = team.add("editor").name();
        team.setRole(team.manager(), "admin", "manager");
        String invitation = Guarded.admin()
                .postJson("/api/users/" + member + "/invitation", Map.of())
                .at("/url");
        try (Manager admin = loggedIn(Tab.of(stranger), "admin", "/spaces")) {
            admin.tab.glance("spaces");
            Map.of(
                            "all-spaces",
                            "/account/spaces",
                            "audit",
                            "/account/audit",
                            "account-remove",
                            "/account/users/" + member + "/delete",
                            "member-remove",
                            "/spaces/" + team.id() + "/members/remove?name=" + member,
                            "invitation",
                            invitation)
                    .forEach((name, page) -> admin.tab.open(page).glance(name));
            admin.tab.open("/spaces/" + team.id() + "/members");
            admin.press("Delete space").asks("its activity is lost").tab.glance("confirm-dialog");
            // As if the page's script had not loaded, which axe-core needs.
            admin.page
                    .locator("[data-confirm]")
                    .first()
                    .evaluate("form => { form.onformdata = event => event.stopPropagation(); form.submit(); }");
            admin.tab.awaitText("h1", "Are you sure?").glance("confirm");
        } finally {
            team.remove(team.manager(), "admin");
        }
    }
}
