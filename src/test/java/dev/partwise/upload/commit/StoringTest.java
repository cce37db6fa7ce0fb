package dev.partwise.upload.commit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class StoringTest {
    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start() {
        server = TestServer.start();
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void deletingEveryUploadLeavesNoBytes() {
        http.get("/api/uploads?limit=1000")
                .each("uploads", "id")
                .forEach(id -> http.erase("/api/uploads/" + id).expect(204));
        await().until(server::storedCount, count -> count == 0);
    }

    @Test
    void anUploadReadsBackAsItWasAcknowledged() {
        byte[] content = Bytes.fresh(6_000_000);
        Reply created = http.upload(
                new Form().field("note", "naïve \0 text").file("a.bin", content).file("empty", ""));

        assertThat(http.get(created.header("Location")).json()).isEqualTo(created.json());
        assertThat(http.get("/api/files/" + created.at("/files/0/id")).json())
                .isEqualTo(created.json().at("/files/0"));
        assertThat(http.get(created.at("/files/0/url")).bytes()).isEqualTo(content);
        assertThat(http.get(created.at("/files/1/url")).expect(200).bytes()).isEmpty();
        assertThat(http.get(created.at("/files/0/url"), "Range", "bytes=5500000-5500009")
                        .bytes())
                .isEqualTo(Arrays.copyOfRange(content, 5_500_000, 5_500_010));
        assertThat(http.get("/api/files/" + created.at("/files/0/id") + "?include=base64")
                        .at("/base64_file"))
                .isEqualTo(Bytes.base64(content));
        assertThat(created.at("/created_at")).matches("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z");
    }

    @Test
    void everyKindOfBodyIsStored() {
        List<Reply> replies = List.of(
                http.post(
                        "/api/uploads", "application/json", "{\"base64_file\":\"aGk=\",\"filename\":\"a\",\"n\":1.50}"),
                http.post("/api/uploads", "application/x-www-form-urlencoded", "filename=a&base64_file=aGk%3D"),
                http.post("/api/uploads", "application/octet-stream", "hi"),
                http.send(
                        "PUT", "/files/a", "hi".getBytes(UTF_8), "Content-Type", "application/x-www-form-urlencoded"));

        replies.forEach(reply -> assertThat(
                        http.get(reply.expect(201).at("/files/0/url")).text())
                .isEqualTo("hi"));
        assertThat(http.get(replies.get(0).header("Location")).text())
                .contains("\"json\":{\"filename\":\"a\",\"n\":1.50}");
    }

    @Test
    void aRequestWithoutFilesIsRefused() {
        assertThat(http.post("/api/uploads", new Form().field("file", "a.txt")).problem(400, "no_files"))
                .contains("file=@FILE");
    }

    @Test
    void aFaultInTheLastPartStoresNothing() {
        http.post(
                        "/api/uploads",
                        new Form().file("good", Bytes.fresh(6_000_000)).field("_expires", "soon"))
                .problem(400, "invalid_request");

        assertThat(http.get("/api/files").each("files", "id")).isEmpty();
        assertThat(server.storedCount()).isZero();
    }

    @Test
    void anUploadInFlightIsUnseenAndItsBytesGoWithItsClient() throws Exception {
        byte[] body = new Form()
                .file("whole", Bytes.fresh(100_000))
                .file("half", Bytes.fresh(200_000))
                .bytes();
        try (Wire wire =
                http.open("POST", "/api/uploads", "Content-Type", Form.TYPE, "Content-Length", "" + body.length)) {
            wire.send(Arrays.copyOf(body, 200_000));
            await().until(server::storedCount, count -> count > 0);
            server.awaitSweep();
            assertThat(server.storedCount()).isPositive();
            assertThat(http.get("/api/files").each("files", "id")).isEmpty();
        }
        await().until(server::storedCount, count -> count == 0);
        assertThat(http.get("/api/uploads").each("uploads", "id")).isEmpty();
    }

    @Test
    void equalContentIsKeptOnceAndOutlivesItsDuplicate() {
        byte[] content = Bytes.fresh(100_000);
        Reply first = http.upload(new Form().file("a", content).file("b", content));
        String third = http.store("c", content);
        assertThat(server.storedCount()).isEqualTo(1);

        http.erase(first.header("Location")).expect(204);

        http.get(first.at("/files/0/url")).problem(404, "not_found");
        assertThat(http.get(third + "/content").bytes()).isEqualTo(content);
    }

    @Test
    void duplicatesThatAreStoredAndDeletedAtOnceNeverHarmEachOther() {
        byte[] content = Bytes.fresh(50_000);
        Parallel.run(6, worker -> {
            for (int round = 0; round < 15; round++) {
                String file = http.store("twin", content);
                assertThat(http.get(file + "/content").bytes()).isEqualTo(content);
                http.erase(file).expect(204);
            }
        });
    }

    @Test
    void anExpiredUploadIsGoneWithItsBytes() {
        Reply created = http.post("/api/uploads?_expires=1h", new Form().file("a", Bytes.fresh(10)))
                .expect(201);

        assertThat(Duration.between(Instant.parse(created.at("/created_at")), Instant.parse(created.at("/expires_at"))))
                .hasHours(1);
        assertThat(created.json().get("fields")).isEmpty();
        try (var later = server.later(Duration.ofHours(1))) {
            await().until(server::storedCount, count -> count == 0);
        }
        http.get(created.header("Location")).problem(404, "not_found");
    }

    @Test
    void listsAreNewestFirstAndAPageIgnoresLaterUploads() {
        IntStream.range(0, 5).forEach(i -> http.store("f" + i, "content " + i));

        Reply first = http.get("/api/files?limit=3");
        Reply uploads = http.get("/api/uploads?limit=4");
        http.store("later", "later");
        Reply second = http.get("/api/files?limit=3&cursor=" + first.at("/next"));

        assertThat(first.each("files", "path")).containsExactly("f4", "f3", "f2");
        assertThat(second.each("files", "path")).containsExactly("f1", "f0");
        assertThat(second.json().get("next").isNull()).isTrue();
        assertThat(http.get("/api/uploads?cursor=" + uploads.at("/next")).at("/uploads/0/files/0/path"))
                .isEqualTo("f0");
        http.get("/api/files?cursor=nonsense").problem(400, "invalid_request");
        http.get("/api/files?limit=many").problem(400, "invalid_request");
    }

    @Test
    void aPathServesItsNewestFileAndKeepsTheOlder() {
        http.store("notes/a.txt", "old");
        String newer = http.store("notes/a.txt", "new");
        assertThat(http.get("/files/notes/a.txt").text()).isEqualTo("new");

        http.erase(newer).expect(204);

        assertThat(http.get("/files/notes/a.txt").text()).isEqualTo("old");
    }

    @Test
    void aSpanThatCouldBeMonthsIsRefusedWithBothSpellings() {
        assertThat(http.post("/api/uploads?_expires=6M", new Form().file("a", "a"))
                        .problem(400, "invalid_request"))
                .contains("6m for minutes", "180d for months");
        http.postJson("/api/requests", Map.of("expires_in", "6 M")).problem(400, "invalid_request");
        new Tus(http).tryCreate(1, "_expires", "6M").problem(400, "invalid_request");
        http.post("/api/uploads?_expires=7D", new Form().file("a", "a")).expect(201);
    }
}
