package dev.partwise.ui.form;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What every form on the pages does. */
class FormsTest {
    private final String name = Guarded.newName(Guarded.server(), "");
    private final Http user = Guarded.as(Guarded.server().http(), name);

    private static Tab logIn(Tab tab, String name) {
        tab.page().fill("[name=username]", name);
        tab.page().fill("[name=password]", Guarded.PASSWORD);
        tab.press("Log in");
        tab.page().waitForURL(url -> !url.contains("/login"));
        return tab;
    }

    private Tab open(String page) {
        return logIn(Tab.of(Guarded.server().http()).open(page), name);
    }

    private Reply post(String action, String body) {
        return user.with("Content-Type", "application/x-www-form-urlencoded")
                .send("POST", action, body.getBytes(UTF_8));
    }

    private String keyOf(String page, String action) {
        Matcher key = Pattern.compile("(?s)action=\"" + action + "\".*?name=\"_form\" value=\"([^\"]+)")
                .matcher(user.get(page).text());
        assertThat(key.find()).isTrue();
        return "_form=" + key.group(1);
    }

    @Test
    @Tag("storage")
    void aFormThatIsSentSeveralTimesActsOnceAndEachGetsItsAnswer() {
        String body = keyOf("/account", "/account/tokens") + "&name=Backup&scope=read";
        List<Reply> replies = new CopyOnWriteArrayList<>();
        Parallel.run(4, i -> replies.add(post("/account/tokens", body).expect(303)));
        assertThat(replies)
                .map(reply -> reply.header("Set-Cookie"))
                .containsOnly(replies.get(0).header("Set-Cookie"));
        List<String> tokens = user.get("/api/tokens").each("tokens", "id");
        assertThat(tokens).hasSize(1);

        String revoke = "/account/tokens/" + tokens.get(0) + "/delete";
        String key = keyOf("/account", revoke);
        post(revoke, key).expect(303);
        post(revoke, key).expect(303);
        post("/account/tokens", body + "&expires_in=1d").expect(303);
        assertThat(user.get("/api/tokens").each("tokens", "name"))
                .as("other content is another submission")
                .containsExactly("Backup");
    }

    @Test
    void theUrlOfEveryFormLeadsABrowserToAPage() {
        Http browser = Guarded.admin().with("Accept", "text/html");
        List<String> routes = Guarded.server().routes();
        assertThat(routes.stream()
                        .filter(route -> route.matches("POST /(?!api/|r/.*(tus|filepond)).*")
                                && !routes.contains(route.replace("POST", "GET"))))
                .hasSizeGreaterThan(30)
                .allSatisfy(route -> assertThat(browser.get(route.substring(5).replaceAll("\\{\\w+}", "x"))
                                .status())
                        .as(route)
                        .isEqualTo(303));
        assertThat(browser.get("/account/tokens/x/delete").header("Location")).endsWith("/account");
        Guarded.admin().get("/account/tokens").expect(405);
    }

    @Test
    void aSecretIsShownOnceAfterARedirectAndARefusalKeepsWhatWasTyped() {
        try (Tab tab = open("/account")) {
            Page page = tab.page();
            page.fill("#new-token [name=name]", "A \"<b>\" & more");
            page.selectOption("#new-token [name=scope]", "read");
            page.fill("#new-token [name=expires_in]", "99999");
            page.selectOption("#new-token [name=expires_in_unit]", "w");
            tab.press("Create token");
            tab.awaitText("[role=alert]", "“Expires after” is");
            assertThat(List.of("name", "scope", "expires_in", "expires_in_unit"))
                    .map(input -> page.inputValue("#new-token [name=" + input + "]"))
                    .containsExactly("A \"<b>\" & more", "read", "99999", "w");
            assertThat(page.inputValue("#new-key [name=name]")).isEmpty();
            page.fill("#new-token [name=expires_in]", "1");
            page.dblclick("#new-token button");
            String secret = tab.awaitText("main", "Copy the new token").page().innerText("#secret");
            Guarded.server()
                    .http()
                    .with("Authorization", "Bearer " + secret)
                    .get("/api/files")
                    .expect(200);
            assertThat(page.url()).endsWith("/account");
            page.reload();
            assertThat(page.content()).doesNotContain(secret);
            assertThat(user.get("/api/tokens").each("tokens", "id")).hasSize(1);
        }
    }

    @Test
    void anOldTabSavesOnlyWhatWasChangedInIt() {
        String link = "/requests/"
                + user.postJson(
                                "/api/requests",
                                Map.of("title", "Old", "description", "a\nb", "expires_in", "1d", "max_files", 3))
                        .at("/id");
        try (Tab tab = open("/links" + link)) {
            Reply newer = user.patchJson(
                    "/api" + link,
                    Map.of("expires_in", "30d", "description", "c", "max_files", 9, "allow_types", List.of("image/*")));
            tab.page().fill("[name=title]", "New");
            tab.page().getByText("Advanced").click();
            tab.page().context().clearCookies();
            logIn(tab.press("Save"), name).awaitText("main", "this was not saved");
            tab.page().getByText("Advanced").click();
            tab.page().fill("[name=folder]", "{wrong}");
            tab.press("Save");
            tab.awaitText("[role=alert]", "“Save in folder”").page().fill("[name=folder]", "");
            tab.press("Save");
            tab.awaitText("main", "Your changes are saved");
            assertThat(user.get("/api" + link).text()).isEqualTo(newer.text().replace("\"Old\"", "\"New\""));
        }
        try (Tab tab = logIn(Tab.of(Guarded.server().http()).open("/account"), "admin")) {
            Guarded.admin()
                    .patchJson("/api/users/" + name, Map.of("quota", "5GB"))
                    .expect(200);
            var row = tab.page()
                    .locator("#accounts li", new Page.LocatorOptions().setHasText(name))
                    .first();
            row.getByText("Change").first().click();
            row.locator("[name=email]").fill("new@example.org");
            row.locator("[data-edit] button").click();
            tab.awaitText("[role=status]", "Saved");
            assertThat(List.of("/quota", "/email"))
                    .map(user.get("/api/account")::at)
                    .containsExactly("5368709120", "new@example.org");
        }
    }

    @Test
    void anOldTabNeitherDropsNewerQuestionsNorBringsBackAMemberNorDeletesAMovedFile() {
        String link = "/requests/"
                + user.postJson(
                                "/api/requests",
                                Map.of("questions", List.of(Map.of("name", "a")), "allow_types", List.of("image/*")))
                        .at("/id");
        String space = user.postJson("/api/spaces", Map.of("name", "Old")).at("/id");
        String member = "/api/spaces/" + space + "/members/" + Guarded.newName(Guarded.server(), "");
        user.send("PUT", member, "{\"role\": \"editor\"}".getBytes(UTF_8)).expect(200);
        String file = user.upload(new Form().file("a.txt", "a")).at("/files/0/id");
        try (Tab tab = open("/links" + link)) {
            user.patchJson(
                    "/api" + link,
                    Map.of(
                            "questions",
                            List.of(Map.of("name", "a"), Map.of("name", "b")),
                            "allow_types",
                            List.of("image/*", "application/pdf")));
            tab.page().fill("[name='q0.label']", "Reworded");
            tab.page().check("[name=type_video]");
            tab.press("Save");
            tab.awaitText("main", "Your changes are saved");
            Reply saved = user.get("/api" + link);
            assertThat(saved.each("questions", "label")).containsExactly("Reworded", "b");
            assertThat(saved.json().get("allow_types").toString())
                    .isEqualTo("[\"image/*\",\"application/pdf\",\"video/*\"]");

            tab.open("/spaces/" + space + "/members");
            user.delete(member).expect(204);
            tab.press("Save the role of " + member.replaceAll(".*/", ""));
            tab.awaitText("[role=alert]", "has no member");
            user.get(member).expect(404);

            tab.open("/view/" + file);
            user.patchJson("/api/files/" + file, Map.of("path", "Keep/a.txt")).expect(200);
            tab.press("Delete").confirm("Delete a.txt?");
            tab.awaitText("main", "has been moved to");
            tab.open("/view/" + file);
            user.patchJson("/api/files/" + file, Map.of("path", "Keep/a.txt", "space", space))
                    .expect(200);
            tab.press("Delete").confirm("Keep/a.txt?").awaitText("main", "moved to another space");
            user.get("/api/files/" + file).expect(200);
        }
    }

    @Test
    void afterAnExpiredLoginTheFormIsBackWithWhatWasTypedAndAQuestionNeedsItsWording() {
        try (Tab tab = open("/links")) {
            Page page = tab.page();
            page.fill("[name=title]", "Homework");
            tab.press("Add a question");
            page.selectOption("[name='q1.type']", "choice");
            page.fill("[name='q1.choices']", "7a\n7b");
            page.context().clearCookies();
            tab.press("Request files");
            tab.awaitText("h1", "Links");
            assertThat(page.evaluate("document.activeElement.name")).isEqualTo("q1.label");
            page.fill("[name='q1.label']", "Class");
            tab.press("Request files");
            logIn(tab.awaitText("h1", "Log in"), name)
                    .awaitText("main", "this was not saved")
                    .press("Request files");
            tab.awaitText("main", "Your link is ready");
            assertThat(user.get("/api/requests").at("/requests/0/questions/0/choices/1"))
                    .isEqualTo("7b");
        }
        assertThat(post("/links/requests", "title=T&q1.label=&q1.type=choice&q1.choices=a")
                        .expect(400)
                        .text())
                .containsPattern("(?s)name=\"q1.label\"[^>]*aria-invalid.*Write the question");
    }

    @Test
    void withoutScriptsTypedTextOutlastsAnExpiredLoginAndANewPassword() {
        try (Tab tab = logIn(Tab.withoutScripts(Guarded.server().http()).open("/links"), name)) {
            Page page = tab.page();
            page.fill("[name=title]", "Häusliche <Arbeit>");
            page.context().clearCookies();
            logIn(tab.press("Request files"), name).awaitText("main", "was not saved");
            assertThat(page.inputValue("[name=title]")).isEqualTo("Häusliche <Arbeit>");
            page.reload();
            assertThat(page.inputValue("[name=title]")).isEmpty();
            page.fill("[name=title]", "Long");
            page.fill("[name=description]", Bytes.base64(Bytes.fresh(1400)));
            page.getByText("Advanced").click();
            page.fill("[name=fields]", Bytes.base64(Bytes.fresh(3000)));
            page.context().clearCookies();
            logIn(tab.press("Request files"), name).awaitText("main", "too long to keep");

            tab.open("/").choose(Tab.file("a.txt", "a")).page().fill("[name=note]", "After the files");
            page.context().clearCookies();
            logIn(tab.press("Upload"), name).awaitText("main", "was not saved");
            assertThat(page.inputValue("[name=note]")).isEqualTo("After the files");

            Reply link = user.postJson("/api/requests", Map.of("questions", List.of(Map.of("name", "pupil"))));
            tab.open(link.at("/url")).choose(Tab.file("a.txt", "a")).page().fill("[name=pupil]", "Zoë");
            user.patchJson("/api/requests/" + link.at("/id"), Map.of("password", "sesame"))
                    .expect(200);
            tab.press("Upload").awaitText("h1", "has a password").open(link.at("/url"));
            page.fill("[name=password]", "sesame");
            tab.press("Open").awaitText("main", "was not saved");
            assertThat(page.inputValue("[name=pupil]")).isEqualTo("Zoë");
        }
        assertThat(user.get("/api/files").each("files", "id")).isEmpty();
    }

    @Test
    void withoutScriptsAFormAsksFirstAndALinkIsShownAsItIs() {
        String id = user.postJson("/api/requests", Map.of("title", "Scans")).at("/id");
        try (Tab tab = logIn(Tab.withoutScripts(Guarded.server().http()).open("/links?made=" + id), name)) {
            tab.awaitText("main", "Your link is ready").press("Revoke Scans");
            tab.awaitText("main", "Revoke the link for Scans?");
            assertThat(user.get("/api/requests/" + id).at("/state")).isEqualTo("active");
            tab.press("Yes, go on");
            tab.awaitText("main", "Revoked").open("/links?made=" + id).awaitText("main", "This link is revoked");
            assertThat(tab.page().content()).doesNotContain("is ready", "class=\"qr\"");
        }
    }
}
