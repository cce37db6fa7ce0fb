package dev.partwise.files.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import java.io.IOException;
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
    void aFolderGoesWithItsLastFileUnlessItWasMade() {
        String id = drive.put("a/b/c/x", "x");
        http.send("PUT", "/api/folders/a", null).expect(200);
        http.delete("/api/files/" + id).expect(204);
        assertThat(drive.names("a")).isEmpty();

        http.upload(new Form().field("_expires", "1").file("brief/x", "x"));
        assertThat(drive.names("")).containsExactly("a/", "brief/");
        await().untilAsserted(() -> assertThat(drive.names("")).containsExactly("a/"));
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
        assertThat(http.get("/api/files").each("files", "path")).hasSize(29).containsOnly("scan.pdf");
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
    void aFileAndAFolderOfOneNameAreTwoEntries() {
        drive.put("a", "file");
        drive.put("a/x", "x");
        drive.put("b/y", "y");
        String first = drive.put("b", "old");
        assertThat(drive.names("")).containsExactly("a (2)/", "b/", "a", "b (2)");
        assertThat(drive.names("a")).containsExactly("x");

        drive.delete("a").expect(204);
        http.delete("/api/folders/b").expect(204);
        drive.put("a/z", "z");
        String second = drive.put("b", "new");
        assertThat(drive.names("")).containsExactly("a (2)/", "b (2)");
        assertThat(drive.names("a (2)")).containsExactly("x", "z");
        assertThat(drive.versions(first)).containsExactly(second, first);
        drive.delete("b").expect(204);
        assertThat(drive.used()).isEqualTo(2);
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
    void aTreeOfMoreFilesThanOneWriteErasesGoesWhole() {

        String id = http.upload(new Form().file("seed", "x")).at("/files/0/id");
        Database db = Guarded.server().bean(Database.class);
        db.update("""
                with recursive n (i) as (select 1 union all select i + 1 from n where i < 10003)
                insert into files (id, upload_seq, owner, path, path_hash, folded, content_type, size, sha256)
                select id || i, upload_seq, owner, 'big/' || (i % 7) || '/' || i, i, 'big', content_type, size, sha256 from n, files where id = ?
                """, id);
        db.update("update blobs set refs = refs + 10003 where sha256 = (select sha256 from files where id = ?)", id);

        drive.moveFolder("big", "large", false).expect(200);
        assertThat(http.get("/api/folders/large?format=summary").at("/files")).isEqualTo("10003");
        assertThat(http.get("/api/files?q=big").each("files", "id")).isEmpty();
        http.delete("/api/folders/large").expect(204);
        assertThat(http.get("/api/files").each("files", "id")).containsExactly(id);
        assertThat(drive.text("seed")).isEqualTo("x");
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
