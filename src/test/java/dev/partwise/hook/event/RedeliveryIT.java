package dev.partwise.hook.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.JarServer;
import dev.partwise.support.Mailbox;
import dev.partwise.support.Receiver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedeliveryIT {
    @Test
    void anEventThatWasOnItsWayAtAKillArrivesAfterTheRestart(@TempDir Path data) throws IOException {
        try (Receiver receiver = new Receiver()) {
            String listener = "partwise.hooks.listeners[0].url=" + receiver.url();
            receiver.hang();
            try (JarServer server = JarServer.start(data, listener)) {
                server.http().store("first", "1");
                server.http().store("second", "2");
                receiver.awaitCalls(1);
            }
            receiver.answer(200, "");

            try (JarServer server = JarServer.start(data, listener)) {
                List<Receiver.Call> calls = receiver.awaitCalls(3);

                assertThat(calls.stream().map(call -> call.at("/data/files/0/path")))
                        .containsExactly("first", "first", "second");
                assertThat(calls.get(1).id()).isEqualTo(calls.get(0).id());
                await().until(() -> server.http()
                        .get("/api/deliveries")
                        .each("deliveries", "id")
                        .isEmpty());
            }
        }
    }

    @Test
    void aNoticeThatWasWaitingAtAKillIsMailedAfterTheRestart(@TempDir Path data) throws IOException {
        try (Mailbox mailbox = new Mailbox()) {
            String id;
            try (JarServer server = JarServer.start(data, mailbox.settings("partwise.mail.delay=3s"))) {
                String link = server.http()
                        .postJson("/api/requests", Map.of("notify", List.of("owner@example.org")))
                        .at("/url");
                id = server.http()
                        .post(link, new Form().file("a", "a"))
                        .expect(201)
                        .at("/id");
            }
            try (JarServer server = JarServer.start(data, mailbox.start().settings())) {
                assertThat(Mailbox.text(mailbox.await(1).get(0))).contains(id);
            }
        }
    }
}
