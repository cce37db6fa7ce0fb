package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import dev.partwise.ui.Formats;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
@Tag("slow")
class ShareDownloadTest {
    private final Http http = TestServer.shared().http();

    private Reply share(Form form) {
        return http.postJson(
                        "/api/shares",
                        Map.of("upload_id", http.upload(form).at("/id"), "max_downloads", 1, "expires_in", "7d"))
                .expect(201);
    }

    @ParameterizedTest
    @CsvSource({
        "Purpose, prefetch",
        "Sec-Purpose, prefetch;prerender",
        "X-Purpose, preview",
        "X-Moz, prefetch",
        "Sec-Fetch-Dest, image",
        "Sec-Fetch-Dest, iframe"
    })
    void whatABrowserFetchesByItselfSpendsNothing(String header, String value) {
        String download = share(new Form().file("a", "a")).at("/url") + "/download";
        http.get(download, header, value).expect(403);
        http.get(download, "Sec-Fetch-Dest", "document").expect(303);
    }

    @Test
    void onlyARangeRejoinsAClaim() {
        String download = share(new Form().file("a", "abc")).at("/url") + "/download";
        Set<String> claims = ConcurrentHashMap.newKeySet();
        Parallel.run(
                4,
                worker -> claims.add(
                        http.get(download, "Range", "bytes=1-").expect(303).header("Location")));
        assertThat(claims).hasSize(1);
        http.get(download).expect(410);

        TestServer.shared().bean(Database.class).update("update claims set asked_at = asked_at - 3600000");
        http.get(download, "Range", "bytes=1-").expect(410);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void nobodyJoinsADownloadThatHasBeenSent(int files) {
        Form form = new Form().file("a", files == 0 ? new byte[0] : Bytes.fresh(100_000));
        String download = share(files == 2 ? form.file("b", "b") : form).at("/url") + "/download";
        String counted = http.get(download).expect(303).header("Location");
        byte[] whole = http.get(counted).expect(200).bytes();

        http.get(download, "Range", "bytes=0-").problem(410, "gone");
        assertThat(http.get(counted).bytes()).isEqualTo(whole);
    }

    @Test
    void aDownloadCanBeJoinedUntilItsLastPieceHasBeenSent() {
        String download = share(new Form().file("a", "0123456789")).at("/url") + "/download";
        for (String range : List.of("6-", "0-2", "1-2", "0-2", "6-9", "3-5")) {
            http.get(
                            http.get(download, "Range", "bytes=" + range)
                                    .expect(303)
                                    .header("Location"),
                            "Range",
                            "bytes=" + range)
                    .expect(206);
        }
        http.get(download, "Range", "bytes=0-").expect(410);
    }

    @Test
    void aDoubleClickCountsOnceAndDelivers() throws IOException {
        Reply share = share(new Form().file("a.txt", "text"));
        try (Tab first = Tab.of(http).open(share.at("/url"));
                Tab second = Tab.of(http).open(share.at("/url"))) {
            for (int click = 0; click < 2; click++) {
                assertThat(first.page()
                                .waitForDownload(() -> first.press("Download"))
                                .path())
                        .hasContent("text");
            }
            second.press("Download");
            second.awaitText("main", "downloaded as often as it allows");
        }
        assertThat(http.get(share.header("Location")).at("/downloads")).isEqualTo("1");
    }

    @Test
    void aria2FetchesInPiecesUnderTheRightNameAndCountsOnce(@TempDir Path folder) throws IOException {
        byte[] content = Bytes.fresh(8 << 20);
        Reply share = share(new Form().file("Größe 報告.bin", content));
        Commands.run(folder, Commands.require("aria2c"), "--no-conf", "-x4", "-k1M", share.at("/url") + "/download")
                .ok();

        assertThat(Commands.run(folder, "sh", "-c", "sha256sum *").ok())
                .isEqualTo(Bytes.sha256(content) + "  Größe 報告.bin\n");
        assertThat(http.get(share.header("Location")).at("/downloads")).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/",
                "//",
                ".",
                ").",
                "%3E",
                "%20",
                "%E2%80%8B",
                "%E3%80%82",
                "'",
                ",",
                "/.",
                "_",
                "&utm_source=mail",
                "?fbclid=x"
            })
    void aLinkSurvivesWhatIsStuckToItsEnd(String end) {
        String share = share(new Form().file("found.txt", "a")).at("/url");
        assertThat(http.get(share + end).expect(200).text()).contains("found.txt");
        http.get(share + "x" + end).expect(404);
        http.get(share + "/download" + end).expect(303);
        http.post(http.postJson("/api/requests", Map.of()).at("/url") + end, new Form().file("a", "a"))
                .expect(201);
    }

    @Test
    void aShareEndsNoLaterThanItsUpload() {
        Reply share = share(new Form().field("_expires", "1h").file("a", "a"));
        Instant end =
                Instant.parse(http.get("/api/uploads/" + share.at("/upload_id")).at("/expires_at"));
        assertThat(Instant.parse(share.at("/expires_at"))).isEqualTo(end);
        assertThat(http.get(share.at("/url")).text())
                .contains(TestServer.shared().bean(Formats.class).time(end));
    }
}
