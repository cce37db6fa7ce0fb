package dev.partwise.hook.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RulesTest {
    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start(@TempDir Path pages) throws IOException {
        Files.writeString(pages.resolve("404.html"), "<p>Ours: gone astray");
        Files.writeString(pages.resolve("5xx.html"), "<p>Ours: broken");
        server = TestServer.withYaml("""
                partwise.error-pages-dir: %s
                logging.level.partwise: info
                partwise.hooks.rules:
                  - {path: /old/**, reply: {status: 410, body: Gone.}}
                  - {path: /down, reply: {status: 503}}
                  - {path: /api/files/*, method: delete, reply: {status: 403}}
                  - {path: /legacy/upload, rewrite: "/api/uploads?source=legacy"}
                  - {path: "/dl/{*rest}", rewrite: "/files{rest}"}
                  - {path: /api/**, response-headers: {X-Team: files}}
                """.formatted(pages));
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aRuleRepliesByPathAndMethodHoweverThePathIsSpelt() {
        String file = http.store("kept", "x");

        assertThat(http.get("/%6Fld/a/b").expect(410).text()).isEqualTo("Gone.");
        http.delete(file).problem(403, "forbidden");
        http.delete(file.replace("/files/", "/files;x/")).expect(403);
        http.get(file).expect(200);
    }

    @Test
    void aRewriteKeepsTheBodyAndCapturedText() {
        Reply stored =
                http.post("/legacy/upload", new Form().file("a/b ?&.txt", "hi")).expect(201);

        assertThat(stored.at("/fields/source/0")).isEqualTo("legacy");
        assertThat(stored.header("X-Team")).isEqualTo("files");
        assertThat(http.get("/dl/a/b%20%3F&.txt").text()).isEqualTo("hi");
        assertThat(http.get("/").header("X-Team")).isNull();
    }

    @Test
    void theOperatorsPagesReplaceOursForBrowsersOnly() {
        assertThat(http.get("/nothing", "Accept", "text/html").expect(404).text())
                .contains("gone astray");
        assertThat(http.get("/down", "Accept", "text/html").expect(503).text()).contains("Ours: broken");
        http.get("/down").problem(503, "unavailable");
    }

    @Test
    void oneIdIsInTheHeaderTheProblemAndOneAccessLine(CapturedOutput log) {
        Reply reply = http.get("/api/uploads/nothing");
        String id = reply.header("X-Request-Id");

        assertThat(reply.at("/request_id")).isEqualTo(id);
        assertThat(reply.header("Server-Timing")).matches("app;dur=[\\d.]+");
        assertThat(log.getOut().lines().filter(line -> line.contains(id) && line.contains("partwise.access")))
                .singleElement()
                .asString()
                .contains("GET /api/uploads/nothing 404 not_found");
        assertThat(http.get("/", "X-Request-Id", "mine-1").header("X-Request-Id"))
                .isEqualTo("mine-1");
        assertThat(http.get("/", "X-Request-Id", "a b<c").header("X-Request-Id"))
                .matches("\\w{16}");
    }

    @Test
    void noLogShowsCredentialsOrLinkTokens(CapturedOutput log) {
        String secret = "zzsecretzzsecretzzsecretzz";
        try (TestServer debugging = TestServer.start("partwise.hooks.debug=true", "logging.level.partwise=info")) {
            debugging
                    .http()
                    .get(
                            "/s/" + secret + "/download/" + secret + "?password=" + secret + "&next=%2Fr%2F" + secret
                                    + "&page=2",
                            "Authorization",
                            "Bearer " + secret,
                            "Cookie",
                            "a=" + secret,
                            "X-Api-Key",
                            secret,
                            "Referer",
                            "http://localhost/r/" + secret,
                            "X-Plain",
                            "shown");
            debugging.http().get("/i/pw_" + secret);
            await().untilAsserted(() -> assertThat(log.getOut()).containsPattern("partwise.access.*GET /i/\\[hidden]"));
        }

        assertThat(log.getOut())
                .contains("X-Plain: shown", "page=2", "/s/[hidden]")
                .doesNotContain(secret);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rules: [{path: /a}]                           | rules[0] is wrong: it needs reply
            gates: [{allow-types: [png]}]                 | is not a media type
            gates: [{clamd: a, command: [b]}]             | exactly one of
            listeners: [{journal: a, events: [uploaded]}] | events can hold only
            listeners: [{command: [a, "-{field.x}"]}]     | would name the option
            listeners: [{journl: a}]                      | journl
            """)
    void aWrongHookStopsTheStart(String setting, String message) {
        assertThatThrownBy(() -> TestServer.withYaml("logging.level.root: 'off'\npartwise.hooks." + setting)
                        .close())
                .rootCause()
                .hasMessageContaining(message);
    }
}
