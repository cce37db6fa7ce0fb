package dev.partwise.hook.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotFoundTest {
    private final Http http = TestServer.shared().http();

    @ParameterizedTest
    @CsvSource({
        "/nothing, */*, text/plain, 404 Not Found.",
        "/nothing, text/html, text/html, </html>",
        "/nothing, application/json, application/problem+json, not_found",
        "/api/nothing, */*, application/problem+json, not_found",
        "/api/files/nothing, */*, application/problem+json, There is no file"
    })
    void eachCallerGetsItsOwnKindOf404(String path, String accept, String type, String text) {
        Reply reply = http.get(path, "Accept", accept).expect(404);

        assertThat(reply.header("Content-Type")).startsWith(type);
        assertThat(reply.text()).contains(text);
        assertThat(reply.header("Content-Length")).isEqualTo("" + reply.bytes().length);
    }

    @Test
    void aWrongMethodNamesTheRightOnes() {
        assertThat(http.get("/api/list").expect(405).header("Allow")).isEqualTo("POST");
    }

    @Test
    void aRequestThatTomcatRefusesGetsAProblemDocumentToo() throws IOException {
        try (Wire wire = http.open("GET", "/files/100%.txt")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 400").contains("application/problem+json", "percent-encode");
        }
    }
}
