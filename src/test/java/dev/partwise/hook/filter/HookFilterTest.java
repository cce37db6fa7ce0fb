package dev.partwise.hook.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HookFilterTest {
    private static TestServer server;
    private static Http http;

    @BeforeAll
    static void start() {
        RequestHook request = exchange -> {
            switch (String.valueOf(exchange.header("X-Do"))) {
                case "reply" -> exchange.reply(404).setHeader("X-From", "hook").setBody("Mine.");
                case "rewrite" -> exchange.rewrite("/api/list?added=1");
                case "relabel" -> exchange.setHeader("Content-Type", "image/png");
                case "fail" -> throw new IOException("secret /srv/path");
                default -> {}
            }
        };
        ResponseHook response = (exchange, reply) -> {
            reply.setHeader("X-Saw", reply.status() + " " + reply.hasBody());
            switch (String.valueOf(exchange.header("X-Do"))) {
                case "replace" -> reply.setStatus(451).setBody("Withheld.");
                case "spoil" -> {
                    reply.setStatus(418).setBody("Half done.");
                    throw new IllegalStateException("after its changes");
                }
                default -> {}
            }
        };
        server = TestServer.withBeans(List.of(request, response), "logging.level.dev.partwise.hook=off");
        http = server.http();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aRequestHooksReplySkipsTheRouteAndIts404BodyIsLeftAlone() {
        Reply reply = http.send("PUT", "/files/skipped", new byte[10], "X-Do", "reply")
                .expect(404);

        assertThat(reply.text()).isEqualTo("Mine.");
        assertThat(reply.header("X-From")).isEqualTo("hook");
        assertThat(reply.header("X-Saw")).isEqualTo("404 true");
        http.get("/files/skipped").problem(404, "not_found");
    }

    @Test
    void aRequestHookChangesPathQueryAndHeaders() {
        assertThat(http.send("POST", "/elsewhere?own=2", null, "X-Do", "rewrite")
                        .json()
                        .get("fields")
                        .toString())
                .isEqualTo("{\"added\":[\"1\"],\"own\":[\"2\"]}");
        assertThat(http.with("X-Do", "relabel")
                        .post("/api/list", "text/plain", "a=1")
                        .at("/type"))
                .isEqualTo("raw");
    }

    @Test
    void aRequestHookThatThrowsGivesAClean500() {
        assertThat(http.send("PUT", "/files/failed", new byte[10], "X-Do", "fail")
                        .problem(500, "internal"))
                .doesNotContain("secret");
        http.get("/files/failed").expect(404);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 20_000, 2_000_000})
    void aResponseHookReplacesABodyOfAnySizeOrChangesNothingIfItThrows(int size) {
        byte[] content = Bytes.fresh(size);
        String url = http.store("a.bin", content) + "/content";

        Reply replaced = http.get(url, "X-Do", "replace").expect(451);
        Reply spoiled = http.get(url, "X-Do", "spoil").expect(200);

        assertThat(replaced.text()).isEqualTo("Withheld.");
        assertThat(replaced.header("Content-Disposition")).isNull();
        assertThat(spoiled.bytes()).isEqualTo(content);
        assertThat(spoiled.header("X-Saw")).isNull();
    }

    @Test
    void responseHooksSeePagesStaticFilesAndErrors() {
        assertThat(http.get("/").header("X-Saw")).isEqualTo("200 true");
        assertThat(http.get("/webjars/picocss__pico/css/pico.indigo.min.css").header("X-Saw"))
                .isEqualTo("200 true");
        assertThat(http.get("/nothing").header("X-Saw")).isEqualTo("404 false");
        assertThat(http.get("/api/uploads/nothing").header("X-Saw")).isEqualTo("404 true");
    }
}
