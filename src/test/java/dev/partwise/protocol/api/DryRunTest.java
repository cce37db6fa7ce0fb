package dev.partwise.protocol.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class DryRunTest {
    private final TestServer server = TestServer.shared();
    private final Http http = server.http();

    @Test
    void everyPartComesBackInOrderAfterTheQueryString() {
        byte[] binary = Bytes.fresh(100_000);
        Reply reply = http.post(
                        "/api/list?note=query",
                        new Form().file("a.txt", "hello").field("note", "body").file("dir/b.bin", binary))
                .expect(200);

        assertThat(reply.at("/type")).isEqualTo("multipart");
        assertThat(reply.json().get("fields")).isEqualTo(Json.parse("{\"note\":[\"query\",\"body\"]}"));
        assertThat(reply.json().get("json").isNull()).isTrue();
        assertThat(reply.each("files", "filename")).containsExactly("a.txt", "b.bin");
        assertThat(reply.each("files", "path")).containsExactly("a.txt", "dir/b.bin");
        assertThat(reply.each("files", "content_type")).containsExactly("text/plain", "application/octet-stream");
        assertThat(reply.each("files", "base64_file")).containsExactly("aGVsbG8=", Bytes.base64(binary));
        assertThat(reply.at("/files/1/sha256")).isEqualTo(Bytes.sha256(binary));
    }

    @Test
    void aFaultAfterALargeFileIsAProperErrorAndLeavesNothing() {
        byte[] body = new Form()
                .file("big.bin", Bytes.fresh(3_000_000))
                .file("cut.txt", "never ends")
                .bytes();
        long before = server.storedCount();

        http.send("POST", "/api/list", Arrays.copyOf(body, body.length - 30), "Content-Type", Form.TYPE)
                .problem(400, "truncated_body");
        http.send("POST", "/api/list", body, "Content-Type", Form.TYPE).expect(200);

        assertThat(server.storedCount()).isEqualTo(before);
    }

    @Test
    void whatWasListedCanBePostedToStoreTheSameFiles() {
        Reply listed = http.post(
                "/api/list", new Form().file("trip/ä.bin", Bytes.fresh(999)).file("empty", ""));

        Reply stored =
                http.post("/api/uploads", "application/json", listed.text()).expect(201);

        for (String member : List.of("field", "path", "size", "sha256", "content_type")) {
            assertThat(stored.each("files", member)).isEqualTo(listed.each("files", member));
        }
    }

    @Test
    void aTypeComesFromTheContentAndTheNameOnlyRefinesIt() {
        Form form = new Form()
                .file(
                        "picture.txt",
                        Bytes.join(new byte[] {(byte) 0x89}, "PNG\r\n\u001a\n", new byte[20]),
                        "Content-Type: text/plain")
                .file("text.png", "just words".getBytes(UTF_8), "Content-Type: image/png")
                .file("noise.jpg", new byte[] {1, 2, 3, 0, 4, 5, 6, 7})
                .file("table #1.csv", "a,b\n1,2\n")
                .file("old.txt", "Привет, мир".getBytes(Charset.forName("windows-1251")));

        assertThat(http.post("/api/list", form).each("files", "content_type"))
                .containsExactly("image/png", "text/plain", "application/octet-stream", "text/csv", "text/plain");
    }
}
