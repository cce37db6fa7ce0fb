package dev.partwise.files.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.tree.Names;
import dev.partwise.support.Bytes;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class FolderTest {
    private final Drive drive = Drive.fresh();
    private final Http http = drive.http();

    @Test
    void aFolderListsWhatIsDirectlyInItByNameWithoutOlderVersions() {
        assertThat(drive.names("")).isEmpty();
        String first = drive.put("trip/b.txt", "1");
        drive.put("trip/day 1/x.txt", "x");
        drive.put("trip/C.txt", "ccc");
        String second = drive.put("trip/b.txt", "22");
        drive.put("trip/a.txt", "aaaa");
        http.send("PUT", "/api/folders/trip/Empty", null).expect(201);
        http.send("PUT", "/api/folders/trip/Empty/", null).expect(200);

        assertThat(drive.names("")).containsExactly("trip/");
        for (String limit : List.of("limit=1", "limit=2", "limit=5")) {
            assertThat(drive.names("trip", limit)).containsExactly("day 1/", "Empty/", "a.txt", "b.txt", "C.txt");
            assertThat(drive.names("trip", limit + "&order=desc"))
                    .containsExactly("Empty/", "day 1/", "C.txt", "b.txt", "a.txt");
            assertThat(drive.names("trip", limit + "&sort=size"))
                    .containsExactly("day 1/", "Empty/", "b.txt", "C.txt", "a.txt");
            assertThat(drive.names("trip", limit + "&sort=date&order=desc"))
                    .containsExactly("Empty/", "day 1/", "a.txt", "b.txt", "C.txt");
        }
        assertThat(drive.page("trip").at("/files/1/id")).isEqualTo(second);
        assertThat(drive.versions(first)).containsExactly(second, first);
        assertThat(http.get("/api/folders/trip?format=summary").json())
                .isEqualTo(Json.parse("{\"folders\": 2, \"files\": 4, \"versions\": 1, \"size\": 11}"));
        assertThat(http.get("/api/folders").each("folders", "name")).containsExactly("trip");
        drive.page("trip/b.txt").problem(404, "not_found");
        for (String query :
                List.of("cursor=zz", "cursor=6631", "cursor=66312000", "sort=colour", "format=tar", "limit=0")) {
            http.get("/api/folders/trip?" + query).problem(400, "invalid_request");
        }
    }

    @Test
    void aFolderStaysUnlessALinkMadeItAndExpiryEmptiesIt() {
        http.delete("/api/files/" + drive.put("a/b/c/x", "x")).expect(204);
        assertThat(drive.names("a/b")).containsExactly("c/");

        http.upload(new Form().field("_expires", "1m").file("brief/x", "x"));
        String link = http.postJson("/api/requests", Map.of("folder", "a/{field.user}", "keep_for", "1m"))
                .at("/url");
        for (String user : List.of("gone", "deleted", "made")) {
            http.post(link, new Form().field("user", user).file("in/x", "x")).expect(201);
        }
        drive.delete("a/deleted/in/x").expect(204);
        http.send("PUT", "/api/folders/a/made", null).expect(200);
        try (var later = Guarded.server().later(Duration.ofMinutes(1))) {
            Guarded.server().awaitSweep();
        }

        assertThat(drive.names("")).containsExactly("a/", "brief/");
        assertThat(drive.names("a")).containsExactly("b/", "deleted/", "made/");
    }

    @Test
    void namesAreSortedAsPeopleSortThem() {
        List<String> names = List.of(
                "Apfel", "Äpfel", "Azur", "b.txt", "b (2).txt", "b (10).txt", "Łódź", "Urlaub 2", "urlaub 10", "Zoo");
        names.stream().sorted().forEach(name -> drive.put(name, "x"));
        assertThat(drive.names("", "limit=3")).isEqualTo(names);
        assertThat(Names.sortKey("Äpfel 10"))
                .as("Stored keys are compared with new ones. If ICU changes them, a migration must write them again")
                .isEqualTo("2b4935334104100c0145960a00");
    }

    @Test
    void filesOfOneNameInOneRequestAreSeparate() {
        String earlier = drive.put("image.jpg", "earlier");
        Reply upload = http.upload(
                new Form().file("image.jpg", "1").file("image.jpg", "2").file("image (2).jpg", "3"));

        assertThat(upload.each("files", "path")).containsExactly("image.jpg", "image (2).jpg", "image (2) (2).jpg");
        assertThat(upload.each("files", "sent_path")).containsExactly("image.jpg", "image.jpg", "image (2).jpg");
        assertThat(upload.each("files", "path")).map(drive::text).containsExactly("1", "2", "3");
        assertThat(drive.versions(earlier)).hasSize(2);
    }

    @Test
    void aSenderLearnsNoNumberAndAnExpiredFileHoldsNoName() {
        Map<String, Object> rules = Map.of("folder", "in", "keep_for", "1m");
        String link = http.postJson("/api/requests", rules).at("/url");
        http.post(link, new Form().file("cv.pdf", "1")).expect(201);
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThat(http.post(link, new Form().file("cv.pdf", "2"), "Idempotency-Key", "k")
                            .expect(201)
                            .text())
                    .doesNotContain("(2)");
        }
        assertThat(drive.names("in")).containsExactly("cv.pdf", "cv (2).pdf");

        try (var later = Guarded.server().later(Duration.ofMinutes(1))) {
            http.post(link, new Form().file("cv.pdf", "3")).expect(201);
            assertThat(drive.text("in/cv.pdf")).isEqualTo("3");
        }
    }

    @Test
    void receivedFilesAreEntriesOfTheirOwnUnderNamesThatStay() {
        String own = drive.put("scan.pdf", "mine");
        List<String> ids = drive.receive(
                "scan.pdf", IntStream.range(2, 32).mapToObj(String::valueOf).toArray(String[]::new));
        List<String> names = drive.names("");
        assertThat(names).hasSize(31).startsWith("scan.pdf", "scan (2).pdf").endsWith("scan (31).pdf");
        assertThat(drive.text("scan (7).pdf")).isEqualTo("7");
        assertThat(drive.versions(own)).containsExactly(own);
        assertThat(drive.versions(ids.get(0))).containsExactly(ids.get(0));

        drive.delete("scan (7).pdf").expect(204);
        drive.delete("scan.pdf").expect(204);
        drive.delete("scan.pdf").expect(404);
        names.removeAll(List.of("scan (7).pdf", "scan.pdf"));
        assertThat(drive.names("")).isEqualTo(names);
        assertThat(drive.text("scan (8).pdf")).isEqualTo("8");
        assertThat(http.get("/api/files").each("files", "path")).containsExactlyInAnyOrderElementsOf(names);
        assertThat(http.get("/api/files").each("files", "sent_path")).containsOnly("scan.pdf");
    }

    @Test
    void aSendersFileMakesWayForTheOwnersAndIsNotDeletedWithIt() {
        drive.receive("in/scan.pdf", "theirs");
        assertThat(drive.names("in")).containsExactly("scan.pdf");
        String own = drive.put("in/scan.pdf", "mine");

        assertThat(drive.page("in").at("/files/0/id")).isEqualTo(own);
        drive.delete("in/scan.pdf").expect(204);
        assertThat(drive.names("in")).containsExactly("scan (2).pdf");
        assertThat(drive.text("in/scan (2).pdf")).isEqualTo("theirs");
    }

    @Test
    void aFileAndAFolderOfOneNameKeepTheirPathsAndOnlyADiskShowsANumber() throws IOException {
        drive.put("a", "file");
        drive.put("a/x", "x");
        drive.put("a (2)", "really 2");
        Dav dav = new Dav(http);

        assertThat(drive.names("")).containsExactly("a/", "a", "a (2)");
        assertThat(List.of(drive.text("a"), drive.text("a/x"))).containsExactly("file", "x");
        assertThat(Drive.unzip(http.get("/api/folders/?format=zip")))
                .isEqualTo(Map.of("a/x", "x", "a (2)", "really 2", "a (3)", "file"));
        assertThat(Drive.unzip(http.get("/api/folders/?format=zip&name=a/"))).containsOnlyKeys("a/x");
        assertThat(dav.list("")).containsExactlyInAnyOrder("/dav/", "/dav/a/", "/dav/a%20%282%29", "/dav/a%20%283%29");

        dav.put("a%20(3)", "saved").expect(204);
        assertThat(drive.text("a")).isEqualTo("saved");
        dav.transfer("COPY", "a%20(2)", "a%20(3)").expect(204);
        assertThat(drive.text("a")).isEqualTo("really 2");
        dav.send("DELETE", "a%20(3)", "").expect(204);
        assertThat(drive.names("")).containsExactly("a/", "a (2)");
    }

    @Test
    void deletingByPathTakesAllVersionsAndNothingElse() {
        String old = drive.put("d/x;y#z+.txt", "1");
        drive.put("d/x;y#z+.txt", "2");
        drive.put("d/x", "3");
        String address = "/files/" + Drive.escape("d/x;y#z+.txt");
        http.send("DELETE", address, null, "If-Match", '"' + Bytes.sha256("1".getBytes(UTF_8)) + '"')
                .problem(412, "invalid_request");
        http.delete("/files/d").expect(404);
        http.delete("/files/d/x/").expect(400);
        http.delete("/files/d/x%0A").expect(400);
        http.delete("/files/C:/x").expect(400);

        http.delete("/files/d/x;y%23z+.txt").expect(204);
        http.get("/api/files/" + old).expect(404);
        assertThat(drive.names("d")).containsExactly("x");
        assertThat(drive.used()).isEqualTo(1);
    }

    @Test
    void deletingAFolderTakesItsTreeAndNoNeighbour() {
        for (String path : List.of("trip/a", "trip/a", "trip/in/b", "trip%/c", "trip2/d", "Trip/e")) {
            drive.put(path, "x");
        }
        http.send("PUT", "/api/folders/trip/empty", null).expect(201);
        for (String wrong : List.of("", "/", "/trip/in/..", "/trip?name=a")) {
            http.delete("/api/folders" + wrong).problem(400, "invalid_request");
        }

        http.delete("/api/folders/trip").expect(204);
        assertThat(drive.names("")).containsExactly("Trip/", "trip%/", "trip2/");
        assertThat(drive.used()).isEqualTo(3);
        http.delete("/api/folders/trip").expect(404);
    }

    @Test
    void aZipHoldsTheTreeOrTheChosenItems() throws IOException {
        drive.put("t/a", "old");
        drive.put("t/a", "new");
        drive.put("t/in/ü", "deep");
        drive.receive("t/a", "theirs");
        http.send("PUT", "/api/folders/t/empty", null).expect(201);

        assertThat(Drive.unzip(http.get("/api/folders/t?format=zip")))
                .isEqualTo(Map.of("a", "new", "a (2)", "theirs", "in/ü", "deep", "empty/", ""));
        assertThat(Drive.unzip(http.get("/api/folders/t?format=zip&name=in&name=a")))
                .containsOnlyKeys("a", "in/ü");
        http.get("/api/folders/t?format=zip&name=b").problem(404, "not_found");
        http.get("/api/folders/t?format=summary&name=%00").problem(404, "not_found");
    }

    @Test
    void anyStoredPathHasAPlaceOfItsOwn() {
        Random random = new Random(1);
        String stem =
                random.ints(1300, 0x4e00, 0x9fa0).mapToObj(Character::toString).collect(Collectors.joining());
        drive.put(stem + "1.txt", "1");
        drive.put(stem + "2.txt", "2");
        drive.put("\ufdfa".repeat(300), "folds to many times its length");
        drive.put("d/".repeat(2000) + "x", "deep");

        assertThat(drive.names("", "limit=1")).hasSize(4);
        assertThat(drive.names("d/".repeat(99))).hasSize(1);
        drive.delete(stem + "1.txt").expect(204);
        assertThat(drive.text(stem + "2.txt")).isEqualTo("2");
        http.send("PUT", "/api/folders/" + "e/".repeat(101), null).problem(400, "invalid_request");
        http.delete("/api/folders/d").expect(204);
    }

    @Test
    void aPathOfAnyDepthFindsItsFileAndNoOther() {
        for (int depth : List.of(7, 8, 9, 17, 99)) {
            String folder = "d/".repeat(depth);
            drive.put(folder + "x", "at " + depth);
            assertThat(drive.text(folder + "x")).isEqualTo("at " + depth);
            http.get("/files/e/" + folder + "x").expect(404);
        }
    }

    @Test
    void aReadTokenListsAndAnUploadTokenOnlyMakes() {
        String id = drive.put("f/x", "x");
        Http reader = token("read");
        Http sender = token("upload");
        reader.get("/api/folders/f").expect(200);
        reader.send("PUT", "/api/folders/g", null).expect(403);
        sender.get("/api/folders/f").expect(403);
        sender.send("PUT", "/api/folders/g", null).expect(201);
        for (Http limited : List.of(reader, sender)) {
            new Drive(limited).move(id, "y", false).expect(403);
            new Drive(limited).moveFolder("f", "h", false).expect(403);
            limited.delete("/files/f/x").expect(403);
            limited.delete("/api/folders/f").expect(403);
        }
    }

    private Http token(String scope) {
        return new Http(http.base())
                .with(
                        "Authorization",
                        "Bearer "
                                + http.postJson("/api/tokens", Map.of("scope", scope))
                                        .at("/token"));
    }
}
