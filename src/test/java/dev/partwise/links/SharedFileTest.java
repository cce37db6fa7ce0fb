package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SharedFileTest {
    private final Http http = TestServer.shared().http();
    private Reply upload;

    @BeforeEach
    void storeTwoFiles() throws IOException {
        upload = http.upload(
                new Form().file("harbour.png", Pictures.halves("png", 400, 300)).file("notes.txt", "notes"));
    }

    private String share(String members) {
        return http.post("/api/shares", "application/x-www-form-urlencoded", "upload_id=" + upload.at("/id") + members)
                .expect(201)
                .at("/url");
    }

    private String file(String share, int number) {
        return share + "/files/" + upload.at("/files/" + number + "/id");
    }

    @Test
    void eachDownloadOfAFileOrOfTheZipCountsOne() {
        String share = share("&max_downloads=3");
        http.send("HEAD", file(share, 1) + "/download", null).expect(200);
        http.get(file(share, 1) + "/download", "Purpose", "prefetch").expect(403);
        http.get(share + "/files/" + http.store("other", "x").replace("/api/files/", "") + "/download")
                .expect(404);
        String claim = http.get(file(share, 1) + "/download").expect(303).header("Location");

        assertThat(http.get(file(share, 1) + "/download", "Range", "bytes=1-").header("Location"))
                .isEqualTo(claim);
        assertThat(http.get(claim).text()).isEqualTo("notes");
        assertThat(http.get(file(share, 0) + "/download", "Range", "bytes=0-")
                        .expect(303)
                        .header("Location"))
                .isNotEqualTo(claim);
        assertThat(http.get(http.get(share + "/download", "Range", "bytes=0-").header("Location"))
                        .header("Content-Type"))
                .isEqualTo("application/zip");
        http.get(file(share, 1) + "/download").expect(410);
    }

    @Test
    void aZipIsNamedAfterWhatIsInIt() {
        String chosen = http.postJson("/api/shares", Map.of("file_ids", upload.each("files", "id")))
                .at("/url");

        for (String share : List.of(share(""), chosen)) {
            assertThat(http.send("HEAD", share + "/download", null).header("Content-Disposition"))
                    .contains("harbour and 1 more.zip");
        }
    }

    @Test
    void thumbnailsNeedThePasswordAndAShareWithNoLimit() {
        String limited = share("&max_downloads=3");
        assertThat(http.get(limited).text()).doesNotContain("thumbnail");
        http.get(file(limited, 0) + "/thumbnail").expect(404);
        String locked = share("&password=p");
        http.get(file(locked, 0) + "/thumbnail").expect(401);
        http.get(file(locked, 0) + "/download").expect(401);
        http.basic("", "p").get(file(locked, 0) + "/thumbnail").expect(200);
    }

    @Test
    void thePageShowsThumbnailsAndGivesEachFile() throws IOException {
        try (Tab tab = Tab.of(http).open(share("")).inspect("share-files")) {
            assertThat(tab.page().evaluate("document.querySelector('.thumb img').naturalWidth"))
                    .isEqualTo(320);
            assertThat(Files.readString(tab.page()
                            .waitForDownload(() -> tab.press("Download notes.txt"))
                            .path()))
                    .isEqualTo("notes");
        }
    }
}
