package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Office;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ObjectHooksTest {
    private final Office office = Office.shared();
    private final S3 s3 = S3.on(office.server, "");

    @AfterEach
    void openTheGate() {
        office.gate.answer(200, "");
    }

    @Test
    void aGateSeesTheDetectedTypeAndItsRefusalStoresNothing() {
        s3.put("box/a", "kept").expect(200);
        office.gate.answer(call ->
                new Receiver.Answer(403, Json.write(Map.of("reason", "No " + call.at("/data/files/0/content_type")))));

        assertThat(refused(s3.put("box/a", "%PDF-1.7\n", "Content-Type", "image/png"), 403, "AccessDenied"))
                .contains("No application/pdf");
        refused(s3.put("box/b", "", "x-amz-copy-source", "box/a"), 403, "AccessDenied");
        office.gate.answer(500, "");
        refused(s3.put("box/a", "new"), 503, "ServiceUnavailable");

        assertThat(s3.keys("box")).containsExactly("a");
        assertThat(s3.read("box/a")).isEqualTo("kept");
    }

    @Test
    void listenersHearOfObjectsWithUrlsOfTheJsonApi() {
        String space = s3.api().get("/api/account").at("/id");
        s3.put("box/a", "a").expect(200);
        s3.delete("box/a").expect(204);
        office.awaitDeliveries();

        List<Receiver.Call> calls = office.everything.calls().stream()
                .filter(call -> call.at("/space").equals(space))
                .toList();
        assertThat(calls).map(call -> call.at("/type")).contains("upload.completed", "file.deleted");
        assertThat(calls)
                .filteredOn(call -> call.at("/type").equals("upload.completed"))
                .singleElement()
                .satisfies(call -> assertThat(
                                URI.create(call.at("/data/files/0/url")).getPort())
                        .isEqualTo(URI.create(s3.api().base()).getPort()));
    }

    private Wire complete(String key) throws IOException {
        String upload = s3.begin("box/" + key);
        s3.putPart(upload, 1, key).expect(200);
        S3.Signed request = s3.sign("POST", upload, S3.partList(key));
        return request.open("Connection", "close").send(request.body());
    }

    private static String document(Wire wire) throws IOException {
        return wire.rest().replaceAll("(^|\r\n)\\p{XDigit}+\r\n", "").strip();
    }

    @Test
    void aSlowCompletionIsKeptAliveAndOnlyItsDocumentTellsTheResult() throws IOException {
        CompletableFuture<Boolean> decide =
                new CompletableFuture<Boolean>().completeOnTimeout(true, 1, TimeUnit.MINUTES);
        office.gate.answer(
                call -> new Receiver.Answer(decide.join() && call.body().contains("box/good") ? 200 : 403, ""));
        try (Wire good = complete("good");
                Wire bad = complete("bad")) {
            assertThat(List.of(good.reply(), bad.reply()))
                    .allSatisfy(head -> assertThat(head).startsWith("HTTP/1.1 200 OK"));
            assertThat(s3.keys("box")).isEmpty();
            decide.complete(true);

            assertThat(document(good)).matches("(?s)<\\?xml[^<]*<CompleteMultipartUploadResult.*<ETag>.*Result>");
            assertThat(document(bad)).matches("(?s)<\\?xml[^<]*<Error><Code>AccessDenied.*</Error>");
        }
        assertThat(s3.keys("box")).containsExactly("good");
    }

    @Test
    void onlyAnAllowedOriginMayUseTheApiFromAPage() {
        Http asking = s3.http()
                .with("Access-Control-Request-Method", "PUT")
                .with("Access-Control-Request-Headers", "content-type");
        Reply preflight =
                asking.send("OPTIONS", "/box/a", null, "Origin", Office.ORIGIN).expect(200);
        assertThat(Stream.of("Origin", "Headers", "Credentials"))
                .map(name -> preflight.header("Access-Control-Allow-" + name))
                .containsExactly(Office.ORIGIN, "content-type", null);
        refused(asking.send("OPTIONS", "/box/a", null, "Origin", "https://other.example"), 403, "AccessForbidden");

        assertThat(s3.sign("PUT", "/box/a", "a")
                        .send("Origin", Office.ORIGIN)
                        .expect(200)
                        .header("Access-Control-Expose-Headers"))
                .contains("ETag");
        assertThat(s3.http().get("/box/a", "Origin", Office.ORIGIN).expect(403).header("Access-Control-Allow-Origin"))
                .isEqualTo(Office.ORIGIN);
        assertThat(s3.sign("GET", "/box/a", "")
                        .send("Origin", "https://other.example")
                        .header("Access-Control-Allow-Origin"))
                .isNull();
    }
}
