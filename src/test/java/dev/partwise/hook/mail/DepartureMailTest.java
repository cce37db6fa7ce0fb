package dev.partwise.hook.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Office;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Notices stop going to someone who is removed from a space. */
class DepartureMailTest {
    private final Office office = Office.shared();
    private final Team team = Team.on(office.server, "");
    private final Team.Member leaver = team.add("editor");
    private final String domain = "@" + team.id() + ".example";

    @BeforeEach
    void giveBothAnAddress() {
        team.manager()
                .patchJson("/api/account", Map.of("email", "manager" + domain))
                .expect(200);
        leaver.home()
                .patchJson("/api/account", Map.of("email", "leaver" + domain))
                .expect(200);
    }

    private Map<String, List<String>> notifying(String... names) {
        return Map.of("notify", Stream.of(names).map(name -> name + domain).toList());
    }

    private void send(Reply link, String file) {
        office.server.http().post(link.at("/url"), new Form().file(file, "x")).expect(201);
    }

    private void remove() {
        team.remove(team.manager(), leaver.name()).expect(204);
    }

    /** Sends what waits, and returns the texts by the name before the @. */
    private Map<String, String> mails() throws MessagingException {
        try (TestClock.Jump jump = office.server.later(Office.MAIL_DELAY)) {
            office.awaitDeliveries();
        }
        Map<String, String> texts = new HashMap<>();
        for (MimeMessage mail : office.mailbox.all()) {
            String to = mail.getHeader("To", null);
            if (to.endsWith(domain)) {
                texts.merge(to.replace(domain, ""), Mailbox.text(mail), String::concat);
            }
        }
        return texts;
    }

    @Test
    void theManagersTakeOverTheirLinkAndItsMailOpensTheSpacesInbox() throws MessagingException {
        Reply link = leaver.http().postJson("/api/requests", notifying("leaver", "private"));
        send(link, "waiting.txt");
        remove();
        send(link, "later.txt");

        Map<String, String> mails = mails();
        assertThat(mails).containsOnlyKeys("manager");
        List<String> urls = mails.get("manager")
                .lines()
                .filter(line -> line.startsWith("http"))
                .toList();
        assertThat(urls).hasSize(2).anyMatch(url -> url.contains("/inbox"));
        for (String url : urls) {
            assertThat(team.maker().home().get(url).expect(200).text()).contains("later.txt");
            leaver.home().get(url).expect(404);
        }
    }

    @Test
    void theirOwnAddressAndThoseThatTheyAddedLeaveOtherLinksToo() throws MessagingException {
        team.add("viewer")
                .home()
                .patchJson("/api/account", Map.of("email", "colleague" + domain))
                .expect(200);
        Reply link = team.manager().postJson("/api/requests", notifying("LEAVER", "client"));
        leaver.http()
                .patchJson("/api/requests/" + link.at("/id"), notifying("LEAVER", "client", "private", "colleague"))
                .expect(200);
        remove();
        send(link, "a.txt");

        assertThat(mails()).containsOnlyKeys("client", "colleague");
    }

    @Test
    void mailThatWaitsForARevokedLinkIsDroppedToo() throws MessagingException {
        Reply link = team.manager().postJson("/api/requests", notifying("leaver", "manager"));
        send(link, "a.txt");
        team.manager().delete("/api/requests/" + link.at("/id")).expect(204);
        remove();

        assertThat(mails()).containsOnlyKeys("manager");
    }
}
