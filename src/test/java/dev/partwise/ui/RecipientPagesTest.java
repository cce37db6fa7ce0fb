package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Recipients, documents and mailed shares in a browser, which is nine hours ahead of UTC. */
class RecipientPagesTest {
    private static final String PDF = "%PDF-1.7\n";
    private static Mailbox mailbox;
    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start() throws IOException {
        mailbox = new Mailbox().start();
        server = TestServer.start(mailbox.settings());
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
        mailbox.close();
    }

    private static void fill(Tab tab, String name, String value) {
        tab.page().locator("[name='" + name + "']").first().fill(value);
    }

    private static void choose(Tab tab, String document, String name, String content) {
        tab.page().locator("input[name=" + document + "]").setInputFiles(Tab.file(name, content));
    }

    private static void follow(Tab tab, String link) {
        tab.page()
                .getByText(link, new Page.GetByTextOptions().setExact(true))
                .first()
                .click();
    }

    private static Reply linkWithDocuments() {
        return http.postJson(
                        "/api/requests",
                        Map.of(
                                "title",
                                "Papers",
                                "questions",
                                List.of(
                                        Map.of(
                                                "name",
                                                "passport",
                                                "label",
                                                "Passport",
                                                "type",
                                                "file",
                                                "required",
                                                true),
                                        Map.of(
                                                "name",
                                                "statement",
                                                "label",
                                                "Statement",
                                                "type",
                                                "file",
                                                "required",
                                                true))))
                .expect(201);
    }

    @Test
    void anOwnerAsksPastedPeopleForDocumentsAndSendsOneBack() {
        try (Tab owner = Tab.of(http).open("/links");
                Tab ada = Tab.of(http)) {
            fill(owner, "title", "Tax papers");
            for (String label : List.of("Passport", "Bank statement")) {
                owner.press("Add a document");
                owner.page().locator(".question [name$=label]").last().fill(label);
            }
            fill(owner, "due_at", "2090-03-31T17:00");
            owner.page().getByLabel("1 day before").check();
            owner.press("Request files");
            follow(owner, "Add recipients");
            fill(owner, "recipients", "Ada\tada@example.org\nBen, nowhere");
            owner.press("Add");
            owner.awaitText("[role=alert]", "Line 2");
            assertThat(owner.page().locator("[name=recipients]").inputValue())
                    .isEqualTo("Ada\tada@example.org\nBen, nowhere");
            fill(owner, "recipients", "Name\tEmail\nAda\tada@example.org\n<b>Ben</b>\t");
            owner.press("Add");
            owner.awaitText("#summary", "0 of 2 complete").awaitText("#recipients", "<b>Ben</b>");
            String link = owner.page().url().replaceAll(".*/links|/recipients.*", "");
            Reply made = http.get("/api" + link);
            assertThat(made.at("/due_at")).isEqualTo("2090-03-31T08:00:00Z");
            assertThat(made.at("/remind/0")).isEqualTo("1d");
            assertThat(made.json().get("expires_at").isNull())
                    .as("the usual week would close it before it is due")
                    .isTrue();

            String url = http.get("/api" + link + "/recipients").at("/recipients/0/url");
            ada.page().navigate(url);
            choose(ada, "passport", "large.txt", "a".repeat(5 << 20));
            ada.awaitText("#due", "31 Mar 2090, 17:00")
                    .inspect("recipient-upload")
                    .press("Upload");
            ada.awaitText("main", "Still missing: Bank statement").page().navigate(url);
            ada.awaitText("[data-field=passport]", "large.txt");
            choose(ada, "bank_statement", "march.txt", "b");
            ada.press("Upload");
            ada.awaitText("main", "Nothing is missing");
            owner.page().reload();
            owner.awaitText("#summary", "1 of 2 complete").inspect("recipients");

            follow(owner, "Ada");
            follow(owner, "Send back");
            fill(owner, "reason", "It is <i>blurred</i>.");
            owner.page().locator("details[open] button").click();
            owner.awaitText("main", "Sent back").glance("recipient");
            ada.page().navigate(url);
            ada.awaitText("[data-field=passport]", "It is <i>blurred</i>.");
            ada.page().navigate(url + "/stop");
            ada.glance("stop-reminders").press("Stop reminders");
            ada.awaitText("h1", "no more reminders");

            owner.open("/links" + link);
            assertThat(owner.page().locator("[name=due_at]").inputValue()).isEqualTo("2090-03-31T17:00");
            fill(owner, "expires_at", "2090-03-01T09:00");
            owner.press("Save");
            owner.awaitText("[role=alert]", "expire before the files are due");
            fill(owner, "expires_at", "2090-04-30T09:00");
            owner.press("Save");
            owner.awaitText("main", "Your changes are saved");
            Reply saved = http.get("/api" + link);
            assertThat(List.of(saved.at("/due_at"), saved.at("/expires_at")))
                    .containsExactly("2090-03-31T08:00:00Z", "2090-04-30T00:00:00Z");
        }
    }

    @Test
    void theCommonLinkTakesRequiredDocumentsTogetherWithOrWithoutScripts() {
        Reply link = linkWithDocuments();
        try (Tab scripted = Tab.of(http);
                Tab plain = Tab.withoutScripts(http)) {
            for (Tab tab : List.of(scripted, plain)) {
                tab.page().navigate(link.at("/url"));
                choose(tab, "passport", "scan.pdf", PDF + 1);
                if (tab.equals(scripted)) {
                    tab.press("Upload");
                    tab.awaitText("#failure", "Add a file for “Statement”");
                }
                choose(tab, "statement", "scan.pdf", PDF + 2);
                tab.press("Upload");
                tab.awaitText("h1", "Thank you");
            }
        }
        assertThat(http.get("/api/files?request=" + link.at("/id")).each("files", "field"))
                .containsExactlyInAnyOrder("passport", "statement", "passport", "statement");
    }

    @Test
    void aShareIsMailedFromTheFileManagerAndChangedOnItsPage() {
        http.upload(new Form().file("Mailed/report.txt", "a"));
        try (Tab owner = Tab.of(http).open("/browse?folder=Mailed")) {
            owner.press("Actions for report.txt");
            owner.page().locator("[data-choice=share]:visible").click();
            follow(owner, "Send it by email");
            fill(owner, "recipients", "cleo@example.org, Dan <dan@example.org>");
            owner.glance("share-by-mail").press("Create share link");
            owner.awaitText("#link-dialog", "2 recipients");
            follow(owner, "See who has downloaded it");
            Locator people =
                    owner.awaitText("#recipients", "dan@example.org").page().locator("#recipients");
            String share = "/api" + owner.page().url().replaceAll(".*/links", "");
            Reply before = http.get(share);
            http.get(before.at("/recipients/0/url") + "/download").expect(303);
            owner.page().reload();
            owner.glance("share-edit");
            assertThat(people.locator("li").allInnerTexts())
                    .map(row -> row.contains("Not downloaded"))
                    .containsExactly(false, true);
            fill(owner, "max_downloads", "5");
            owner.press("Save");
            owner.awaitText("main", "1 of 5 downloads");
            assertThat(http.get(share).at("/expires_at")).isEqualTo(before.at("/expires_at"));
        }
    }
}
