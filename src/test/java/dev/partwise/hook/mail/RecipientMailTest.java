package dev.partwise.hook.mail;

import static dev.partwise.support.Asking.form;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.PostOffice;
import dev.partwise.support.Reply;
import dev.partwise.support.SecureMailbox;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.InternetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The mail to a request link's recipients, through a server that requires STARTTLS and a login. */
class RecipientMailTest {
    private final PostOffice post = new PostOffice();
    private final Asking link = Asking.of(post.owner, "questions", Asking.DOCUMENTS);

    private void useUpTheDay() {
        String list = IntStream.range(0, PostOffice.PER_DAY)
                .mapToObj(i -> post.at("p" + i))
                .collect(Collectors.joining("\n"));
        Asking.of(post.owner).tryAdd(list, true).expect(201);
    }

    @Test
    void anInvitationGoesOutOnceInTwoPartsWithTheirUrlAndWithoutThePassword() throws MessagingException {
        link.change("password", "sesame");
        link.change("due_at", "2999-01-31T17:00:00+01:00[Europe/Berlin]");
        Asking.Person ada = link.invite("Ada", post.at("ada"));
        link.invite("Ada", post.at("ada"));
        link.invite("No address", "");
        Asking.Person bob = link.add("Bob", post.at("bob"));

        List<SecureMailbox.Received> mails = post.mails();

        assertThat(mails).extracting(SecureMailbox.Received::to).containsExactly(post.at("ada"));
        SecureMailbox.Received mail = mails.get(0);
        InternetAddress from = (InternetAddress) mail.message().getFrom()[0];
        assertThat(from.getAddress()).isEqualTo(SecureMailbox.LOGIN);
        assertThat(from.getPersonal()).isEqualTo(PostOffice.SITE);
        assertThat(mail.header("Reply-To")).isEqualTo(post.at("owner"));
        assertThat(List.of(mail.text(), mail.html()))
                .allSatisfy(part -> assertThat(part)
                        .contains(
                                "Hello Ada",
                                ada.url(),
                                "Passport",
                                "Photo (optional)",
                                "31 January 2999 at 17:00 (Europe/Berlin)",
                                "Büro")
                        .doesNotContain("sesame", link.token()));
        assertThat(ada.view().at("/mail/state")).isEqualTo("sent");
        assertThat(bob.view().json().get("mail").isNull()).isTrue();
    }

    @Test
    void usersTextStaysTextInHeadersAndInHtml() throws MessagingException {
        String title = "<b>Tax</b> =?UTF-8?Q?=0D=0ABcc:_eve@example.net?= 😀 ü";
        link.change("title", title);
        link.change("description", "<script>x</script>\r\n.\r\nRCPT TO:<eve@example.net>");
        Asking.Person ada = link.invite("<img src=x> \"Ada\"", post.at("ada"));
        ada.send(form("bank", "<u>a.pdf"));
        ada.sendBack("bank", "<a href=\"x\">Here</a>").expect(200);

        List<SecureMailbox.Received> mails = post.mails();

        assertThat(mails).hasSize(3);
        for (SecureMailbox.Received mail : mails) {
            assertThat(mail.to()).isEqualTo(post.at("ada"));
            assertThat(mail.subject()).endsWith(title);
            assertThat(String.join("\n", Collections.list(mail.message().getAllHeaderLines())))
                    .doesNotContain("Bcc", "img");
            assertThat(mail.html())
                    .contains("&lt;img src=x&gt;", "&lt;b&gt;Tax", "Büro &lt;&amp;&gt; Co")
                    .doesNotContain("<b>", "<script", "<img", "<u>", "href=\"x\"");
        }
        assertThat(mails.get(0).text()).contains("<script>x</script>\n  .\n  RCPT TO:");
        assertThat(mails)
                .anySatisfy(mail -> assertThat(mail.text())
                        .contains("“Bank statement” again", "<a href=\"x\">Here</a>", ada.url()));
    }

    @Test
    void aBurstGetsOneReceiptAndAnAddressThatASenderTypedGetsNothing() {
        link.change("questions", List.of(Asking.DOCUMENTS.get(0), Map.of("name", "email", "type", "email")));
        Asking.Person ada = link.add("Ada", post.at("ada"));
        ada.send(form("file", "first.pdf").field("email", post.at("typed")));
        ada.send(form("file", "second.pdf"));
        link.add("Bob", "").send(form("file", "bob.pdf").field("email", post.at("typed")));
        link.stranger()
                .post(link.url(), form("passport", "c.pdf").field("email", post.at("typed")))
                .expect(201);

        assertThat(post.mails()).singleElement().satisfies(mail -> {
            assertThat(mail.to()).isEqualTo(post.at("ada"));
            assertThat(mail.text())
                    .contains("first.pdf", "second.pdf", "Still missing:\n  - Passport")
                    .doesNotContain("bob.pdf", "Received/");
        });
    }

    @Test
    void besideEachAddressTheOwnerSeesWhetherItsMailWentOutOrWhyNot() {
        List<String> addresses = List.of(post.at("fine"), post.at("unknown"), post.at("busy"));
        Asking notifying = Asking.of(post.owner, "notify", addresses);
        link.stranger().post(notifying.url(), form("file", "a.pdf")).expect(201);
        link.tryAdd(String.join("\n", addresses), true).expect(201);

        assertThat(post.mails()).hasSize(2);

        for (JsonNode list : List.of(
                link.list().json().get("recipients"),
                post.owner.get(notifying.api()).json().get("notifications"))) {
            assertThat(list).map(one -> one.at("/mail/state").asString()).containsExactly("sent", "refused", "waiting");
            assertThat(list.at("/1/mail/reason").asString()).contains("550 No such user");
            assertThat(list.at("/2/mail/reason").asString()).contains("452 Mailbox full");
        }
        assertThat(post.owner
                        .get("/links/requests/" + link.id() + "/recipients")
                        .text())
                .contains("550 No such user");
        Reply corrected = post.owner.patchJson(
                link.api() + "/recipients/" + link.list().at("/recipients/1/id"), Map.of("email", post.at("known")));
        assertThat(post.mails())
                .singleElement()
                .satisfies(mail -> assertThat(mail.text()).contains(corrected.at("/url")));
        post.owner.delete(link.api()).expect(204);
        notifying.change("notify", List.of());
    }

    @Test
    void mailOverTheDailyLimitWaitsAndHoldsUpNeitherOtherAccountsNorTheOwnersOwn() {
        useUpTheDay();
        assertThat(post.mails()).hasSize(PostOffice.PER_DAY);
        Asking.Person ada = link.invite("Ada", post.at("ada"));
        Asking notifying = Asking.of(post.owner, "notify", List.of(post.at("owner"), post.at("colleague")));
        link.stranger().post(notifying.url(), form("file", "a.pdf")).expect(201);
        Asking.of(new PostOffice().owner).invite("Bob", post.at("bob"));

        assertThat(post.mails())
                .extracting(SecureMailbox.Received::to)
                .containsExactlyInAnyOrder(post.at("owner"), post.at("bob"));
        assertThat(ada.view().at("/mail/state")).isEqualTo("waiting");
        assertThat(ada.view().at("/mail/reason")).contains("partwise.mail.per-day");
        assertThat(post.mailsAfter(Duration.ofHours(23))).isEmpty();
        assertThat(post.mailsAfter(Duration.ofHours(1)))
                .extracting(SecureMailbox.Received::to)
                .containsExactlyInAnyOrder(post.at("ada"), post.at("colleague"));
        assertThat(ada.view().at("/mail/state")).isEqualTo("sent");
    }

    @Test
    void aWaitingMailDoesNotGoToAnAddressThatWasCorrectedOrRemoved() {
        useUpTheDay();
        String url = link.invite("Ada", post.at("wrong"))
                .change("email", post.at("right"))
                .at("/url");
        post.owner.delete(link.invite("Bob", post.at("bob")).api()).expect(204);
        assertThat(post.mails()).hasSize(PostOffice.PER_DAY);

        assertThat(post.mailsAfter(Duration.ofDays(1))).singleElement().satisfies(mail -> {
            assertThat(mail.to()).isEqualTo(post.at("right"));
            assertThat(mail.text()).contains(url);
        });
    }

    @Test
    void anInvitationThatAClosedLinkKeptBackCanBeSentOnceItIsOpenAgain() {
        useUpTheDay();
        link.change("expires_in", "1h");
        Asking.Person ada = link.invite("Ada", post.at("ada"));
        assertThat(post.mails()).hasSize(PostOffice.PER_DAY);
        assertThat(post.mailsAfter(Duration.ofDays(1))).isEmpty();

        link.change("expires_in", "1d");
        ada.change("send", true);

        assertThat(post.mails()).extracting(SecureMailbox.Received::to).containsExactly(post.at("ada"));
    }

    @Test
    void theStateOfAMailIsKeptForAYear() {
        Asking.Person ada = link.invite("Ada", post.at("ada"));
        assertThat(post.mails()).hasSize(1);

        post.server.later(Duration.ofDays(300));
        post.server.awaitSweep();
        assertThat(ada.view().at("/mail/state")).isEqualTo("sent");
        post.server.later(Duration.ofDays(70));
        post.server.awaitSweep();
        assertThat(ada.view().json().get("mail").isNull()).isTrue();
    }

    @Test
    void anInvitationThatWasRefusedCanBeSentAgain() {
        Asking.Person ada = link.invite("Ada", post.at("unknown"));
        assertThat(post.mails()).isEmpty();
        Instant refused = Instant.parse(ada.view().at("/mail/at"));
        post.server.later(Duration.ofMinutes(1));

        ada.change("send", true);

        assertThat(Instant.parse(ada.view().at("/mail/at"))).isAfter(refused);
    }
}
