package dev.partwise.files.folder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class FileTimesTest {
    private static final String STATED = "2001-09-09T01:46:40Z";
    private static final String STATED_DATE = "Sun, 09 Sep 2001 01:46:40 GMT";

    private final Http http = Guarded.newUser("");
    private final Dav dav = new Dav(http);

    @Test
    void everyWayOfStatingATimeShowsEverywhere() throws IOException {
        http.send("PUT", "/files/put", new byte[1], "X-OC-Mtime", "1000000000").expect(201);
        dav.put("dav", "x", "X-OC-Mtime", "1000000000").expect(201);
        dav.transfer("COPY", "dav", "copy").expect(201);
        dav.put("windows", "x");
        dav.set(
                "windows",
                "<w:Win32LastModifiedTime xmlns:w='urn:schemas-microsoft-com:'>" + STATED_DATE
                        + "</w:Win32LastModifiedTime>");
        dav.put("rclone", "x");
        dav.set("rclone", "<D:lastmodified>1000000000</D:lastmodified>");
        Tus tus = new Tus(http);
        tus.patch(tus.create(1, "filename", "tus", "lastModified", "1000000000000"), new byte[1], 0, 1)
                .expect(204);
        http.upload(new Form()
                .field("_modified", "1000000000000,1000000000000")
                .file("form", "x")
                .file("second", "x"));

        Reply files = http.get("/api/files");
        assertThat(files.each("files", "modified_at")).hasSize(8).containsOnly(STATED);
        assertThat(files.each("files", "path"))
                .map(path -> dav.property(path, "D:getlastmodified"))
                .containsOnly(STATED_DATE);
        try (ZipInputStream zip = new ZipInputStream(
                new ByteArrayInputStream(http.get("/api/folders/?format=zip").bytes()))) {
            assertThat(zip.getNextEntry().getLastModifiedTime().toInstant()).isEqualTo(STATED);
        }
    }

    @Test
    void aTimeThatCannotBeReadStoresNothing() {
        http.send("PUT", "/files/a", new byte[1], "X-OC-Mtime", "yesterday").problem(400, "invalid_request");
        for (String times : List.of("1,2", "2001-09-09")) {
            assertThat(http.post(
                                    "/api/uploads",
                                    new Form().field("_modified", times).file("a", "x"))
                            .problem(400, "invalid_request"))
                    .contains("_modified");
        }
        assertThat(http.get("/api/files").each("files", "id")).isEmpty();
    }

    @Test
    void aSaveOnADateFailsOnceAnOlderFileIsBackAtThePath() {
        Drive drive = new Drive(http);
        for (String way : List.of("restored", "uncovered", "moved")) {
            String older = drive.put(way.equals("moved") ? "elsewhere" : way, "older");
            try (var later = Guarded.server().later(Duration.ofMinutes(1))) {
                String newer = drive.put(way, "newer");
                String date = dav.property(way, "D:getlastmodified");
                switch (way) {
                    case "restored" ->
                        http.send("POST", "/api/files/" + older + "/restore", null)
                                .expect(200);
                    case "uncovered" -> http.delete("/api/files/" + newer).expect(204);
                    default -> drive.move(older, way, true).expect(200);
                }

                dav.put(way, "lost update", "If-Unmodified-Since", date).expect(412);
                dav.put(way, "saved", "If-Unmodified-Since", dav.property(way, "D:getlastmodified"))
                        .expect(204);
            }
        }
    }

    @Test
    void earlierContentDoesNotBringItsTimeBack() {
        dav.put("a", "A", "X-OC-Mtime", "1000000000");
        dav.put("a", "B");
        dav.put("a", "A");

        Reply files = http.get("/api/files");
        assertThat(files.at("/files/0/modified_at")).isEqualTo(files.at("/files/0/created_at"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/dav/a", "/files/a"})
    void aCacheSeesNewContentWhoseTimeIsEarlierOrTheSame(String url) {
        dav.put("a", "first", "X-OC-Mtime", "1500000000");
        for (String time : List.of("1500000000", "1000000000")) {
            String cached = http.get(url).header("Last-Modified");
            dav.put("a", "at " + time, "X-OC-Mtime", time);

            assertThat(http.get(url, "If-Modified-Since", cached).text()).isEqualTo("at " + time);
            http.get(url, "If-Range", cached, "Range", "bytes=1-").expect(200);
        }
        dav.put("a", "lost update", "If-Unmodified-Since", "Fri, 14 Jul 2017 02:40:00 GMT")
                .expect(412);
    }
}
