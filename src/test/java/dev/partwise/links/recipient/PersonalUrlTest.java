package dev.partwise.links.recipient;

import static dev.partwise.support.Asking.form;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What comes through a personal URL is that person's, and stays apart from everyone else's. */
class PersonalUrlTest {
    private final Http owner = Guarded.newUser("");
    private final Drive drive = new Drive(owner);
    private final Asking link = Asking.of(
            owner,
            "questions",
            List.of(Map.of("name", "name", "required", true), Map.of("name", "email", "type", "email")));
    private final Http stranger = link.stranger();
    private final Asking.Person ada = link.add("Ada", "ada@example.org");
    private final Asking.Person bob = link.add("Bob", "bob@example.org");

    private static Form chunk(int index, String content) {
        return new Form()
                .field("dzuuid", "same")
                .field("dzchunkindex", "" + index)
                .field("dzchunksize", "4")
                .field("dztotalfilesize", "8")
                .field("dztotalchunkcount", "2")
                .file("a.txt", content);
    }

    @Test
    void whatASenderTypesDoesNotMatter() {
        String id = ada.send(form("file", "../Bob/a.pdf")
                        .field("name", "Bob")
                        .field("email", "bob@example.org")
                        .field("recipient_id", bob.id()))
                .at("/id");

        Reply upload = owner.get("/api/uploads/" + id);
        assertThat(upload.at("/recipient_id")).isEqualTo(ada.id());
        assertThat(upload.json().get("fields").toString())
                .contains("Ada", "ada@example.org")
                .doesNotContain("Bob", "bob@");
        assertThat(upload.at("/files/0/path")).startsWith("Received/Tax/Ada/");
        assertThat(link.list().each("recipients", "status")).containsExactly("complete", "waiting");
    }

    @ParameterizedTest
    @ValueSource(strings = {"In", "In/{field.name}"})
    void twoPeopleOfOneNameHaveAFolderEachIntoWhichNobodyElseGets(String pattern) {
        link.change("folder", pattern);
        ada.send(form("file", "a.pdf"));
        link.add("ADA", "other@example.org").send(form("file", "a.pdf"));
        stranger.post(
                        link.url(),
                        form("file", pattern.equals("In") ? "ada/fake.pdf" : "fake.pdf")
                                .field("name", "ada"))
                .expect(201);

        assertThat(drive.names("In")).containsExactlyInAnyOrder("Ada/", "ADA (2)/", "ada (unverified)/");
        assertThat(link.zip()).hasSize(3).containsKeys("Ada/a.pdf", "ADA (2)/a.pdf");
        assertThat(link.zip().keySet()).anyMatch(path -> path.startsWith("ada (unverified)/"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"..", "a/b", "CON", "Bob.", "{field.email}"})
    void anyNameMakesExactlyOneFolderOfItsOwn(String name) {
        bob.send(form("file", "bob.pdf"));
        Asking.Person odd = link.add(name, "");
        odd.send(form("file", "a.pdf"));

        String folder = odd.view().at("/folder");
        assertThat(drive.names("Received/Tax")).containsExactlyInAnyOrder("Bob/", folder + "/");
        assertThat(link.zip()).containsOnlyKeys("Bob/bob.pdf", folder + "/a.pdf");
    }

    @Test
    void theirPagesNameTheirOwnFilesAndNothingOfAnyoneElses() {
        String id = ada.send(form("file", "first.pdf")).at("/id");
        ada.send(form("file", "second.pdf"));
        String file = owner.get("/api/uploads/" + id).at("/files/0/id");
        drive.move(file, "Suspects/renamed.pdf", false).expect(200);

        assertThat(ada.page())
                .contains("first.pdf", "second.pdf")
                .doesNotContain(link.token(), "Bob", "Suspects", "renamed", file);
        assertThat(stranger.get(ada.url() + "/sent/" + id).expect(200).text()).doesNotContain(link.token());
        assertThat(stranger.get(ada.url() + "/stop").expect(200).text()).doesNotContain(link.token());
        for (String other : List.of(bob.url(), link.url())) {
            assertThat(stranger.get(other).expect(200).text()).doesNotContain("first.pdf", "Ada");
            stranger.get(other + "/sent/" + id).expect(404);
        }
    }

    @Test
    void nobodyElseResumesEndsOrCommitsTheirTusUpload() {
        Tus tus = new Tus(stranger, ada.url() + "/tus/");
        String own = tus.create(4, "filename", "a");
        String held = tus.hold("held", new byte[4]);
        assertThat(own).doesNotContain(link.token());

        for (String other : List.of(bob.url(), link.url())) {
            String foreign = other + own.substring(own.indexOf("/tus/"));
            tus.head(foreign).expect(404);
            tus.patch(foreign, new byte[4], 0, 4).expect(404);
            tus.http().delete(foreign).expect(404);
            stranger.post(other, new Form().field("name", "x").field("_tus", held))
                    .expect(404);
        }
        tus.patch(own, new byte[4], 0, 4).expect(204);
        ada.send(new Form().field("_tus", held));
        assertThat(link.zip()).containsOnlyKeys("Ada/a", "Ada/held");
    }

    @Test
    void chunksOfTheSameIdentifierDoNotMix() {
        stranger.post(ada.url(), chunk(0, "ada1"));
        stranger.post(bob.url(), chunk(1, "bob2"));
        assertThat(link.zip()).isEmpty();
        ada.send(chunk(1, "ada2"));
        bob.send(chunk(0, "bob1"));

        assertThat(link.zip()).isEqualTo(Map.of("Ada/a.txt", "ada1ada2", "Bob/a.txt", "bob1bob2"));
    }

    @Test
    void nobodyElseResumesOrUndoesTheirFilePondUpload() {
        String whole = stranger.post(ada.url() + "/filepond", form("file", "a.pdf"))
                .expect(200)
                .text();
        String begun = stranger.post(ada.url() + "/filepond", new Form().field("filepond", "{}"), "Upload-Length", "9")
                .expect(200)
                .text();

        for (String other : List.of(bob.url(), link.url())) {
            stranger.send("HEAD", other + "/filepond?patch=" + begun, null).expect(404);
            stranger.send("DELETE", other + "/filepond", whole.getBytes(UTF_8)).expect(404);
        }
        stranger.send("HEAD", ada.url() + "/filepond?patch=" + begun, null).expect(200);
        stranger.send("DELETE", ada.url() + "/filepond", whole.getBytes(UTF_8)).expect(204);
        assertThat(ada.progress()).isEqualTo("waiting");
    }

    @Test
    void anIdempotencyKeyRepeatsOnlyTheirOwnUpload() {
        List<String> ids = Stream.of(ada, bob, ada)
                .map(one -> stranger.post(one.url(), form("file", "a.pdf"), "Idempotency-Key", "k")
                        .expect(201)
                        .at("/id"))
                .toList();

        assertThat(ids.get(0)).isEqualTo(ids.get(2)).isNotEqualTo(ids.get(1));
        assertThat(link.zip()).containsOnlyKeys("Ada/a.pdf", "Bob/a.pdf");
    }

    @Test
    void someoneWhoComesBackNeedNotAnswerAgain() {
        link.change("questions", List.of(Map.of("name", "class", "required", true)));
        ada.send(form("file", "a.pdf").field("class", "7b"));
        ada.send(form("file", "b.pdf"));

        stranger.post(bob.url(), form("file", "c.pdf")).problem(400, "invalid_request");
        assertThat(link.sheet("Recipient", "class")).containsExactly("Ada|7b", "Ada|7b", "Bob|");
    }

    @Test
    void theLinksPasswordGuardsTheirPageButNotTheWayToStopReminders() {
        ada.send(form("file", "a.pdf"));
        link.change("password", "sesame");

        assertThat(ada.page()).doesNotContain("a.pdf", "Ada", link.token());
        stranger.post(ada.url(), form("file", "b.pdf")).expect(401);
        Reply unlocked = stranger.post(ada.url() + "/unlock", new Form().field("password", "sesame"))
                .expect(303);
        assertThat(unlocked.header("Location")).isEqualTo(ada.url());
        assertThat(stranger.get(
                                ada.url(),
                                "Cookie",
                                unlocked.header("Set-Cookie").split(";", 2)[0])
                        .text())
                .contains("a.pdf");
        stranger.post(ada.url() + "/stop", new Form()).expect(200);
    }

    @Test
    void theLinksLimitCountsAllRecipientsTogether() {
        link.change("max_files", 1);
        ada.send(form("file", "a.pdf"));

        stranger.post(bob.url(), form("file", "b.pdf")).problem(410, "gone");
        link.change("max_files", 2);
        bob.send(form("file", "b.pdf"));
    }
}
