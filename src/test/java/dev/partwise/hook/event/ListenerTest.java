package dev.partwise.hook.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.settings.HookSettings;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

@Tag("storage")
@Tag("slow")
class ListenerTest {
    @TempDir
    Path folder;

    @Test
    void eachChangeIsOneSignedEventAndOneJournalLineWhileAnotherListenerHangs() throws Exception {
        Path journal = folder.resolve("logs/events.jsonl");
        try (Receiver slow = new Receiver();
                Receiver quick = new Receiver();
                TestServer server =
                        TestServer.withYaml("""
                        partwise.hooks.listeners:
                          - {url: '%s', events: [upload.completed]}
                          - {url: '%s', secret: 'whsec_b2xk %s'}
                          - {journal: %s}
                        """.formatted(slow.url(), quick.url(), Receiver.SECRET, journal))) {
            slow.hang();
            Http http = server.http();
            http.post("/api/uploads", new Form().field("no", "file")).expect(400);
            Reply upload = http.upload(new Form().file("ä", "1").file("b", "2").field("note", "two\nlines"));
            http.delete("/api/files/" + upload.at("/files/0/id")).expect(204);
            http.delete("/api/uploads/" + upload.at("/id")).expect(204);
            http.upload(new Form().file("c", "3").field("_expires", "1m"));
            server.later(Duration.ofMinutes(1));

            List<Receiver.Call> calls = quick.awaitCalls(5);

            assertThat(calls.stream().map(call -> call.at("/type")))
                    .containsExactly(
                            "upload.completed", "file.deleted", "upload.deleted", "upload.completed", "upload.expired");
            assertThat(Json.parse(calls.get(0).body()).get("data")).isEqualTo(upload.json());
            assertThat(calls.get(4).at("/data/url")).startsWith(http.base());
            for (Receiver.Call call : calls) {
                new com.standardwebhooks.Webhook(Receiver.SECRET).verify(call.body(), call.headers());
            }
            await().untilAsserted(() -> assertThat(Files.readAllLines(journal).stream()
                            .map(line -> Json.parse(line).get("id").asString()))
                    .containsExactlyElementsOf(
                            calls.stream().map(Receiver.Call::id).toList()));
            await().until(
                            () -> http.get("/api/deliveries").each("deliveries", "type"),
                            List.of("upload.completed", "upload.completed")::equals);
        }
    }

    @Test
    void aFailingDeliveryKeepsItsIdShowsItsErrorAndCanBeSentAgain() throws IOException {
        try (Receiver receiver = new Receiver();
                TestServer server = TestServer.withYaml(
                        "partwise.hooks.listeners: [{url: '%s', first-retry: 100ms, give-up-after: 1h}]"
                                .formatted(receiver.url()))) {
            Http http = server.http();
            receiver.answer(302, "moved away");
            http.store("a", "x");
            receiver.awaitCalls(2);
            server.later(Duration.ofHours(1));
            await().until(() -> !http.get("/api/deliveries?state=failed")
                    .each("deliveries", "id")
                    .isEmpty());
            Reply failed = http.get("/api/deliveries");

            assertThat(failed.at("/deliveries/0/last_error")).isEqualTo("HTTP 302 moved away");
            assertThat(receiver.calls())
                    .hasSize(Integer.parseInt(failed.at("/deliveries/0/attempts")))
                    .hasSizeGreaterThan(1);

            receiver.answer(200, "");
            http.send("POST", "/api/deliveries/" + failed.at("/deliveries/0/id") + "/retry", null)
                    .expect(202);

            await().until(() ->
                    http.get("/api/deliveries").each("deliveries", "id").isEmpty());
            assertThat(receiver.calls().stream().map(Receiver.Call::id))
                    .containsOnly(failed.at("/deliveries/0/event_id"));
        }
    }

    @Test
    void aReceiverThatIsGoneIsNotAskedAgain() throws IOException {
        try (Receiver receiver = new Receiver();
                TestServer server = TestServer.start("partwise.hooks.listeners[0].url=" + receiver.url())) {
            receiver.answer(410, "");
            server.http().store("a", "x");

            await().until(
                            () -> server.http()
                                    .get("/api/deliveries?state=failed")
                                    .each("deliveries", "attempts"),
                            List.of("1")::equals);
        }
    }

    @Test
    void byDefaultPausesGrowFromSecondsToAnHourAndOutlastADay() {
        HookSettings.ListenerSpec spec = new Binder(new MapConfigurationPropertySource(Map.of("it.journal", "a")))
                .bind("it", HookSettings.ListenerSpec.class)
                .get();
        Listener listener = new Listener("it", (id, json) -> {}, spec);

        assertThat(Stream.generate(() -> listener.backoffMillis(1)).limit(50).distinct())
                .hasSizeGreaterThan(10)
                .allMatch(pause -> pause >= 2000 && pause <= 3000);
        assertThat(listener.backoffMillis(5000)).isBetween(2_500_000L, 3_600_000L);
        assertThat(spec.giveUpAfter()).isGreaterThan(Duration.ofDays(1));
    }

    @Test
    void aCommandGetsUsersValuesAsDataAndNothingForAMissingOne() throws IOException {
        Path script = Files.writeString(
                folder.resolve("note.sh"), "cat >$0.event; printf '[%s]' \"$@\" >$0.new; mv $0.new $0.seen");
        try (TestServer server = TestServer.withYaml("""
                partwise.hooks.listeners:
                  - command: [sh, %s, "--note={field.note}", "--none={field.none}", "{field.empty}", "{field.dash}", "{filename}", --, "{field.dash}"]
                """.formatted(script))) {
            Reply upload = server.http()
                    .upload(new Form()
                            .file("ä b", "x")
                            .field("note", "$(id); {id} $1")
                            .field("empty", "")
                            .field("dash", "-rf"));

            await().until(() -> Files.exists(folder.resolve("note.sh.seen")));

            assertThat(Files.readString(folder.resolve("note.sh.seen")))
                    .isEqualTo("[--note=$(id); {id} $1][./-rf][ä b][--][-rf]");
            assertThat(Json.parse(Files.readString(folder.resolve("note.sh.event")))
                            .get("data"))
                    .isEqualTo(upload.json());
        }
    }
}
