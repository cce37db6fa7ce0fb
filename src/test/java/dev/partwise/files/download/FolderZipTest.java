package dev.partwise.files.download;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Bytes;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
@Tag("slow")
class FolderZipTest {
    /** More than sockets hold, so that the server is still at the first file while the client pauses. */
    private static final byte[] LARGE = new byte[30 << 20];

    private final Drive drive = Drive.fresh();
    private final Http owner = drive.http();
    private final Dav dav = new Dav(owner);
    private final Http stranger = new Http(owner.base());

    private Reply share() {
        return owner.postJson("/api/shares", Map.of("folder", "f", "max_downloads", 1))
                .expect(201);
    }

    private String count(Reply share) {
        return stranger.get(share.at("/url") + "/download").expect(303).header("Location");
    }

    private byte[] pausing(String url, Runnable meanwhile) throws IOException {
        URLConnection connection = URI.create(url).toURL().openConnection();
        connection.setRequestProperty(
                "Authorization",
                "Bearer " + owner.postJson("/api/tokens", Map.of()).at("/token"));
        try (InputStream in = connection.getInputStream()) {
            byte[] start = in.readNBytes(1000);
            meanwhile.run();
            return Bytes.join(start, in.readAllBytes());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aZipHasEachFileOnceAsOfItsStart(boolean shared) throws IOException {
        owner.send("PUT", "/files/f/a", LARGE).expect(201);
        String renamed = drive.put("f/z/renamed", "renamed");
        drive.put("f/z/saved", "old " + renamed);
        drive.put("f/z/deleted", "deleted " + renamed);

        Map<String, String> zip =
                Drive.unzip(pausing(shared ? count(share()) : owner.base() + "/api/folders/f?format=zip", () -> {
                    drive.move(renamed, "f/0", false).expect(200);
                    dav.put("f/z/saved", "new").expect(204);
                    dav.put("f/z/later", "later").expect(201);
                    drive.delete("f/z/deleted").expect(204);
                }));

        assertThat(zip.remove("a")).hasSize(LARGE.length);
        assertThat(zip.remove("z/deleted")).isEqualTo(shared ? null : "deleted " + renamed);
        assertThat(zip).isEqualTo(Map.of("z/renamed", "renamed", "z/saved", "old " + renamed));
    }

    @ParameterizedTest
    @ValueSource(strings = {"folder", "file_ids"})
    void revokingStopsAZipAtTheNextFile(String kind) {
        String first = owner.send("PUT", "/files/f/a", LARGE).at("/files/0/id");
        List<String> ids = List.of(first, drive.put("f/b", "b"));
        Reply share = owner.postJson("/api/shares", Map.of(kind, kind.equals("folder") ? "f" : ids));

        assertThatThrownBy(() -> pausing(
                        count(share),
                        () -> owner.delete(share.header("Location")).expect(204)))
                .hasMessageContaining("Premature EOF");
    }

    @Test
    void aCountedDownloadNeverGainsAFile() throws IOException {
        String outside = drive.put("outside", "outside");
        drive.put("other/x", "x");
        String within = drive.put("f/in/within", "within");
        drive.put("f/versioned", "old");
        drive.put("f/saved", "old");
        drive.put("f/deleted", "deleted");
        drive.put("f/restored", "restored");
        Reply deletedBefore = drive.delete("f/restored");
        String download = count(share());

        drive.put("f/new/later", "later");
        drive.put("f/versioned", "new");
        dav.put("f/saved", "new").expect(204);
        drive.delete("f/deleted").expect(204);
        drive.undo(deletedBefore).expect(200);
        drive.move(outside, "f/in/outside", false).expect(200);
        drive.move(outside, "f/outside", false).expect(200);
        drive.moveFolder("other", "f/other", false).expect(200);
        drive.move(within, "f/within", false).expect(200);

        assertThat(Drive.unzip(stranger.get(download)))
                .isEqualTo(Map.of("in/", "", "within", "within", "versioned", "old", "saved", "old"));
    }

    @Test
    void savesNeverCostAZipAFile() {
        List<String> names = List.of("a", "b", "c", "d");
        names.forEach(name -> drive.put("f/" + name, Ids.next()));
        String share = owner.postJson("/api/shares", Map.of("folder", "f")).at("/url");

        Parallel.run(4, worker -> {
            for (int i = 0; i < 25; i++) {
                if (worker < 2) {
                    dav.put("f/" + names.get(i % names.size()), Ids.next()).expect(204);
                    continue;
                }
                Reply zip = worker == 2
                        ? owner.get("/api/folders/f?format=zip")
                        : stranger.get(stranger.get(share + "/download").header("Location"));
                assertThat(assertDoesNotThrow(() -> Drive.unzip(zip))).containsOnlyKeys(names);
            }
        });
    }
}
