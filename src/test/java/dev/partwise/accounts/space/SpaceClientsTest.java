package dev.partwise.accounts.space;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Office;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.Tus;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Clients that know nothing of spaces work in one, by a bound token or a link. */
class SpaceClientsTest {
    private final Team team = Team.on(Office.shared().server, "");
    private final Team.Member editor = team.add("editor");
    private final Drive shared = team.maker().drive();

    @AfterEach
    void nothingWentToThePersonalSpace() {
        assertThat(new Drive(editor.home()).names("")).isEmpty();
    }

    private static Reply sendChunk(Http http, int number, String content) {
        return http.post(
                "/api/uploads",
                new Form()
                        .field("resumableChunkNumber", String.valueOf(number))
                        .field("resumableChunkSize", "2")
                        .field("resumableTotalSize", "4")
                        .field("resumableTotalChunks", "2")
                        .field("resumableIdentifier", "4-atxt")
                        .field("resumableFilename", "a.txt")
                        .file("blob", content));
    }

    @Test
    void tusResumesWithABoundTokenUntilItsHolderIsRemoved() {
        Tus tus = new Tus(team.boundToken(editor, "upload"));
        byte[] content = "abcd".getBytes(UTF_8);
        String finished = tus.create(4, "filename", "a.txt");
        String cut = tus.create(4, "filename", "b.txt");
        tus.patch(finished, content, 0, 2).expect(204);
        tus.patch(finished, content, tus.offset(finished), 4).expect(204);

        team.remove(team.manager(), editor.name()).expect(204);

        tus.patch(cut, content, 0, 4).expect(404);
        new Tus(editor.home()).patch(cut, content, 0, 4).expect(404);
        assertThat(shared.names("")).containsExactly("a.txt");
        assertThat(shared.text("a.txt")).isEqualTo("abcd");
    }

    @Test
    void anEditorWhoBecomesAViewerCannotFinishAnUploadByOverridingTheMethod() {
        Tus tus = new Tus(editor.http());
        String upload = tus.create(2, "filename", "a.txt");
        team.setRole(team.manager(), editor.name(), "viewer").expect(200);

        for (String method : List.of("HEAD", "POST", "PATCH")) {
            tus.http()
                    .send(
                            method,
                            upload,
                            new byte[2],
                            "X-HTTP-Method-Override",
                            "PATCH",
                            "Content-Type",
                            Tus.BYTES,
                            "Upload-Offset",
                            "0")
                    .expect(403);
        }
        assertThat(shared.names("")).isEmpty();
    }

    @Test
    void chunksOfTheSameNameStayApartByMemberAndBySpace() {
        Http token = team.boundToken(editor, "upload");
        Http home = team.maker().home();
        sendChunk(token, 1, "ab").expect(200);
        sendChunk(team.manager(), 1, "12").expect(200);
        sendChunk(home, 2, "yz").expect(200);

        sendChunk(token, 2, "cd").expect(201);
        assertThat(shared.text("a.txt")).isEqualTo("abcd");
        sendChunk(team.manager(), 2, "34").expect(201);
        assertThat(shared.text("a.txt")).isEqualTo("1234");
        sendChunk(home, 1, "wx").expect(201);
        assertThat(new Drive(home).text("a.txt")).isEqualTo("wxyz");
    }

    @Test
    void webDavTakesABoundTokenAsItsPasswordAndAnEditorsSaveLosesNothing() {
        String secret = editor.home()
                .postJson("/api/tokens", Map.of("space", team.id()))
                .at("/token");
        Dav dav = new Dav(team.server().http().basic("anything", secret));
        dav.folder("d");
        dav.put("d/a.txt", "first").expect(201);
        dav.put("d/a.txt", "second").expect(204);
        dav.transfer("COPY", "d/a.txt", "d/b.txt").expect(201);
        String lock = dav.lock("d/b.txt");

        new Dav(team.manager()).put("d/b.txt", "theirs").expect(423);
        dav.put("d/b.txt", "third", "If", "(" + lock + ")").expect(204);
        assertThat(dav.list("d/")).containsExactly("/dav/d/", "/dav/d/a.txt", "/dav/d/b.txt");
        assertThat(shared.text("d/b.txt")).isEqualTo("third");
        assertThat(shared.trash()).containsExactly("file d/b.txt", "file d/a.txt");
        dav.http().send("PROPFIND", "/spaces/personal/dav/", null, "Depth", "0").expect(404);
    }

    @Test
    void anUndoThroughALinkGoesToTheTrashAndFreesTheLinkOnlyTenTimes() {
        String pond =
                editor.http().postJson("/api/requests", Map.of("max_files", 1)).at("/url") + "/filepond";
        Http sender = team.server().http();

        for (int i = 0; i <= 10; i++) {
            sender.send(
                            "DELETE",
                            pond,
                            sender.post(pond, new Form().file("a.txt", "a"))
                                    .expect(200)
                                    .bytes())
                    .expect(204);
        }

        sender.post(pond, new Form().file("a.txt", "a")).expect(410);
        assertThat(shared.trash()).hasSize(11).containsOnly("upload Received/Untitled/a.txt");
        assertThat(team.maker().home().get(team.url()).at("/used")).isEqualTo("0");
    }

    @Test
    void anEditorsUploadTokenUndoesOnlyItsOwnUploadAndOnlyIntoTheTrash() {
        Http token = team.boundToken(editor, "upload");
        byte[] own = token.post("/api/filepond", new Form().file("own", "a")).bytes();
        byte[] other = team.manager()
                .post("/api/filepond", new Form().file("other", "b"))
                .bytes();

        token.send("DELETE", "/api/filepond", other).expect(404);
        token.send("DELETE", "/api/filepond?permanent=true", own).expect(403);
        token.send("DELETE", "/api/filepond", own).expect(204);
        assertThat(shared.trash()).containsExactly("upload own");
    }
}
