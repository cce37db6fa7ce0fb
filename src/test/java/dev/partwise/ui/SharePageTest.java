package dev.partwise.ui;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The page of a share link in a browser. */
class SharePageTest {
    @Test
    void theCountOfDownloadsLeftFollowsEachClick() {
        Http http = TestServer.shared().http();
        String upload = http.upload(new Form().file("notes.txt", "n").file("other.txt", "o"))
                .at("/id");
        String share = http.postJson("/api/shares", Map.of("upload_id", upload, "max_downloads", 2))
                .at("/url");
        try (Tab tab = Tab.of(http).open(share).awaitText("#left", "2 downloads left")) {
            tab.page().waitForDownload(() -> tab.press("Download notes.txt"));
            tab.awaitText("#left", "1 download left").open("/trash").page().goBack();
            tab.awaitText("#left", "1 download left").page().waitForDownload(() -> tab.press("Download zip"));
            tab.awaitText("#left", "No downloads left");
        }
    }
}
