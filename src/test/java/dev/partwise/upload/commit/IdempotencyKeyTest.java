package dev.partwise.upload.commit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class IdempotencyKeyTest {
    private final Http stranger = Guarded.server().http();
    private final Http owner = Guarded.newUser("");
    private final Form form = new Form().file("a.txt", "once").field("note", "n");

    private static Http keyed(Http http, String key) {
        return http.with("Idempotency-Key", key);
    }

    @Test
    void aRepeatGetsTheFirstReplyWhateverItsBoundaryAndQuotes() {
        Reply first = keyed(owner, "k").upload(form);
        String rebounded = new String(form.bytes(), UTF_8).replace(Form.BOUNDARY, "other");
        Reply again = keyed(owner, "\"k\"")
                .post("/api/uploads", "multipart/form-data; boundary=other", rebounded)
                .expect(201);

        assertThat(again.text()).isEqualTo(first.text());
        assertThat(owner.get("/api/uploads").each("uploads", "id")).hasSize(1);
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("4");
        owner.delete(first.header("Location")).expect(204);
        assertThat(keyed(owner, "k").upload(form).text()).isEqualTo(first.text());
        assertThat(owner.get("/api/uploads").each("uploads", "id")).isEmpty();
    }

    @Test
    void theSameKeyWithOtherContentIsRefused() {
        keyed(owner, "k").upload(form);
        for (Form other : List.of(
                new Form().file("a.txt", "other").field("note", "n"),
                new Form().file("b.txt", "once").field("note", "n"),
                new Form().file("a.txt", "once"))) {
            keyed(owner, "k").post("/api/uploads", other).problem(422, "invalid_request");
        }
        keyed(owner, "k").post("/api/uploads?_expires=1h", form).problem(422, "invalid_request");
        keyed(owner, "k".repeat(256)).post("/api/uploads", form).problem(400, "invalid_request");
    }

    @Test
    void aKeyBelongsToOneAccountOrLinkAndARefusalDoesNotUseItUp() {
        keyed(owner, "k").post("/api/uploads", new Form().field("no", "file")).expect(400);
        Set<String> ids = new HashSet<>(Set.of(
                keyed(owner, "k").upload(form).at("/id"),
                keyed(Guarded.newUser(""), "k").upload(form).at("/id")));
        for (int i = 0; i < 2; i++) {
            ids.add(keyed(stranger, "k")
                    .post(owner.postJson("/api/requests", Map.of()).at("/url"), form)
                    .expect(201)
                    .at("/id"));
        }
        assertThat(ids).hasSize(4);
    }

    @Test
    void aRepeatIsAnsweredOnTheLinkThatTheFirstSpent() {
        String url = owner.postJson("/api/requests", Map.of("max_files", 2)).at("/url");
        form.field("_tus", new Tus(stranger, url + "/tus/").hold("held", Bytes.fresh(9)));
        String receipt = keyed(stranger, "k").post(url, form).expect(201).text();

        assertThat(keyed(stranger, "k").post(url, form).expect(201).text()).isEqualTo(receipt);
        keyed(stranger, "new").post(url, form).problem(410, "gone");
    }

    @Test
    void racingRepeatsStoreOnceEvenWhereThereIsRoomForOne() {
        Http small = Guarded.newUser(4);
        List<Reply> replies = new CopyOnWriteArrayList<>();
        Parallel.run(12, i -> replies.add(keyed(small, "k").post("/api/uploads", form)));

        assertThat(replies.stream()
                        .filter(reply -> reply.status() != 409)
                        .map(reply -> reply.expect(201).at("/id"))
                        .distinct())
                .containsExactlyElementsOf(small.get("/api/uploads").each("uploads", "id"))
                .hasSize(1);
    }

    @Test
    void aRepeatAfterARestartMakesNoSecondEvent() throws IOException {
        Path data = TestServer.newFolder();
        try (Receiver receiver = new Receiver()) {
            List<String> ids = new ArrayList<>();
            for (String key : List.of("k", "k")) {
                try (TestServer server =
                        TestServer.startIn(data, "partwise.hooks.listeners[0].url=" + receiver.url())) {
                    ids.add(keyed(server.http(), key)
                            .send("PUT", "/files/a", new byte[3], "If-None-Match", "*")
                            .expect(201)
                            .at("/id"));
                    await().until(() -> server.http()
                            .get("/api/deliveries")
                            .each("deliveries", "id")
                            .isEmpty());
                }
            }
            assertThat(ids).containsOnly(receiver.calls().get(0).at("/data/id"));
            assertThat(receiver.calls()).hasSize(1);
        }
    }

    @Test
    void ofRacingConditionalPutsOneWins() {
        String tag = "*";
        for (String header : List.of("If-None-Match", "If-Match")) {
            Http conditional = owner.with(header, tag);
            List<Reply> replies = new CopyOnWriteArrayList<>();
            Parallel.run(8, i -> replies.add(conditional.send("PUT", "/files/lock", Bytes.fresh(100_000))));

            tag = owner.get("/files/lock").header("ETag");
            assertThat(replies)
                    .filteredOn(reply -> reply.status() != 412)
                    .extracting(reply -> reply.expect(201).header("ETag"))
                    .containsExactly(tag);
        }
        owner.send("PUT", "/files/lock", new byte[1], "If-Match", "W/" + tag).problem(412, "invalid_request");
        owner.send("PUT", "/files/lock", new byte[1], "If-None-Match", "\"x\", W/" + tag)
                .expect(412);
        owner.send("PUT", "/files/none", new byte[1], "If-Match", "*").expect(412);
        owner.send("PUT", "/files/lock", new byte[1], "If-Match", "\"x\", " + tag)
                .expect(201);
    }
}
