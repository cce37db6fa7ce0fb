package dev.partwise.protocol.webdav;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class DavFilesTest {
    private final Dav dav = new Dav(Guarded.newUser(100));
    private final Http api = dav.http();

    @Test
    void savingAgainReplacesTheFileWithinTheQuota() {
        dav.put("a", "x".repeat(90)).expect(201);
        List<String> first = api.get("/api/files").each("files", "id");

        String etag = dav.put("a", "y".repeat(95)).expect(204).header("ETag");

        assertThat(api.get("/api/files").each("files", "id")).hasSize(1).doesNotContainAnyElementsOf(first);
        assertThat(dav.property("a", "D:getetag")).isEqualTo(etag);
        dav.put("b", "z".repeat(6)).problem(507, "quota_exceeded");
        dav.transfer("COPY", "a", "b").problem(507, "quota_exceeded");
    }

    @Test
    void aSharedFileStaysAsAnOlderVersion() {
        Reply upload = api.upload(new Form().file("a", "shared"));
        api.postJson("/api/shares", Map.of("upload_id", upload.at("/id"))).expect(201);

        dav.put("a", "newer").expect(204);

        assertThat(api.get("/api/files/" + upload.at("/files/0/id") + "/content")
                        .text())
                .isEqualTo("shared");
        assertThat(dav.list("")).containsExactly("/dav/", "/dav/a");
        assertThat(dav.read("a")).isEqualTo("newer");
    }

    @Test
    void aBodyIsStoredAsItIsWhateverItsLabelAndQuery() {
        dav.put("a?_expires=1s&_share=1d", "a=b", "Content-Type", "application/x-www-form-urlencoded")
                .expect(201);

        assertThat(dav.read("a")).isEqualTo("a=b");
        assertThat(api.get("/api/shares").each("shares", "id")).isEmpty();
        dav.put("a", "c", "Content-Range", "bytes 1-1/3").expect(400);
    }

    @Test
    void conditionsKeepAStaleClientFromChangingAFile() {
        String old = dav.put("a", "one").expect(201).header("ETag");
        String present = dav.put("a", "two", "If-Match", old).expect(204).header("ETag");

        dav.put("a", "three", "If-Match", old).expect(412);
        dav.put("a", "three", "If-None-Match", "*").expect(412);
        dav.put("a", "three", "If", "([" + old + "])").expect(412);
        dav.put("a", "three", "If", "([" + present + "]").expect(400);
        dav.put("a", "three", "If-Unmodified-Since", "Tue, 03 Mar 2020 10:00:00 GMT")
                .expect(412);
        dav.put("b", "three", "If-Match", "*").expect(412);
        dav.send("DELETE", "a", "", "If-Match", old).expect(412);
        dav.transfer("MOVE", "a", "b", "If-Match", old).expect(412);

        dav.send("GET", "a", "", "If-None-Match", present).expect(304);
        assertThat(dav.send("GET", "a", "", "Range", "bytes=1-").expect(206).text())
                .isEqualTo("wo");
    }

    @Test
    void anOlderFileMovedOverANewerOneIsNotTakenForUnchanged() {
        dav.put("older", "older").expect(201);
        dav.put("a", "newer").expect(201);
        String seen = dav.send("GET", "a", "").header("Last-Modified");

        dav.transfer("MOVE", "older", "a").expect(204);

        assertThat(dav.send("GET", "a", "", "If-Modified-Since", seen)
                        .expect(200)
                        .text())
                .isEqualTo("older");
    }

    @Test
    void aFileSavedTwiceInASecondIsNotTakenForUnchanged() {
        for (String route : List.of("/dav/a", "/files/a", "/dav/a", "/files/a")) {
            dav.put("a", "before");
            String seen = api.get(route).header("Last-Modified");
            dav.put("a", "after").expect(204);

            api.get(route, "If-Modified-Since", seen).expect(200);
        }
        dav.put("b", "once").expect(201);
        api.get("/dav/b", "If-Modified-Since", api.get("/dav/b").header("Last-Modified"))
                .expect(304);
    }

    @Test
    void uploadedPagesCannotRun() {
        dav.put("a.html", "<script>1</script>").expect(201);

        Reply reply = dav.send("GET", "a.html", "");
        assertThat(reply.header("Content-Security-Policy")).startsWith("sandbox");
        assertThat(reply.header("Content-Disposition")).startsWith("attachment");
    }

    @Test
    void foldersBehaveAsOnADisk() {
        dav.put("none/a", "a").expect(409);
        api.store("made/by/path", "a");

        dav.put("made", "a").expect(405);
        dav.put("new/", "a").expect(405);
        dav.send("MKCOL", "made/by/path", "").expect(405);
        dav.put("made/by/path/below", "a").expect(409);
        dav.transfer("MOVE", "made", "made/by/inner").expect(403);
        dav.transfer("MOVE", "made/by", "made").expect(403);
        dav.transfer("COPY", "made", "made/").expect(403);
        dav.transfer("COPY", "made", "").expect(403);
        dav.send("DELETE", "", "").expect(403);
        dav.send("DELETE", "made", "", "Depth", "0").expect(400);
        dav.send("DELETE", "made/by/path", "").expect(204);

        assertThat(dav.list("made/by")).containsExactly("/dav/made/by/");
    }

    @Test
    void aNameThatWouldBeCleanedIntoAnotherIsRefused() {
        dav.put("Icon", "mine").expect(201);

        dav.put("Icon%0D", "other").problem(400, "invalid_request");
        dav.send("DELETE", "Icon/%2e%2e", "").expect(400);
        dav.send("PROPFIND", "Icon%0D", "", "Depth", "0").expect(404);
        dav.transfer("COPY", "Icon", "x/../y").expect(400);

        assertThat(dav.read("Icon")).isEqualTo("mine");
    }

    @Test
    void aPathOfTheGreatestLengthCanBeStoredLockedAndDescribed() {
        Random random = new Random(1);
        String name = "";
        String path = "";
        for (int level = 0; level < 13; level++) {
            if (level > 0) {
                dav.folder(path);
            }
            name = new String(random.ints(314, 0x4E00, 0x9FA0).toArray(), 0, 314);
            path += "/" + Http.encode(name);
        }

        dav.lock(path);

        assertThat(dav.property(path, "D:displayname")).isEqualTo(name);
        dav.put(path, "a").expect(423);
    }

    @Test
    void addressesFollowAProxysPrefix() {
        Dav proxied = new Dav(api.with("X-Forwarded-Prefix", "/my%20files").with("X-Forwarded-Host", "files.example"));
        dav.put("a", "a").expect(201);

        assertThat(proxied.list("")).containsExactly("/my%20files/dav/", "/my%20files/dav/a");
        proxied.send("MOVE", "a", "", "Destination", "https://files.example:8443/my%20files/dav/b")
                .expect(201);
        proxied.send("MOVE", "b", "", "Destination", "/dav/c;d").expect(201);
        proxied.send("MOVE", "c;d", "", "Destination", "https://elsewhere.example/dav/e")
                .expect(502);
        proxied.send("MOVE", "c;d", "", "Destination", "/davit/e").expect(502);
        proxied.send("MOVE", "c;d", "").expect(400);
        assertThat(dav.list("")).containsExactly("/dav/", "/dav/c%3Bd");
    }

    @Test
    void aLargeFolderIsListedWholeAndStreams() {
        Form form = new Form();
        IntStream.range(0, 600).forEach(i -> form.file("many/" + i, ""));
        api.upload(form);
        api.upload(new Form().file("many/x", ""));

        Reply reply = dav.send("PROPFIND", "many", "", "Depth", "1").expect(207);

        assertThat(reply.header("Transfer-Encoding")).isEqualTo("chunked");
        assertThat(Dav.texts(reply, "href")).hasSize(602).doesNotHaveDuplicates();
        assertThat(Dav.elements(
                        dav.send("PROPFIND", "many", "", "Depth", "infinity").expect(403), "propfind-finite-depth"))
                .hasSize(1);
        dav.send("PROPFIND", "many", "").expect(403);
    }

    @Test
    void aNameIsListedAsItWasWrittenAndIsOneFileInEitherForm() {
        dav.folder("u%CC%88");
        dav.put("u%CC%88/e%CC%81", "one").expect(201);
        dav.put("%C3%BC/%C3%A9", "two").expect(204);
        dav.transfer("COPY", "%C3%BC/%C3%A9", "%C3%BC/o%CC%88").expect(201);

        assertThat(dav.list("")).containsExactly("/dav/", "/dav/u%CC%88/");
        assertThat(dav.list("u%CC%88"))
                .containsExactly("/dav/u%CC%88/", "/dav/u%CC%88/e%CC%81", "/dav/u%CC%88/o%CC%88");
        assertThat(dav.list("%C3%BC")).containsExactly("/dav/%C3%BC/", "/dav/%C3%BC/e%CC%81", "/dav/%C3%BC/o%CC%88");
        assertThat(dav.list("%C3%BC/%C3%A9")).containsExactly("/dav/%C3%BC/%C3%A9");
        assertThat(api.get("/api/files").each("files", "path")).containsExactlyInAnyOrder("ü/é", "ü/ö");
        assertThat(Dav.texts(dav.send("LOCK", "u%CC%88/e%CC%81", Dav.LOCK_INFO), "lockroot"))
                .containsExactly("/dav/u%CC%88/e%CC%81");

        dav.transfer("MOVE", "%C3%BC/%C3%B6", "plain").expect(201);
        assertThat(dav.list("")).contains("/dav/plain");
    }
}
