package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The requests that Finder, Windows Explorer and Office are reported to send, in their order. */
class DesktopSequencesTest {
    private static final String WINDOWS_TIMES = """
            <W:Win32LastModifiedTime xmlns:W="urn:schemas-microsoft-com:">Tue, 03 Mar 2020 10:00:00 GMT</W:Win32LastModifiedTime>
            <W:Win32FileAttributes xmlns:W="urn:schemas-microsoft-com:">00000020</W:Win32FileAttributes>""";

    private final Dav dav = new Dav(Guarded.newUser(1000));
    private final Http stranger = Guarded.server().http();

    private List<String> storedPaths() {
        return dav.http().get("/api/files").each("files", "path");
    }

    private Wire chunkedPut(String path, int announced, String... headers) throws IOException {
        return dav.http()
                .with("Transfer-Encoding", "chunked")
                .with("X-Expected-Entity-Length", String.valueOf(announced))
                .open("PUT", "/dav/" + path, headers);
    }

    @Test
    void finderCreatesLocksAndThenSendsChunks() throws IOException {
        String decomposed = "u%CC%88.txt";
        assertThat(dav.send("OPTIONS", "", "").expect(200).header("DAV")).isEqualTo("1, 2");
        dav.send("PROPFIND", "._.", "", "Depth", "0").expect(404);
        dav.put(decomposed, "").expect(201);
        String token = dav.lock(decomposed, "Depth", "0", "Timeout", "Second-600");

        try (Wire wire = chunkedPut(decomposed, 6, "If", "(" + token + ")")) {
            assertThat(wire.chunk("abc".getBytes(UTF_8))
                            .chunk("def".getBytes(UTF_8))
                            .chunk(new byte[0])
                            .reply())
                    .startsWith("HTTP/1.1 204");
        }
        dav.send("UNLOCK", decomposed, "", "Lock-Token", token).expect(204);

        assertThat(storedPaths()).containsExactly("ü.txt");
        assertThat(dav.read(decomposed)).isEqualTo("abcdef");
        assertThat(dav.property("", "D:quota-used-bytes")).isEqualTo("6");
        assertThat(dav.property("", "D:quota-available-bytes")).isEqualTo("994");
    }

    @Test
    void aBodyShorterThanFinderAnnouncedLeavesTheOldFile() throws IOException {
        dav.put("a", "old").expect(201);

        try (Wire ended = chunkedPut("a", 6);
                Wire broken = chunkedPut("a", 6);
                Wire longer = chunkedPut("a", 2)) {
            assertThat(ended.chunk(new byte[3]).chunk(new byte[0]).reply())
                    .startsWith("HTTP/1.1 400")
                    .contains("truncated_body");
            assertThat(broken.chunk(new byte[3]).stopSending().reply()).startsWith("HTTP/1.1 400");
            assertThat(longer.chunk(new byte[3]).chunk(new byte[0]).reply()).startsWith("HTTP/1.1 400");
        }
        // What a proxy that drops chunked bodies passes on.
        dav.put("a", "", "X-Expected-Entity-Length", "6").problem(400, "truncated_body");

        assertThat(dav.read("a")).isEqualTo("old");
    }

    @Test
    void whatFinderAnnouncesIsHeldToTheQuotaBeforeItIsSent() throws IOException {
        try (Wire wire = chunkedPut("a", 1001, "Expect", "100-continue")) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 507").contains("quota_exceeded");
        }
    }

    @Test
    void windowsFindsTheMountFromTheSitesRoot() {
        Reply options =
                stranger.send("OPTIONS", "/", null, "User-Agent", "DavClnt").expect(200);
        assertThat(options.header("DAV")).isEqualTo("1, 2");
        assertThat(options.header("MS-Author-Via")).isEqualTo("DAV");
        assertThat(stranger.send("PROPFIND", "/", null, "Depth", "0")
                        .expect(401)
                        .header("WWW-Authenticate"))
                .startsWith("Basic");

        assertThat(Dav.texts(
                        dav.http().send("PROPFIND", "/", null, "Depth", "1").expect(207), "href"))
                .containsExactly("/", "/dav/");
        Reply mount = dav.http()
                .send("PROPFIND", "/dav", null, "Depth", "0", "Translate", "f")
                .expect(207);
        assertThat(Dav.elements(mount, "collection")).hasSize(1);
        assertThat(mount.text()).doesNotContain("> <");
    }

    @Test
    void explorerCreatesLocksFillsAndStampsAFile() {
        dav.send("PROPFIND", "a.txt", "", "Depth", "0").expect(404);
        dav.put("a.txt", "").expect(201);
        String token = dav.lock("a.txt", "Timeout", "Second-3600");
        assertThat(Dav.statuses(dav.set("a.txt", WINDOWS_TIMES, "If", "(" + token + ")")))
                .containsExactly(200);
        dav.send("HEAD", "a.txt", "").expect(200);
        dav.put("a.txt", "text", "If", "(" + token + ")").expect(204);
        // Some versions leave out the brackets.
        dav.send("UNLOCK", "a.txt", "", "Lock-Token", token.replaceAll("[<>]", ""))
                .expect(204);

        assertThat(storedPaths()).containsExactly("a.txt");
        assertThat(Dav.texts(dav.send("PROPFIND", "a.txt", "", "Depth", "0"), "Win32FileAttributes"))
                .containsExactly("00000020");
    }

    @Test
    void officeProbesLocksAndSavesInPlace() {
        dav.put("a.docx", "first").expect(201);
        Http word = stranger.with("User-Agent", "Microsoft Office Word 2014").with("Authorization", "Bearer");
        word.send("OPTIONS", "/dav/", null).expect(200);
        assertThat(word.send("HEAD", "/dav/a.docx", null).expect(401).header("WWW-Authenticate"))
                .startsWith("Basic");
        dav.send("HEAD", "", "").expect(200);

        String token = dav.lock("a.docx");
        dav.send("LOCK", "a.docx", "", "If", "(" + token + ")", "Timeout", "Second-3600")
                .expect(200);
        dav.put("a.docx", "second", "Lock-Token", token).expect(204);
        assertThat(Dav.statuses(dav.set("a.docx", WINDOWS_TIMES))).containsExactly(200);

        dav.send("LOCK", "a.docx", Dav.LOCK_INFO).expect(423);
        assertThat(dav.read("a.docx")).isEqualTo("second");
    }

    @Test
    void officeSavesByTemporaryNames() {
        dav.put("a.docx", "first").expect(201);
        String token = dav.lock("a.docx");
        dav.put("~$a.docx", "Ann").expect(201);
        dav.put("~WRD0000.tmp", "second").expect(201);

        dav.transfer("MOVE", "a.docx", "~WRL0001.tmp", "Overwrite", "F", "If", "(" + token + ")")
                .expect(201);
        dav.transfer("MOVE", "~WRD0000.tmp", "a.docx", "Overwrite", "F").expect(201);
        dav.lock("a.docx");
        dav.send("DELETE", "~WRL0001.tmp", "").expect(204);
        dav.send("DELETE", "~$a.docx", "").expect(204);

        assertThat(storedPaths()).containsExactly("a.docx");
        assertThat(dav.read("a.docx")).isEqualTo("second");
    }

    @Test
    void anEditorThatMovesOverItsLockedFileKeepsTheLock() {
        dav.put("a", "first").expect(201);
        String token = dav.lock("a");
        dav.put("a.tmp", "second").expect(201);

        dav.transfer("MOVE", "a.tmp", "a").expect(423);
        dav.transfer("MOVE", "a.tmp", "a", "If", "(" + token + ")").expect(204);

        dav.put("a", "third").expect(423);
        dav.send("UNLOCK", "a", "", "Lock-Token", token).expect(204);
        assertThat(storedPaths()).containsExactly("a");
        assertThat(dav.read("a")).isEqualTo("second");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSaveByATemporaryNameKeepsOlderVersionsAndASharedOne(boolean setsAside) {
        Drive drive = new Drive(dav.http());
        String old = drive.put("a.csv", "0,0");
        String shared = drive.put("a.csv", "1,1");
        String share = dav.http()
                .postJson("/api/shares", Map.of("file_ids", List.of(shared)))
                .at("/url");
        for (String content : List.of("2,2", "3,3")) {
            dav.put("new.tmp", content).expect(201);
            if (setsAside) {
                dav.transfer("MOVE", "a.csv", "old.tmp").expect(201);
            }
            dav.transfer("MOVE", "new.tmp", "a.csv").expect(setsAside ? 201 : 204);
            dav.send("DELETE", "old.tmp", "").expect(setsAside ? 204 : 404);
        }

        assertThat(drive.names("")).containsExactly("a.csv");
        assertThat(drive.text("a.csv")).isEqualTo("3,3");
        assertThat(drive.versions(old)).hasSize(3).endsWith(shared, old);
        Reply download = stranger.get(stranger.get(share + "/download").header("Location"));
        assertThat(download.text() + " " + download.header("Content-Type")).isEqualTo("1,1 text/csv");
        dav.transfer("MOVE", "a.csv", "b.csv").expect(201);
        dav.send("DELETE", "b.csv", "").expect(204);
        assertThat(storedPaths()).isEmpty();
    }

    @Test
    void aFileShowsItsOwnNameOnceTheFolderOfThatNameIsGone() {
        Drive drive = new Drive(dav.http());
        drive.put("b/x", "x");
        drive.put("b", "beside");
        assertThat(dav.read("b%20(2)")).isEqualTo("beside");
        dav.send("DELETE", "b", "").expect(204);
        assertThat(dav.read("b")).isEqualTo("beside");
        dav.send("GET", "b%20(2)", "").expect(404);
    }
}
