package dev.partwise.hook.gate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("storage")
@Tag("slow")
class GateTest {
    private static final byte[] PDF = "%PDF-1.7\n".getBytes(UTF_8);

    @TempDir
    Path folder;

    private static Reply send(TestServer server, String content) {
        return server.http()
                .post("/api/uploads", new Form().file("first.txt", "fine").file("second.txt", content));
    }

    private static void assertNothingStored(TestServer server) {
        assertThat(server.http().get("/api/uploads").each("uploads", "id")).isEmpty();
        await().until(server::storedCount, count -> count == 0);
    }

    @Test
    void aTypeIsJudgedByContentAndRefusedBeforeTheBodyEnds() throws IOException {
        try (TestServer server = TestServer.withYaml(
                "partwise.hooks.gates: [{allow-types: [text/*, application/*], deny-types: [application/x-pdf]}]")) {
            try (Wire wire = server.http().open("PUT", "/files/a.txt", "Content-Length", "50000000")) {
                assertThat(wire.send(PDF).send(new byte[40_000]).reply())
                        .contains(" 415", "type_not_allowed", "application/pdf");
            }
            assertThat(server.http()
                            .postJson("/api/uploads", Map.of("base64_file", Bytes.base64("GIF89a".getBytes(UTF_8))))
                            .problem(415, "type_not_allowed"))
                    .contains("image/gif", "It takes text/*");
            assertNothingStored(server);
            send(server, "text").expect(201);
        }
    }

    @Test
    void aUrlDecidesOnASignedUploadThatNobodySeesYet() throws Exception {
        try (Receiver gate = new Receiver();
                TestServer server = TestServer.withYaml("partwise.hooks.gates: [{url: '%s', secret: '%s', timeout: 2s}]"
                        .formatted(gate.url(), Receiver.SECRET))) {
            gate.answer(403, "{\"reason\": \"No text on Mondays.\"}");
            assertThat(send(server, "a").problem(422, "rejected")).endsWith("No text on Mondays.");
            for (int status : List.of(307, 500)) {
                gate.answer(status, "");
                send(server, "a").problem(503, "unavailable");
            }
            assertThat(gate.calls()).hasSize(3);
            gate.hang();
            assertThat(send(server, "a").expect(503).header("Retry-After")).isNotNull();
            assertNothingStored(server);

            gate.answer(call -> new Receiver.Answer(
                    server.http().get("/api/uploads/" + call.at("/data/id")).status() == 404 ? 200 : 400, ""));
            String id = send(server, "a").expect(201).at("/id");

            Receiver.Call call = gate.calls().get(4);
            assertThat(call.at("/data/id")).isEqualTo(id);
            new com.standardwebhooks.Webhook(Receiver.SECRET).verify(call.body(), call.headers());
        }
    }

    @Test
    void aCommandReadsTheFilesAndOnlyItsOwnVerdictCounts() throws IOException {
        Path script = Files.writeString(folder.resolve("check.sh"), """
                file=$(grep -o '"local_path":"[^"]*' | tail -n 1 | cut -d '"' -f 4)
                case $(cat "$file") in
                  bad) echo "$file smells"; exit 1 ;;
                  crash) kill -9 $$ ;;
                  missing) exec no-such-program ;;
                  tamper) echo more >>"$file" ;;
                  slow) (sleep 60 & echo $! >"$0.pid"); sleep 60 ;;
                esac
                """);
        try (TestServer server =
                TestServer.withYaml("partwise.hooks.gates: [{command: [sh, %s], timeout: 2s}]".formatted(script))) {
            assertThat(send(server, "bad").problem(422, "rejected")).endsWith(": second.txt smells");
            for (String trouble : List.of("crash", "missing", "tamper", "slow")) {
                send(server, trouble).problem(503, "unavailable");
            }
            long orphan = Long.parseLong(
                    Files.readString(folder.resolve("check.sh.pid")).strip());
            await().until(() -> ProcessHandle.of(orphan)
                    .flatMap(process -> process.info().command())
                    .isEmpty());
            assertNothingStored(server);
            send(server, "good").expect(201);
        }
    }

    @Test
    void realClamdPassesOnlyWhatItScannedAndFoundClean() throws IOException {
        String marker = "partwise test marker";
        int port = TestServer.freePort();
        Files.writeString(
                folder.resolve("own.ndb"), "Own.Marker:0:*:" + HexFormat.of().formatHex(marker.getBytes(UTF_8)) + "\n");
        Path config = Files.writeString(folder.resolve("clamd.conf"), """
                Foreground yes
                DatabaseDirectory %s
                TCPAddr 127.0.0.1
                TCPSocket %d
                StreamMaxLength 1M
                """.formatted(folder, port));
        Process clamd = new ProcessBuilder(Commands.require("clamd"), "-c", config.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try (TestServer server = TestServer.withYaml("partwise.hooks.gates: [{clamd: '127.0.0.1:" + port + "'}]")) {
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> send(server, marker).status() != 503);

            assertThat(send(server, "x".repeat(200_000) + marker).problem(422, "rejected"))
                    .contains("Own.Marker", "second.txt");
            for (int size : List.of(1_100_000, 20_000_000)) {
                assertThat(send(server, "x".repeat(size)).problem(422, "rejected"))
                        .contains("StreamMaxLength");
            }
            assertNothingStored(server);
            send(server, "").expect(201);
            clamd.destroyForcibly().onExit().join();
            send(server, "clean").problem(503, "unavailable");
        } finally {
            clamd.destroyForcibly();
        }
    }
}
