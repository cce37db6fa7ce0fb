package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileNameTest {
    private final Http http = TestServer.shared().http();

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '`', textBlock = """
            FileName = "Spaced.txt" -> Spaced.txt
            filename=no quotes, here.txt -> no quotes, here.txt
            filename="a.txt"; -> a.txt
            filename*=utf-8''a,b;c.jpg; filename="a,b;c.jpg" -> a,b;c.jpg
            filename="a;b=c.jpg"; filename*=utf-8''a;b=c.jpg -> a;b=c.jpg
            filename*=utf-8''%C3%A4;b;c.jpg -> ä;b;c.jpg
            filename=a;b.jpg; size=3 -> a;b.jpg
            filename="a.txt"; size=3; creation-date="Wed, 12 Feb 1997" -> a.txt
            filename="x; name=y.txt" -> x; name=y.txt
            filename="a\\"; b=c.txt" -> a"; b=c.txt
            filename="say "hi".txt" -> say "hi".txt
            filename="ends\\" -> ends\\
            filename="ends\\"; x=1 -> ends\\
            filename="one\\\\two" -> one\\two
            filename="one\\two" -> one\\two
            filename="D:\\\\docs\\\\tax.pdf" -> tax.pdf
            filename="\\\\server\\share\\tax.pdf" -> tax.pdf
            filename="c:/docs/tax.pdf" -> tax.pdf
            filename="./c:/docs/tax.pdf" -> tax.pdf
            filename="/abs//./x/../y" -> abs/x/y
            filename="line%0D%0Abreak%22" -> linebreak"
            filename="50%25%2F" -> 50%25%2F
            filename=".." -> doc
            filename*=ISO-8859-1'de'%FCber.txt -> über.txt
            filename*=UTF-8''a+b%20%00c%2Fd -> a+b c/d
            filename="plain.txt"; filename*=no-such''%FF -> plain.txt
            filename="plain.txt"; filename*=UTF-8''%FF -> plain.txt
            filename*=bare%20name -> bare name
            filename*1*=%B6n; filename*0*=utf-8''sch%C3; filename*2=" 1%.txt" -> schön 1%.txt
            filename*0="long "; filename*1="näme.txt" -> long näme.txt
            filename="=?iso-8859-1?q?gr=FC=DFe_100%?=.txt" -> grüße 100%.txt
            filename="=?UTF-8?b?ww==?= =?UTF-8?B?pA==?=" -> ä
            filename="=?what?B?is?= this" -> =?what?B?is?= this
            filename="Zu\u0308rich" -> Zürich
            """)
    void aNameIsReadAsItsClientMeantIt(String parameters, String path) {
        Reply reply = http.post("/api/list", new Form().part("form-data; name=\"doc\"; " + parameters, new byte[1]))
                .expect(200);

        assertThat(reply.each("files", "path")).containsExactly(path);
        assertThat(reply.each("files", "field")).containsExactly("doc");
    }

    @ParameterizedTest
    @CsvSource({"Shift_JIS, 表示ソ", "windows-1251, отчёт", "GBK, 报告", "ISO-2022-JP, 日本"})
    void theFormsCharsetCountsWhereverItStands(String charset, String text) {
        byte[] encoded = text.getBytes(Charset.forName(charset));
        Form form = new Form()
                .raw(Bytes.join("Content-Disposition: form-data; name=f; filename=\"", encoded, "\"\r\n"), new byte[1])
                .field("n", encoded)
                .field("_charset_", charset);

        Reply reply = http.post("/api/list", form).expect(200);

        assertThat(reply.each("files", "path")).containsExactly(text);
        assertThat(reply.json().get("fields")).isEqualTo(Json.parse("{\"n\":[\"" + text + "\"]}"));
    }

    @Test
    void aFoldedHeaderIsOneLine() {
        assertThat(http.post(
                                "/api/list",
                                new Form().part("form-data;\r\n\tfilename=\"a.txt\";\r\n name=f", new byte[1]))
                        .each("files", "path"))
                .containsExactly("a.txt");
    }

    @Test
    void aRawBodyIsNamedByItsOwnHeader() throws IOException {
        try (Wire wire = http.open(
                "POST",
                "/api/list",
                "Content-Disposition",
                "attachment; filename=\"März.txt\"",
                "Content-Type",
                "text/plain",
                "Content-Length",
                "3")) {
            assertThat(wire.send("a=1".getBytes(UTF_8)).reply()).contains("\"type\":\"raw\"", "\"path\":\"März.txt\"");
        }
    }
}
