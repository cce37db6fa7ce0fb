package dev.partwise.upload.body;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonAndFormTest {
    private static final String JSON = "application/json";
    private static final String FORM = "application/x-www-form-urlencoded";
    private static final byte[] CONTENT = Bytes.fresh(70_001);

    private final Http http = TestServer.shared().http();

    static Stream<String> spellings() {
        String plain = Bytes.base64(CONTENT);
        String wrapped = Base64.getMimeEncoder().encodeToString(CONTENT);
        return Stream.of(
                plain.replace("/", "\\/"),
                plain.replace("+", "\\u002B").replace("=", "\\u003d"),
                wrapped.replace("\r\n", "\\r\\n") + "\\n",
                wrapped.replace("\r", ""),
                wrapped.replace("\r\n", " "),
                Base64.getUrlEncoder().withoutPadding().encodeToString(CONTENT),
                "data:text\\/plain;charset=utf-8;base64," + plain);
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("spellings")
    void base64IsReadAsEveryWriterSpellsIt(String spelling) {
        assertThat(http.post("/api/list", JSON, "{\"base64\\u005ffile\" : \"" + spelling + "\"}")
                        .expect(200)
                        .at("/files/0/sha256"))
                .isEqualTo(Bytes.sha256(CONTENT));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"QUJDR\"",
                "\"QQ==QQ==\"",
                "\"b'QQ=='\"",
                "\"QUJD QUJ\"",
                "\"data:text/plain,hi\"",
                "\"QQé=\"",
                "[65]",
                "7"
            })
    void whatIsNotBase64IsRefusedRatherThanSkipped(String value) {
        http.post("/api/list", JSON, "{\"base64_file\":" + value + "}").problem(400, "invalid_base64");
    }

    @Test
    void onlyObjectsInTheStatedPlacesAreFiles() {
        Reply reply = http.post("/api/list", "application/vnd.api+json", """
                {"x": [{"base64_file": "!"}], "s": "\\"base64_file\\":", "files": [
                  {"base64_file": "QQ==", "meta": {"filename": "no", "base64_file": "!"}, "filename": "f", "path": "d/p"},
                  {"filename": "none", "base64_file": null}]}""").expect(200);

        assertThat(reply.each("files", "path")).containsExactly("d/p");
        assertThat(reply.json().get("json")).isEqualTo(Json.parse("""
                {"x": [{"base64_file": "!"}], "s": "\\"base64_file\\":", "files": [
                  {"meta": {"filename": "no", "base64_file": "!"}, "filename": "f", "path": "d/p"}, {"filename": "none"}]}"""));
        assertThat(http.post("/api/list", FORM, " [{\"base64_file\":\"\"},{\"base64_file\":\"QQ\",\"filename\":\"b\"}]")
                        .each("files", "path"))
                .containsExactly("upload", "b");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[1e400,-0.0,0.10000000000000000001]",
                "\"text\"",
                "7",
                "{\"half\":\"\\uD83D!\"}",
                "{\"a\":1,\"a\":2}"
            })
    void aJsonValueIsKeptAsWritten(String value) {
        assertThat(http.post("/api/list", JSON, value).expect(200).text()).contains("\"json\":" + value + ",");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-16,",
        "UTF-16LE,",
        "UTF-16BE,",
        "x-UTF-16LE-BOM,; charset=utf-8",
        "UTF-32LE,",
        "UTF-32BE,",
        "windows-1252,",
        "ISO-8859-15,; charset=iso-8859-15"
    })
    void jsonIsReadInItsCharset(String charset, String label) {
        byte[] body = "{\"filename\":\"é€\",\"base64_file\":\"aGk=\"}".getBytes(Charset.forName(charset));

        assertThat(http.send("POST", "/api/list", body, "Content-Type", JSON + (label == null ? "" : label))
                        .expect(200)
                        .each("files", "path"))
                .containsExactly("é€");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'a':1}",
                "{\"a\":1,}",
                "{}{}",
                "{\"a\":1} x",
                "a=1",
                "{\"base64_file\":\"\"1}",
                "{\"base64_file\":\"\",\"base64_file\":\"\"}"
            })
    void brokenJsonIsRefused(String body) {
        assertThat(http.post("/api/list", JSON, body).problem(400, "malformed_body"))
                .doesNotContain("jackson", "Feature");
    }

    @Test
    void jsonCutAnywhereIsRefusedAsCut() {
        String body = "{\"files\": [{\"base64_file\": \"QU\\u004aD\", \"filename\": \"a\"}], \"n\": 12}";
        for (int length = 1; length < body.length(); length++) {
            http.post("/api/list", JSON, body.substring(0, length)).problem(400, "truncated_body");
        }
    }

    @Test
    void theNthFileOfAFormTakesTheNthName() {
        Reply reply = http.post(
                        "/api/list",
                        FORM,
                        "base64_file=" + Http.encode(Bytes.base64(CONTENT))
                                + "&base64_file=+/8&filename=a+b&x=%zz&filename=c")
                .expect(200);

        assertThat(reply.each("files", "path")).containsExactly("a b", "c");
        assertThat(reply.each("files", "base64_file")).containsExactly(Bytes.base64(CONTENT), "+/8=");
        assertThat(reply.json().get("fields").toString()).isEqualTo("{\"x\":[\"%zz\"]}");
        http.post("/api/list", FORM, "base64_file=QQ&sha256=" + Bytes.sha256(CONTENT))
                .problem(400, "checksum_mismatch");
    }

    @ParameterizedTest
    @CsvSource({"; charset=windows-1251, a=%E4%E0", "'', a=%E4%E0&_charset_=windows-1251", "'', a=да"})
    void aFormIsReadInItsCharset(String label, String body) {
        assertThat(http.post("/api/list", FORM + label, body).at("/fields/a/0")).isEqualTo("да");
    }

    @Test
    void aPlainTextFormHasOneUnescapedFieldALine() {
        assertThat(http.post("/api/list", "text/plain", "a=1+1&%41\r\nb=two\r\nlines\r\n")
                        .json()
                        .get("fields")
                        .toString())
                .isEqualTo("{\"a\":[\"1+1&%41\"],\"b\":[\"two\\r\\nlines\"]}");
    }

    @ParameterizedTest
    @ValueSource(strings = {JSON, FORM, "text/plain"})
    void aMultipartBodyUnderAnotherLabelIsExplained(String label) {
        assertThat(http.post("/api/list", new Form().file("a", "b"), "Content-Type", label)
                        .problem(400, "malformed_body"))
                .contains("is multipart");
    }
}
