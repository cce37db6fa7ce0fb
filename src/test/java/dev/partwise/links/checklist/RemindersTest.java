package dev.partwise.links.checklist;

import static dev.partwise.support.Asking.form;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.Form;
import dev.partwise.support.PostOffice;
import dev.partwise.support.Reply;
import dev.partwise.support.SecureMailbox;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RemindersTest {
    private static final Duration DAY = Duration.ofDays(1);

    private final PostOffice post = new PostOffice();
    private final Asking link = Asking.of(post.owner, "questions", Asking.DOCUMENTS);
    private final Asking.Person ada = link.add("Ada", post.at("ada"));

    private static List<String> reminded(List<SecureMailbox.Received> mails) {
        return mails.stream()
                .filter(mail -> mail.subject().equals("Reminder: Tax"))
                .map(mail -> mail.to().split("@", 2)[0])
                .toList();
    }

    private void schedule(Duration untilDue, String... spans) {
        post.owner
                .patchJson(link.api(), Map.of("due_at", post.in(untilDue).toString(), "remind", List.of(spans)))
                .expect(200);
    }

    private Reply remind(String... ids) {
        return post.owner.postJson(link.api() + "/remind", Map.of("recipient_ids", List.of(ids)));
    }

    @Test
    void thoseWhoAreNotCompleteAreToldWhatIsMissingAtMostOnceADay() {
        ada.send(form("bank", "bank.pdf"));
        link.add("Bob", post.at("bob")).sendAll();
        link.add("No address", "");

        assertThat(link.remind().expect(200).text()).isEqualTo("{\"sent\":1,\"skipped\":1}");
        assertThat(link.remind().at("/sent")).isEqualTo("0");

        assertThat(post.mails())
                .filteredOn(mail -> mail.subject().startsWith("Reminder"))
                .singleElement()
                .satisfies(mail -> {
                    assertThat(mail.to()).isEqualTo(post.at("ada"));
                    assertThat(mail.text())
                            .contains("- Passport", ada.url() + "\n")
                            .doesNotContain("Bank statement", link.token());
                });
        post.server.later(Duration.ofHours(23));
        post.owner.delete(ada.api()).expect(204);
        link.add("Ada again", post.at("ADA"));
        assertThat(link.remind().at("/sent")).isEqualTo("0");
        post.server.later(Duration.ofHours(1));
        assertThat(link.remind().at("/sent")).isEqualTo("1");
    }

    @Test
    void theChosenAreRemindedAndThoseAtOneAddressTogether() {
        Asking.Person first = link.add("Cy", post.at("parent"));
        Asking.Person second = link.add("Di", post.at("parent"));

        assertThat(remind().at("/sent")).isEqualTo("0");
        remind(ada.id(), Asking.of(post.owner).add("Other", post.at("other")).id())
                .expect(404);
        assertThat(remind(first.id(), second.id()).at("/sent")).isEqualTo("1");

        assertThat(post.mails())
                .singleElement()
                .satisfies(mail -> assertThat(mail.text())
                        .contains(first.url(), second.url())
                        .doesNotContain(ada.url()));
    }

    @Test
    void eachScheduledOneIsSentOnceAndNeverToSomeoneWhoIsComplete() {
        Asking.Person bob = link.add("Bob", post.at("bob"));
        schedule(Duration.ofDays(8), "30d", "7d", "1d");

        assertThat(reminded(post.mailsAfter(Duration.ofHours(23)))).isEmpty();
        assertThat(reminded(post.mailsAfter(Duration.ofHours(1)))).containsExactly("ada", "bob");
        bob.sendAll();
        link.change("description", "An edit repeats nothing");
        assertThat(reminded(post.mailsAfter(Duration.ofDays(5)))).isEmpty();
        assertThat(reminded(post.mailsAfter(DAY))).containsExactly("ada");
        assertThat(reminded(post.mailsAfter(Duration.ofDays(5)))).isEmpty();
    }

    @Test
    void aScheduledOneWaitsForItsDayAndIsDroppedForWhoeverFinishesOrStopsMeanwhile() {
        Asking.Person bob = link.add("Bob", post.at("bob"));
        Asking.Person cy = link.add("Cy", post.at("cy"));
        schedule(Duration.ofHours(49), "2d");
        link.remind().expect(200);
        assertThat(reminded(post.mails())).hasSize(3);

        assertThat(reminded(post.mailsAfter(Duration.ofHours(1)))).isEmpty();
        assertThat(ada.view().at("/mail/state")).isEqualTo("waiting");
        bob.sendAll();
        link.stranger().post(cy.url() + "/stop", new Form()).expect(200);
        assertThat(reminded(post.mailsAfter(DAY))).containsExactly("ada");
    }

    @Test
    void theStopLinkActsOnlyOnAPostAndHoldsForThatAddress() {
        link.remind().expect(200);
        SecureMailbox.Received mail = post.mails().get(0);
        String stop = ada.url() + "/stop";
        assertThat(mail.text()).contains(stop);
        assertThat(mail.header("List-Unsubscribe")).isEqualTo("<" + stop + ">");

        link.stranger().get(stop).expect(200);
        assertThat(ada.view().at("/reminders_stopped")).isEqualTo("false");
        link.stranger()
                .post(stop, "application/x-www-form-urlencoded", mail.header("List-Unsubscribe-Post"))
                .expect(200);
        assertThat(ada.view().at("/reminders_stopped")).isEqualTo("true");

        post.server.later(DAY);
        assertThat(link.remind().at("/sent")).isEqualTo("0");
        assertThat(ada.change("email", post.at("new")).at("/reminders_stopped")).isEqualTo("false");
        link.stranger().post(stop, new Form()).expect(200);
        assertThat(ada.view().at("/reminders_stopped")).isEqualTo("false");
        assertThat(ada.change("email", post.at("ada")).at("/reminders_stopped")).isEqualTo("true");
        link.stranger().post(link.url() + "/stop", new Form()).expect(404);
    }

    @Test
    void nobodyIsRemindedOfALinkThatIsClosed() {
        schedule(Duration.ofDays(2), "1d");
        link.change("expires_in", "1h");

        assertThat(post.mailsAfter(DAY)).isEmpty();
        link.remind().expect(409);
        link.tryAdd(post.at("bob"), true).expect(409);
        assertThat(link.list().each("recipients", "name")).containsExactly("Ada");
    }

    @Test
    void remindersNeedADueTimeAndGoWithIt() {
        assertThat(post.owner
                        .patchJson(link.api(), Map.of("remind", List.of("1d")))
                        .problem(400, "invalid_request"))
                .contains("due_at");
        schedule(Duration.ofDays(2), "1d");
        for (String bad : List.of("soon", "never", "0d")) {
            post.owner.patchJson(link.api(), Map.of("remind", List.of(bad))).problem(400, "invalid_request");
        }

        assertThat(link.change("due_at", "").json().get("remind")).isEmpty();
        assertThat(post.mailsAfter(DAY)).isEmpty();
    }
}
