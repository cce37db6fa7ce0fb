package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MultipartTest {
    private static final String PART = "Content-Disposition: form-data; name=f; filename=a\r\n\r\n";

    private final Http http = TestServer.shared().http();

    private Reply list(String parameters, String body) {
        return http.post("/api/list", "multipart/form-data; " + parameters, body);
    }

    private static List<String> contents(Reply reply) {
        return reply.expect(200).each("files", "base64_file").stream()
                .map(text -> new String(Base64.getDecoder().decode(text), UTF_8))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '`', textBlock = """
            boundary=x -> x
            charset=utf-8;BOUNDARY="a b;c:d" -> a b;c:d
            boundary=a,b'(c)?/ -> a,b'(c)?/
            boundary="=?utf-8?B?YQ==?=" -> =?utf-8?B?YQ==?=
            boundary=------ -> ------
            charset=utf-8, boundary=x -> x
            """)
    void everyShapeOfBoundaryWorks(String parameters, String boundary) {
        assertThat(contents(list(parameters, "--" + boundary + "\r\n" + PART + "one\r\n--" + boundary + "--")))
                .containsExactly("one");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "\r", "\r\n", "a--b\r\n", "a\n--b\n", "a\r\n--bb\r\n", "a\r\n--b--c", "a\r\n--b x", "--bx"})
    void contentThatResemblesADelimiterIsKept(String content) {
        assertThat(contents(list("boundary=b", "--b\r\n" + PART + content + "\r\n--b--\r\n")))
                .containsExactly(content);
    }

    @Test
    void aPartMayHaveNoContentNoHeadersOrNoName() {
        Reply reply = list(
                "boundary=b",
                "--b\r\n" + PART + "--b\r\n\r\nbare\r\n--b\r\nContent-Type: image/png\r\n\r\nnameless\r\n--b--");

        assertThat(contents(reply)).containsExactly("", "nameless");
        assertThat(reply.each("files", "path")).containsExactly("a", "upload");
        assertThat(reply.at("/fields//0")).isEqualTo("bare");
        assertThat(contents(list("boundary=b", "--b--\r\n"))).isEmpty();
    }

    @Test
    void aBodyCutAnywhereIsRefused() {
        String body = "--bound\r\n" + PART + "one\r\n--bound\r\n" + PART + "two\r\n--bound--";
        for (int length = 1; length < body.length(); length++) {
            list("boundary=bound", body.substring(0, length)).problem(400, "truncated_body");
        }
    }

    @Test
    void aMissingEmptyLineIsRefusedRatherThanLosingContent() {
        list("boundary=b", "--b\r\nContent-Disposition: form-data; name=f\r\nvalue\r\n\r\n\r\n--b--")
                .problem(400, "malformed_body");
    }

    @Test
    void nestedPartsInheritTheFieldAndMayExtendTheBoundary() {
        String inner = "--b1\r\nContent-Disposition: attachment; filename=x\r\n\r\nin\r\n--b1--";
        Reply reply = list(
                "boundary=b",
                "--b\r\nContent-Disposition: form-data; name=outer\r\nContent-Type: multipart/mixed; boundary=b1\r\n\r\n"
                        + inner + "\r\n--b\r\n" + PART + "after\r\n--b--");

        assertThat(contents(reply)).containsExactly("in", "after");
        assertThat(reply.each("files", "field")).containsExactly("outer", "f");
    }

    @Test
    void transferEncodingsAreUndone() {
        Form form = new Form()
                .file(
                        "q",
                        "caf=C3=A9 =\r\nau lait \t\r\n1=2 =3d".getBytes(UTF_8),
                        "Content-Transfer-Encoding: Quoted-Printable")
                .file("b", "aG\r\nk=\r\n".getBytes(UTF_8), "content-transfer-encoding: BASE64");

        assertThat(contents(http.post("/api/list", form))).containsExactly("café au lait\r\n1=2 =", "hi");
        http.post("/api/list", new Form().file("u", new byte[1], "Content-Transfer-Encoding: x-uuencode"))
                .problem(415, "unsupported_encoding");
    }

    @Test
    void aFieldIsDecodedByItsOwnCharsetOrElseByItsBytes() {
        Form form = new Form()
                .field("a", "ü€".getBytes(StandardCharsets.UTF_16), "Content-Type: text/plain; charset=\"UTF-16\"")
                .field("a", "ü€".getBytes(Charset.forName("windows-1252")))
                .field("a", "ü€");

        assertThat(http.post("/api/list", form, "Content-Type", Form.TYPE + "; charset=ISO-8859-1")
                        .json()
                        .at("/fields/a")
                        .toString())
                .isEqualTo("[\"ü€\",\"ü€\",\"ü€\"]");
        http.post("/api/list", new Form().field("a", new byte[1], "Content-Type: text/plain; charset=klingon"))
                .problem(415, "unsupported_encoding");
    }

    @Test
    void aPartsChecksumIsCheckedInEitherAlgorithm() throws Exception {
        byte[] content = Bytes.fresh(50_000);
        for (String algorithm : List.of("sha-256", "sha-512")) {
            String header = "Content-Digest: crc32c=:AAAA:, " + algorithm + "=:"
                    + Bytes.base64(MessageDigest.getInstance(algorithm).digest(content)) + ":";

            http.post("/api/list", new Form().file("a", content, header)).expect(200);
            assertThat(http.post("/api/list", new Form().file("a", Bytes.fresh(9), header))
                            .problem(400, "checksum_mismatch"))
                    .contains("part 1");
        }
    }
}
