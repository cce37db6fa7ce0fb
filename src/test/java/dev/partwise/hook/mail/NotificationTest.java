package dev.partwise.hook.mail;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.mail.javamail.JavaMailSenderImpl;

@Tag("storage")
@Tag("slow")
class NotificationTest {
    private static String link(Http http, String... recipients) {
        return http.postJson(
                        "/api/requests",
                        Map.of(
                                "title",
                                "Steuer für 2026",
                                "notify",
                                List.of(recipients),
                                "questions",
                                List.of(
                                        Map.of("name", "name", "label", "Your name"),
                                        Map.of("name", "email", "type", "email"))))
                .expect(201)
                .at("/url");
    }

    private static void awaitNoDeliveries(Http http) {
        await().atMost(Duration.ofSeconds(30))
                .until(() ->
                        http.get("/api/deliveries").each("deliveries", "id").isEmpty());
    }

    @Test
    void aBurstBecomesOneMailForEachRecipientAndSendersReachNoHeader() throws Exception {
        try (Mailbox mailbox = new Mailbox().start();
                TestServer server =
                        TestServer.start(mailbox.settings("partwise.mail.delay=12s", "partwise.site.name=Büro"))) {
            Http http = server.http();
            String url = link(http, "one@example.org", "two@example.org");
            List<String> ids = new ArrayList<>();
            for (String name : List.of("Zoë", "Eve\r\nBcc: eve@example.net\r\n\r\nhttp://evil.example/uploads/x")) {
                ids.add(http.post(
                                url.replace("localhost", "127.0.0.1"),
                                new Form()
                                        .field("name", name)
                                        .field("email", "typed@example.net")
                                        .file("Übersicht.pdf", "x"))
                        .expect(201)
                        .at("/id"));
            }

            mailbox.await(2);
            awaitNoDeliveries(http);

            assertThat(mailbox.all())
                    .extracting(mail -> mail.getHeader("To", null))
                    .containsExactlyInAnyOrder("one@example.org", "two@example.org");
            MimeMessage mail = mailbox.all().get(0);
            assertThat(mail.getMessageID()).startsWith("<evt_");
            assertThat(mail.getSentDate()).isNotNull();
            assertThat(mail.getSubject()).isEqualTo("New files: Steuer für 2026");
            assertThat(((InternetAddress) mail.getFrom()[0]).toUnicodeString())
                    .contains("Büro", "<partwise@localhost>");
            assertThat(String.join("\n", Collections.list(mail.getAllHeaderLines())))
                    .doesNotContain("example.net", "evil", "Eve");
            assertThat(Mailbox.text(mail))
                    .contains(
                            "“Steuer für 2026”", "Your name: Zoë", "email: typed@example.net", "Übersicht.pdf (1 byte)")
                    .contains(ids.stream()
                            .map(id -> "\n" + http.base() + "/uploads/" + id + "\n")
                            .toList())
                    .doesNotContain("\nhttp://evil");
            assertThat(http.postJson("/api/requests", Map.of("notify", List.of("a@example.org\r\nBcc: b@example.org")))
                            .problem(400, "invalid_request"))
                    .contains("notify");
        }
    }

    @Test
    void uploadsThatNeverPauseDoNotPutTheMailOff() throws IOException {
        try (Mailbox mailbox = new Mailbox().start();
                TestServer server = TestServer.start(
                        mailbox.settings("partwise.mail.delay=1m", "partwise.mail.from=Files <files@example.org>"))) {
            Http http = server.http();
            String url = link(http, "one@example.org");
            List<String> ids = new ArrayList<>();
            await().atMost(Duration.ofSeconds(30)).until(() -> {
                ids.add(http.post(url, new Form().file("a", "a")).expect(201).at("/id"));
                server.later(Duration.ofSeconds(20));
                return !mailbox.all().isEmpty();
            });
            server.later(Duration.ofMinutes(1));
            awaitNoDeliveries(http);

            String told = mailbox.all().stream().map(Mailbox::text).collect(Collectors.joining());
            assertThat(ids).allSatisfy(id -> assertThat(told).containsOnlyOnce(id));
            assertThat(mailbox.all())
                    .extracting(mail -> mail.getHeader("From", null))
                    .containsOnly("Files <files@example.org>");
        }
    }

    @Test
    void theClassOfTheMailServersReplyDecidesHoweverTheConnectionEnds() throws IOException {
        try (ScriptedMailServer smtp = new ScriptedMailServer();
                TestServer server = TestServer.start(
                        "spring.mail.host=127.0.0.1",
                        "spring.mail.port=" + smtp.port(),
                        "spring.mail.username=files",
                        "spring.mail.password=secret",
                        "partwise.mail.delay=1ms")) {
            Http http = server.http();
            String url = link(http, "one@example.org");
            Map.of("QUIT", "", ".", "252 taken").forEach((step, reply) -> {
                smtp.endAt(step, reply);
                http.post(url, new Form().file("a", "a")).expect(201);
                awaitNoDeliveries(http);
                assertThat(smtp.connections()).isOne();
            });
            for (String script :
                    List.of("GREETING 554", "AUTH 535", "MAIL 530", "RCPT 550", ". 554", "RCPT 450", ". 451")) {
                String reply = script.split(" ", 2)[1] + " not this one";
                smtp.endAt(script.split(" ", 2)[0], reply);
                http.post(url, new Form().file("a", "a")).expect(201);
                Reply listed = await().until(
                                () -> http.get("/api/deliveries"),
                                found -> found.text().contains(reply));

                assertThat(listed.at("/deliveries/0/state"))
                        .as(script)
                        .isEqualTo(reply.startsWith("5") ? "failed" : "waiting");
                http.delete("/api/deliveries/" + listed.at("/deliveries/0/id")).expect(204);
            }
            assertThat(server.bean(JavaMailSenderImpl.class).getJavaMailProperties())
                    .as("RFC 5321 gives a server ten minutes to accept a mail")
                    .containsEntry("mail.smtp.timeout", "600000")
                    .containsEntry("mail.smtps.timeout", "600000");
        }
    }

    @Test
    void aNoticeOutlastsAnOutageAndARestartAndOneForAnUndoneUploadIsDropped() throws IOException {
        Path folder = TestServer.newFolder();
        try (Mailbox mailbox = new Mailbox()) {
            String[] settings = mailbox.settings("partwise.mail.delay=1s");
            String id;
            try (TestServer server = TestServer.startIn(folder, settings)) {
                Http http = server.http();
                id = http.post(link(http, "one@example.org"), new Form().file("a", "a"))
                        .expect(201)
                        .at("/id");
                http.delete("/api/uploads/"
                                + http.post(link(http, "two@example.org"), new Form().file("a", "a"))
                                        .at("/id"))
                        .expect(204);
                await().untilAsserted(
                                () -> assertThat(http.get("/api/deliveries").text())
                                        .contains("The mail to one@example.org was not taken"));
                http.get("/actuator/health").expect(200);
            }
            mailbox.start();
            try (TestServer server = TestServer.startIn(folder, settings)) {
                awaitNoDeliveries(server.http());
                assertThat(mailbox.all())
                        .singleElement()
                        .satisfies(mail -> assertThat(Mailbox.text(mail)).contains(id));
            }
        }
    }
}
