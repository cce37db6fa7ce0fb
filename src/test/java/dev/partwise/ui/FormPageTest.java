package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import org.junit.jupiter.api.Test;

class FormPageTest {
    private final Http browser = TestServer.shared().http().with("Accept", "text/html");

    @Test
    void theFormLandsOnAPageThatShowsUsersTextAsText() {
        Reply posted = browser.post(
                        "/uploads", new Form().file("<img src=x>.txt", "hello").field("note", "<b>hi"))
                .expect(303);

        Reply page = browser.get(posted.header("Location")).expect(200);

        assertThat(page.text())
                .contains("&lt;img src=x&gt;.txt", "&lt;b&gt;hi", "5 bytes", Bytes.sha256("hello".getBytes(UTF_8)))
                .doesNotContain("<img src=x>", "<b>hi");
        assertThat(page.header("Content-Security-Policy")).startsWith("default-src 'self'");
    }

    @Test
    void anErrorComesBackOnTheForm() {
        assertThat(browser.post("/uploads", new Form().file("", "")).expect(400).text())
                .contains("holds no file", "type=\"file\"");
    }
}
