package dev.partwise.links.checklist;

import static dev.partwise.support.Asking.form;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What counts as sent, and what makes it missing again. */
@Tag("storage")
class ChecklistTest {
    private final Team team = Team.fresh();
    private final Http owner = team.maker().home();
    private final Drive drive = new Drive(owner);
    private final Asking link = Asking.of(owner, "questions", Asking.DOCUMENTS, "folder", "In");
    private final Asking.Person ada = link.add("Ada", "ada@example.org");

    @Test
    void documentsComeOneAtATimeUntilNothingRequiredIsMissing() {
        link.add("Bob", "");
        assertThat(ada.progress()).isEqualTo("waiting passport bank");
        ada.send(form("photo", "me.pdf", "file", "other.pdf"));
        assertThat(ada.progress()).isEqualTo("partial passport bank");
        ada.send(form("bank", "bank.pdf"));
        assertThat(ada.progress()).isEqualTo("partial passport");
        assertThat(ada.page()).contains("me.pdf", "other.pdf", "bank.pdf", "Still missing:</strong> Passport");
        ada.send(form("passport", "passport.pdf"));

        assertThat(ada.progress()).isEqualTo("complete");
        assertThat(owner.get("/links/requests/" + link.id() + "/recipients").text())
                .contains("1 of 2 complete");
    }

    @Test
    void anEmptyFileIsNoDocument() {
        assertThat(owner.post(ada.url(), new Form().part("form-data; name=bank; filename=bank.pdf", new byte[0]))
                        .expect(400)
                        .text())
                .contains("is empty");
    }

    @Test
    void theOwnersPagesOpenBeforeAndAfterAnythingHasArrived() {
        String page = ada.api().replace("/api/", "/links/");
        assertThat(owner.get(page).expect(200).text()).contains("Ada", ada.url());

        String upload = ada.sendAll().at("/id");
        for (String path : List.of(page, "/inbox", "/uploads/" + upload)) {
            assertThat(owner.get(path).expect(200).text()).contains("Ada", "bank.pdf");
        }
    }

    @Test
    void oneThatIsSentBackIsMissingUntilAnotherComesAndItsFileStays() {
        ada.sendBack("bank", "Not here yet").expect(409);
        ada.sendAll();
        ada.sendBack("visa", "Unknown").problem(400, "invalid_request");
        ada.sendBack("bank", " ").problem(400, "invalid_request");

        assertThat(ada.sendBack("bank", "Page <2>\0 is missing").expect(200).at("/returned/0/document"))
                .isEqualTo("bank");
        assertThat(ada.progress()).isEqualTo("partial bank");
        assertThat(ada.page()).contains("Page &lt;2&gt;").doesNotContain("bank.pdf");
        ada.sendBack("bank", "Twice").expect(409);

        ada.send(form("bank", "bank.pdf"));
        assertThat(ada.progress()).isEqualTo("complete");
        assertThat(ada.page()).doesNotContain("Page &lt;2&gt;");
        assertThat(link.zip()).containsOnlyKeys("Ada/passport.pdf", "Ada/bank.pdf", "Ada/bank (2).pdf");
        assertThat(link.sheet("Bank statement")).containsExactly("Ada/bank.pdf (sent back)", "Ada/bank (2).pdf");
        ada.sendBack("bank", "Still blurred").expect(200);
        assertThat(ada.progress()).isEqualTo("partial bank");
    }

    @Test
    void whatIsInTheTrashIsMissingUntilItIsRestored() {
        String upload = ada.sendAll().at("/id");

        Reply file = drive.delete("In/Ada/bank.pdf").expect(204);
        assertThat(ada.progress()).isEqualTo("partial bank");
        drive.undo(file).expect(200);
        for (String all : List.of("/api/uploads/" + upload, "/api/folders/In?recursive=true")) {
            Reply deletion = owner.delete(all).expect(204);
            assertThat(ada.progress()).isEqualTo("waiting passport bank");
            drive.undo(deletion).expect(200);
            assertThat(ada.progress()).isEqualTo("complete");
        }
    }

    @Test
    void whatHasExpiredIsMissing() {
        link.change("keep_for", "1m");
        ada.sendAll();
        assertThat(ada.progress()).isEqualTo("complete");

        try (TestClock.Jump jump = Guarded.server().later(Duration.ofMinutes(2))) {
            assertThat(ada.progress()).isEqualTo("waiting passport bank");
        }
    }

    @Test
    void aDocumentThatItsOwnerSavesOverStillCounts() {
        ada.sendAll();
        Dav dav = new Dav(owner);
        dav.put("In/Ada/bank.pdf", "first edit").expect(204);
        dav.put("In/Ada/bank.pdf", "second edit").expect(204);
        dav.put("In/Ada/saving.tmp", "stamped").expect(201);
        dav.transfer("MOVE", "In/Ada/saving.tmp", "In/Ada/passport.pdf").expect(204);

        assertThat(ada.progress()).isEqualTo("complete");
        assertThat(link.zip()).isEqualTo(Map.of("Ada/bank.pdf", "second edit", "Ada/passport.pdf", "stamped"));
        assertThat(ada.sendBack("bank", "Wrong year").expect(200).at("/status")).isEqualTo("partial");
    }

    @Test
    void aDocumentStillCountsIfWhatIsSavedOverItCameInAFormOfItsOwn() {
        ada.sendAll();
        owner.upload(new Form().file("scan.pdf", "better"));

        new Dav(owner).transfer("MOVE", "scan.pdf", "In/Ada/bank.pdf").expect(204);

        assertThat(ada.progress()).isEqualTo("complete");
        assertThat(link.zip()).hasSize(2).containsEntry("Ada/bank.pdf", "better");
    }

    @Test
    void whatIsFiledInAnotherSpaceStillCounts() {
        for (String file : owner.get("/api/uploads/" + ada.sendAll().at("/id")).each("files", "id")) {
            owner.patchJson("/api/files/" + file, Map.of("path", file, "space", team.id()))
                    .expect(200);

            assertThat(ada.progress()).isEqualTo("complete");
            owner.get(ada.api().replace("/api/", "/links/")).expect(200);
        }
        assertThat(link.sheet("Recipient", "Status")).containsExactly("Ada|complete");
        assertThat(team.manager().get("/api/uploads").text()).doesNotContain(ada.id());
    }

    @Test
    void uploadsAfterTheDueTimeAreTakenAndMarkedLate() {
        Instant due = Instant.now().plusSeconds(60).truncatedTo(ChronoUnit.SECONDS);
        assertThat(link.change("due_at", due.atZone(ZoneId.of("Asia/Tokyo")).toString())
                        .at("/due_at"))
                .isEqualTo(due.toString());
        assertThat(ada.page()).contains(due.toString());
        ada.send(form("bank", "bank.pdf"));
        try (TestClock.Jump jump = Guarded.server().later(Duration.ofMinutes(2))) {
            ada.send(form("passport", "passport.pdf"));
        }

        assertThat(owner.get("/api/uploads").each("uploads", "late")).containsExactly("true", "false");
        assertThat(ada.view().at("/late")).isEqualTo("true");
        assertThat(link.sheet("Late")).containsExactly("", "Late");
        link.change("due_at", due.plusSeconds(3600).toString());
        assertThat(link.sheet("Late")).containsExactly("", "");
        link.change("due_at", "2020-01-01T00:00:00Z");
        assertThat(link.sheet("Late")).containsExactly("Late", "Late");
    }

    @Test
    void aLinkClosesForEveryoneAtItsTime() {
        for (Map<String, String> bad : List.of(
                Map.of("expires_at", "2020-01-01T00:00:00Z"),
                Map.of("expires_at", "2999-01-01T00:00:00Z", "expires_in", "1d"),
                Map.of("due_at", "2999-01-01T00:00"))) {
            assertThat(owner.patchJson(link.api(), bad).problem(400, "invalid_request"))
                    .contains("_at");
        }
        link.change("expires_at", Instant.now().plusSeconds(60).toString());
        ada.sendAll();

        try (TestClock.Jump jump = Guarded.server().later(Duration.ofMinutes(2))) {
            link.stranger().get(link.url()).problem(410, "gone");
            link.stranger().post(ada.url(), form("photo", "a.pdf")).problem(410, "gone");
            ada.sendBack("bank", "They could not send another").expect(409);
            assertThat(ada.progress()).isEqualTo("complete");
        }
    }
}
