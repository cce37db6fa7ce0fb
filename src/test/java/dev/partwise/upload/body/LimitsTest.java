package dev.partwise.upload.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest {
    private static final int MB = 1 << 20;

    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start() {
        server = TestServer.start(
                "partwise.limits.file-size=1MB",
                "partwise.limits.request-size=3MB",
                "partwise.limits.parts=5",
                "partwise.limits.text-size=10KB",
                "partwise.limits.part-header=1KB",
                "partwise.limits.json-depth=3",
                "partwise.limits.idle-timeout=2s");
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void aRefusalLeavesNothing() {
        await().until(server::storedCount, count -> count == 0);
    }

    private static void assertOver(String setting, Reply reply) {
        assertThat(reply.problem(413, setting.equals("parts") ? "too_many_parts" : "too_large"))
                .contains("partwise.limits." + setting);
    }

    @Test
    void aFileMayReachItsLimitAndNoMoreHoweverItIsEncoded() throws IOException {
        http.post("/api/list", new Form().file("a", new byte[MB])).expect(200);
        http.postJson("/api/list", Map.of("base64_file", Bytes.base64(new byte[MB])))
                .expect(200);

        assertOver("file-size", http.post("/api/uploads", new Form().file("a", new byte[MB + 1])));
        assertOver("file-size", http.postJson("/api/uploads", Map.of("base64_file", Bytes.base64(new byte[MB + 1]))));
        assertOver(
                "file-size",
                http.send("PUT", "/files/bomb", Bytes.gzip(new byte[50 * MB]), "Content-Encoding", "gzip"));
    }

    @Test
    void aRequestIsMeasuredAfterDecompression() throws IOException {
        Form form = new Form();
        IntStream.range(0, 4).forEach(i -> form.file("f" + i, new byte[MB]));

        assertOver(
                "request-size",
                http.send(
                        "POST",
                        "/api/uploads",
                        Bytes.gzip(form.bytes()),
                        "Content-Type",
                        Form.TYPE,
                        "Content-Encoding",
                        "gzip"));
    }

    @Test
    void partsAreCountedInEveryKindOfBody() {
        Form form = new Form();
        IntStream.range(0, 5).forEach(i -> form.file("f", "x"));
        http.post("/api/list", form).expect(200);

        assertOver("parts", http.post("/api/uploads", form.field("sixth", "")));
        assertOver("parts", http.post("/api/uploads", "text/plain", "a=1&".repeat(6)));
        assertOver("parts", http.postJson("/api/uploads", Collections.nCopies(6, Map.of("base64_file", ""))));
    }

    @Test
    void allThatIsNotFileContentHasItsLimits() {
        String long6k = "x".repeat(6000);
        assertOver(
                "text-size",
                http.post("/api/uploads", new Form().field("a", long6k).field("b", long6k)));
        assertOver("text-size", http.postJson("/api/uploads", List.of(long6k, long6k)));
        assertOver("text-size", http.post("/api/uploads", "text/plain", "a=" + long6k + long6k));
        assertOver("part-header", http.post("/api/uploads", new Form().file("n".repeat(1024), "")));
        http.post("/api/list", "application/json", "[[[\"[[[\"]]]").expect(200);
        assertOver("json-depth", http.post("/api/uploads", "application/json", "[[[[]]]]"));
    }

    @ParameterizedTest
    @CsvSource({
        "PUT, /files/a, 1048577, file-size",
        "POST, /api/uploads, 3145729, request-size",
        "POST, /api/list, 3145729, request-size"
    })
    void aDeclaredLengthOverTheLimitIsRefusedBefore100Continue(
            String method, String path, String length, String setting) throws IOException {
        try (Wire wire = http.open(method, path, "Content-Length", length, "Expect", "100-continue")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 413").contains(setting);
        }
    }

    @Test
    void aClientThatReadsOnlyAfterSendingStillGetsTheRefusal() throws IOException {
        try (Wire wire = http.open("PUT", "/files/a", "Transfer-Encoding", "chunked")) {
            for (int i = 0; i < 40; i++) {
                wire.chunk(new byte[MB]);
            }
            assertThat(wire.chunk(new byte[0]).reply())
                    .startsWith("HTTP/1.1 413")
                    .contains("file-size");
        }
    }

    @Test
    void curlShowsTheRefusalOfABodyThatNeverEnds() throws IOException {
        String output = Commands.run(
                        server.dataDir(),
                        "sh",
                        "-c",
                        "\"$0\" -sS -T - \"$1\" </dev/zero",
                        Commands.require("curl"),
                        http.base() + "/files/endless")
                .ok();

        assertThat(output).contains("too_large");
    }

    @Test
    void drainingARefusedBodyEnds() throws IOException {
        try (Wire wire = http.open("PUT", "/files/a", "Content-Length", "999999999999")) {
            assertThatThrownBy(() -> await().pollInSameThread()
                            .atMost(Duration.ofSeconds(30))
                            .until(() -> wire.send(new byte[100]) == null))
                    .isInstanceOf(SocketException.class);
        }
    }

    @Test
    void aClientThatStallsOrBreaksOffIsToldAndDropped() throws IOException {
        try (Wire stalled = http.open("PUT", "/files/a", "Content-Length", "900000");
                Wire cut = http.open("PUT", "/files/a", "Content-Length", "900000")) {
            stalled.send(new byte[200_000]);

            assertThat(cut.send(new byte[200_000]).stopSending().reply())
                    .startsWith("HTTP/1.1 400")
                    .contains("truncated_body");
            assertThat(stalled.reply()).contains("truncated_body", "partwise.limits.idle-timeout");
        }
    }

    @Test
    void aBrowserShowsARefusalInMidBody(@TempDir Path folder) throws IOException {
        Path large = Files.write(folder.resolve("large.bin"), new byte[60 * MB]);
        try (Tab tab = Tab.withoutScripts(http)) {
            tab.open("/");
            tab.page().setInputFiles("input[name=file]", large);
            tab.press("Upload");

            assertThat(tab.page()
                            .getByRole(com.microsoft.playwright.options.AriaRole.ALERT)
                            .innerText())
                    .contains("larger than the limit");
        }
    }
}
