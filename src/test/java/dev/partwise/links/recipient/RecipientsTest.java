package dev.partwise.links.recipient;

import static dev.partwise.support.Asking.form;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Asking;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import dev.partwise.support.Tus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The owner's list of recipients, on a server without mail. */
@Tag("storage")
class RecipientsTest {
    private final Http owner = Guarded.newUser("");
    private final Asking link = Asking.of(owner);
    private final Http stranger = link.stranger();

    private static List<Map<String, String>> people(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> Map.of(
                        "name",
                        "Maximiliane Mustermann",
                        "email",
                        "maximiliane.mustermann" + i + "@school.example.org"))
                .toList();
    }

    @Test
    void eachGetsAUrlAndTheListIsPagedInTheOrderOfAdding() {
        Reply added = link.tryAdd(
                        List.of(
                                Map.of("name", "Zoë", "email", "zoe@example.org"),
                                Map.of("name", "Bob"),
                                Map.of("email", "cy@example.org")),
                        false)
                .expect(201);

        assertThat(added.each("recipients", "name")).containsExactly("Zoë", "Bob", "cy@example.org");
        assertThat(added.each("recipients", "status")).containsOnly("waiting");
        assertThat(added.each("recipients", "url")).doesNotHaveDuplicates().doesNotContain(link.url());
        assertThat(added.json().at("/recipients/1/email").isNull()).isTrue();
        assertThat(link.list().json().get("recipients")).isEqualTo(added.json().get("recipients"));
        Reply first = owner.get(link.api() + "/recipients?limit=2");
        Reply second = owner.get(link.api() + "/recipients?limit=2&cursor=" + first.at("/next"));
        assertThat(first.each("recipients", "name")).containsExactly("Zoë", "Bob");
        assertThat(second.each("recipients", "name")).containsExactly("cy@example.org");
        assertThat(second.json().get("next").isNull()).isTrue();
    }

    @Test
    void aLinkTakesFiveThousandInOneRequestAndNoMore() {
        assertThat(link.tryAdd(people(5001), false).problem(400, "invalid_request"))
                .contains("5000");
        assertThat(link.list().each("recipients", "id")).isEmpty();

        Reply added = link.tryAdd(people(5000), false).expect(201);
        assertThat(Set.copyOf(added.each("recipients", "folder"))).hasSize(5000);
        link.tryAdd("One more", false).problem(400, "invalid_request");
        assertThat(link.sheet("Status")).hasSize(5000);
        owner.delete(link.api() + "/recipients/" + added.at("/recipients/0/id")).expect(204);
        link.tryAdd("One more", false).expect(201);
    }

    @Test
    void oneBadEntryIsNamedAndNobodyIsAdded() {
        assertThat(link.tryAdd(
                                List.of(Map.of("name", "Ada"), Map.of("email", "a@example.org\r\nBcc: b@example.org")),
                                false)
                        .problem(400, "invalid_request"))
                .contains("Number 2");
        assertThat(link.tryAdd("Ada\tada@example.org\nBob\tbob@", false).problem(400, "invalid_request"))
                .contains("Line 2");
        for (Object bad : List.of(
                List.of(),
                List.of("Ada"),
                List.of(Map.of()),
                List.of(Map.of("mail", "a@b")),
                List.of(Map.of("name", "a\nb")))) {
            link.tryAdd(bad, false).problem(400, "invalid_request");
        }
        assertThat(link.list().each("recipients", "id")).isEmpty();
    }

    @Test
    void theSameNameAndAddressAreTheSamePerson() {
        Asking.Person ada = link.add("Ada", "ada@example.org");

        assertThat(link.add("ada", "ADA@example.org")).isEqualTo(ada);
        assertThat(link.add("Her brother", "ada@example.org")).isNotEqualTo(ada);
        assertThat(link.add("Bob", "")).isNotEqualTo(link.add("Bob", ""));
    }

    @Test
    void withoutAMailServerTheUrlsAreExportedAndNothingPretendsToSend() {
        Asking.Person ada = link.add("=Ada", "ada@example.org");

        assertThat(owner.get(link.api() + "/recipients/csv").expect(200).text())
                .contains("'=Ada,ada@example.org," + ada.url() + ",waiting");
        assertThat(List.of(
                        link.tryAdd("bob@example.org", true),
                        link.remind(),
                        owner.postJson(
                                "/api/requests", Map.of("due_at", "2999-01-01T00:00:00Z", "remind", List.of("1d"))),
                        owner.postJson("/api/shares", Map.of("folder", "a", "recipients", List.of("bob@example.org")))))
                .allSatisfy(reply ->
                        assertThat(reply.problem(400, "invalid_request")).contains("spring.mail.host"));
    }

    @Test
    void aCorrectionKeepsTheUrlAndAnotherAddressEndsIt() {
        Asking.Person ada = link.add("Adda", "ADA@example.org");
        assertThat(ada.change("name", "Ada").at("/folder")).isEqualTo("Ada");
        assertThat(ada.change("email", "ada@example.org").at("/email")).isEqualTo("ada@example.org");
        ada.send(form("file", "a.pdf"));
        assertThat(ada.change("name", "Ada King").at("/folder")).isEqualTo("Ada");
        String unfinished = new Tus(stranger, ada.url() + "/tus/").create(10, "filename", "half");

        String url = ada.change("email", "king@example.org").at("/url");

        stranger.get(ada.url()).problem(410, "gone");
        stranger.post(ada.url(), form("file", "b.pdf")).problem(410, "gone");
        new Tus(stranger).head(unfinished).expect(410);
        new Tus(stranger)
                .head(url + unfinished.substring(unfinished.indexOf("/tus/")))
                .expect(404);
        assertThat(stranger.get(url).expect(200).text()).contains("a.pdf");
        assertThat(link.list().each("recipients", "status")).containsExactly("complete");
        assertThat(link.sheet("Recipient", "Recipient's email")).containsExactly("Ada King|king@example.org");
    }

    @Test
    void removalEndsTheUrlAndWhatIsUnfinishedButKeepsWhatArrived() {
        Asking.Person ada = link.add("Ada", "");
        ada.send(form("file", "a.pdf"));
        long used = new Drive(owner).used();
        Tus tus = new Tus(stranger, ada.url() + "/tus/");
        tus.patch(tus.create(10, "filename", "half"), new byte[10], 0, 5).expect(204);
        assertThat(new Drive(owner).used()).isGreaterThan(used);

        owner.delete(ada.api()).expect(204);

        stranger.get(ada.url()).problem(410, "gone");
        owner.delete(ada.api()).expect(404);
        assertThat(new Drive(owner).used()).isEqualTo(used);
        link.add("Ada", "").send(form("file", "a.pdf"));
        assertThat(link.zip()).containsOnlyKeys("Ada/a.pdf", "Ada (2)/a.pdf");
        assertThat(link.sheet("Status")).containsExactly("removed", "complete");
    }

    @Test
    void aRecipientIsReachedOnlyThroughTheirOwnLinkByItsOwner() {
        Asking.Person ada = link.add("Ada", "");
        Http other = Guarded.newUser("");

        other.get(link.api() + "/recipients").expect(404);
        other.delete(ada.api()).expect(404);
        other.delete(Asking.of(other).api() + "/recipients/" + ada.id()).expect(404);
        stranger.get(ada.url().replace("/r/", "/s/")).expect(404);
        owner.delete(link.api()).expect(204);
        stranger.get(ada.url()).problem(410, "gone");
        link.tryAdd("Bob", false).problem(410, "gone");
    }

    @Test
    void aViewerSeesProgressButNoUrlAndARemovedMemberSeesNothing() {
        Team team = Team.fresh();
        Team.Member editor = team.add("editor");
        Http viewer = team.add("viewer").http();
        Asking shared = Asking.of(editor.http());
        Asking.Person ada = shared.add("Ada", "ada@example.org");
        String token = ada.url().substring(ada.url().lastIndexOf('/'));

        for (String path : List.of(shared.api() + "/recipients", ada.api(), shared.api() + "/csv")) {
            for (String place :
                    path.endsWith("csv") ? List.of(path) : List.of(path, path.replace("/api/", "/links/"))) {
                assertThat(viewer.get(place).expect(200).text()).contains("Ada").doesNotContain(token, shared.token());
            }
        }
        viewer.get(shared.api() + "/recipients/csv").expect(403);
        viewer.patchJson(ada.api(), Map.of("email", "viewer@example.org")).expect(403);
        viewer.delete(ada.api()).expect(403);

        team.remove(team.manager(), editor.name()).expect(204);
        editor.home().get(ada.api()).expect(404);
        ada.send(form("file", "a.pdf"));
        assertThat(team.manager().get(ada.api()).at("/status")).isEqualTo("complete");
    }

    @Test
    void aRemovedAccountsRecipientsAreForgotten() {
        String name = Guarded.newName(Guarded.server(), "");
        Asking.Person ada = Asking.of(Guarded.as(stranger, name), "questions", Asking.DOCUMENTS)
                .add("Ada", "ada@example.org");
        ada.sendAll();
        ada.sendBack("bank", "Blurred").expect(200);

        Guarded.admin().delete("/api/users/" + name).expect(204);

        stranger.get(ada.url()).expect(404);
        assertThat(Guarded.server()
                        .bean(Database.class)
                        .exists("select 1 from returned_documents where recipient_id = ?", ada.id()))
                .isFalse();
    }

    @Test
    void anUnlistedLinksExportStillNamesItsSendersOnceTheLinkIsRemoved() {
        Asking unlisted = Asking.of(owner, "listed", false, "expires_in", "1m");
        Asking.Person ada = unlisted.add("Ada", "");
        unlisted.add("Bob", "");
        ada.send(form("file", "a.pdf"));

        try (TestClock.Jump jump = Guarded.server().later(Duration.ofMinutes(2))) {
            await().until(() -> owner.get(unlisted.api()).status() == 404);
        }

        stranger.get(ada.url()).expect(404);
        assertThat(unlisted.zip()).containsOnlyKeys("Ada/a.pdf");
        assertThat(unlisted.sheet("Recipient")).containsExactly("Ada");
    }
}
