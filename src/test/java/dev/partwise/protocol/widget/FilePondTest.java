package dev.partwise.protocol.widget;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class FilePondTest {
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();
    private final byte[] content = Bytes.fresh(200);

    private Reply patch(String address, int from, int to) {
        return owner.send(
                "PATCH",
                address,
                Arrays.copyOfRange(content, from, to),
                "Upload-Offset",
                "" + from,
                "Upload-Length",
                "200",
                "Upload-Name",
                "a.bin",
                "Content-Type",
                Tus.BYTES);
    }

    private static Reply undo(Http http, String address, String id) {
        return http.send("DELETE", address, id.getBytes(UTF_8));
    }

    private Http uploader() {
        return stranger.with(
                "Authorization",
                "Bearer "
                        + owner.postJson("/api/tokens", Map.of("scope", "upload"))
                                .at("/token"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"move", "move folder", "upload_id", "file_ids", "folder"})
    void whatItsOwnerHasMovedOrSharedCannotBeUndone(String action) {
        String address = owner.postJson("/api/requests", Map.of("folder", "in")).at("/url") + "/filepond";
        String id = stranger.post(address, new Form().file("a", "theirs"))
                .expect(200)
                .text();
        String file = owner.get("/api/uploads/" + id).at("/files/0/id");
        Drive drive = new Drive(owner);
        drive.put("own", "mine");

        switch (action) {
            case "move" -> drive.move(file, "own", true).expect(200);
            case "move folder" -> drive.moveFolder("in", "kept", false).expect(200);
            default ->
                owner.postJson(
                                "/api/shares",
                                Map.of(
                                        action,
                                        Map.of("upload_id", id, "file_ids", List.of(file), "folder", "in")
                                                .get(action)))
                        .expect(201);
        }

        assertThat(undo(stranger, address, id).problem(403, "forbidden")).contains("moved or shared");
        owner.get("/api/files/" + file).expect(200);
    }

    @Test
    void chunksResumeAndTheIdIsTheUploads() {
        String id = owner.post("/api/filepond", new Form().field("filepond", "{}"), "Upload-Length", "200")
                .expect(200)
                .text();
        String address = "/api/filepond?patch=" + id;
        patch(address, 100, 200).expect(409);
        patch(address, 0, 100).expect(204);
        patch(address, 0, 100).expect(204);
        assertThat(owner.send("HEAD", address, null).header("Upload-Offset")).isEqualTo("100");
        Guarded.newUser("").send("HEAD", address, null).expect(404);
        patch(address, 100, 200).expect(204);
        patch(address, 200, 200).expect(204);

        assertThat(owner.get("/api/uploads").each("uploads", "id")).containsExactly(id);
        assertThat(owner.get("/files/a.bin").bytes()).isEqualTo(content);
    }

    @Test
    void aLinkUndoesOnlyItsOwnAndGetsItsRoomBack() {
        String pond = owner.postJson("/api/requests", Map.of("max_files", 1)).at("/url") + "/filepond";
        String other = owner.postJson("/api/requests", Map.of()).at("/url") + "/filepond";
        String id =
                stranger.post(pond, new Form().file("a", content)).expect(200).text();
        stranger.post(pond, new Form().file("b", content)).expect(410);

        undo(stranger, other, id).expect(404);
        undo(stranger, pond, owner.upload(new Form().file("own", "own")).at("/id"))
                .expect(404);
        undo(stranger, pond, id).expect(204);
        stranger.post(pond, new Form().file("b", content)).expect(200);
        assertThat(owner.get("/api/files").each("files", "path")).containsExactly("Received/Untitled/b", "own");
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("203");
    }

    @Test
    void anUploadTokenUndoesOnlyItsOwnAndOnlyForAWhile() {
        Http uploader = uploader();
        String first =
                uploader.post("/api/filepond", new Form().file("a", content)).text();
        String second =
                uploader.post("/api/filepond", new Form().file("b", content)).text();
        Guarded.server()
                .bean(Database.class)
                .update("update resumables set committed_at = committed_at - 3600000 where id = ?", second);

        undo(uploader(), "/api/filepond", first).expect(404);
        undo(uploader, "/api/filepond", first).expect(204);
        undo(uploader, "/api/filepond", second).problem(403, "forbidden");
        undo(owner, "/api/filepond", second).expect(204);
        assertThat(owner.get("/api/files").each("files", "path")).isEmpty();
    }
}
