package dev.partwise.protocol.widget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
@Tag("slow")
class ChunkTest {
    private static final int CHUNK = 10_000;
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();
    private final byte[] content = Bytes.fresh(3 * CHUNK + 17);
    private final String id = UUID.randomUUID().toString();

    private static Map<String, Object> fields(Widget widget, String id, String name, int size, int index) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put(widget.identifier, id);
        fields.put(widget.number, index + widget.firstNumber());
        fields.put(widget.chunkSize, CHUNK);
        fields.put(widget.size, size);
        fields.put(widget.count, (size + CHUNK - 1) / CHUNK);
        if (widget != Widget.DROPZONE) {
            fields.put(widget.field("Filename"), name);
            fields.put(widget.field("RelativePath"), "undefined");
        }
        return fields;
    }

    private static Form form(Map<String, Object> fields, String name, byte[] whole, int index) {
        Form form = new Form().field("note", "hi");
        fields.forEach((field, value) -> form.field(field, value.toString()));
        return form.file(name, Arrays.copyOfRange(whole, index * CHUNK, Math.min(whole.length, (index + 1) * CHUNK)));
    }

    private static Form chunk(Widget widget, String id, String name, byte[] whole, int index) {
        return form(fields(widget, id, name, whole.length, index), name, whole, index);
    }

    private Reply send(Widget widget, int index) {
        return owner.post("/api/uploads", chunk(widget, id, "a.bin", content, index));
    }

    private int ask(Http http, String address, String identifier, int index) {
        return http.get(address + "?" + query(fields(Widget.FLOW, identifier, "a.bin", content.length, index)))
                .status();
    }

    private static String query(Map<String, Object> fields) {
        return fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + field.getValue())
                .collect(Collectors.joining("&"));
    }

    private String link(Map<String, ?> terms) {
        return owner.postJson("/api/requests", terms).expect(201).at("/url");
    }

    private List<String> hashes() {
        return owner.get("/api/files").each("files", "sha256");
    }

    @ParameterizedTest
    @EnumSource(Widget.class)
    void chunksInAnyOrderAndRepeatedMakeOneFileWithoutTheirFields(Widget widget) {
        for (int index : List.of(3, 1, 1, 0, 3)) {
            send(widget, index).expect(200);
            assertThat(hashes()).isEmpty();
        }
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("" + content.length);
        Reply stored = send(widget, 2).expect(201);

        assertThat(send(widget, 2).expect(201).at("/id")).isEqualTo(stored.at("/id"));
        assertThat(stored.json().get("fields").toString()).isEqualTo("{\"note\":[\"hi\"]}");
        assertThat(hashes()).hasSize(1);
        assertThat(owner.get("/files/a.bin").bytes()).isEqualTo(content);
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("" + content.length);
    }

    @ParameterizedTest
    @EnumSource(Widget.class)
    void chunksAtOnceMakeOneFileAndCountAsOneOnALink(Widget widget) {
        String link = link(Map.of("max_files", 1, "max_bytes", content.length));
        Parallel.run(8, worker -> {
            Reply reply = stranger.post(link, chunk(widget, id, "a.bin", content, worker % 4));
            assertThat(reply.status()).as(reply.text()).isIn(200, 201);
        });
        assertThat(hashes()).containsExactly(Bytes.sha256(content));
        stranger.post(link, chunk(widget, UUID.randomUUID().toString(), "b.bin", content, 0))
                .expect(410);
        stranger.post(link, new Form().file("c", "c")).expect(410);
    }

    @ParameterizedTest
    @EnumSource(Widget.class)
    void chunksThatContradictEachOtherAreRefusedAndSpoilNothing(Widget widget) {
        send(widget, 0).expect(200);
        assertThat(owner.post("/api/uploads", chunk(widget, id, "a.bin", Bytes.fresh(content.length), 0))
                        .problem(400, "invalid_request"))
                .contains("differs");
        for (Map.Entry<String, Object> wrong : Map.<String, Object>of(
                        widget.count, 9, widget.number, 7, widget.chunkSize, CHUNK - 1, widget.size, "-1")
                .entrySet()) {
            Map<String, Object> fields = fields(widget, id, "a.bin", content.length, 1);
            fields.put(wrong.getKey(), wrong.getValue());
            owner.post("/api/uploads", form(fields, "a.bin", content, 1)).problem(400, "invalid_request");
        }
        List.of(1, 2, 3).forEach(index -> send(widget, index));
        assertThat(hashes()).containsExactly(Bytes.sha256(content));
    }

    @Test
    void filesThatShareAnIdentifierStayApart() {
        byte[] other = Bytes.fresh(content.length);
        byte[] edited = content.clone();
        edited[CHUNK + 1]++;
        for (int index = 0; index < 4; index++) {
            owner.post("/api/uploads", chunk(Widget.RESUMABLE, "30017-jpg", "照片.jpg", content, index));
            owner.post("/api/uploads", chunk(Widget.RESUMABLE, "30017-jpg", "文件.jpg", other, index));
        }
        for (int index = 0; index < 4; index++) {
            owner.post("/api/uploads", chunk(Widget.RESUMABLE, "30017-jpg", "照片.jpg", edited, index))
                    .expect(index < 3 ? 200 : 201);
        }
        assertThat(hashes()).containsExactly(Bytes.sha256(edited), Bytes.sha256(other), Bytes.sha256(content));
    }

    @Test
    void aTestFindsOnlyTheCallersOwnChunksOfAnUnfinishedFile() {
        Http uploader = stranger.with(
                "Authorization",
                "Bearer "
                        + owner.postJson("/api/tokens", Map.of("scope", "upload"))
                                .at("/token"));
        send(Widget.FLOW, 0);
        assertThat(ask(uploader, "/api/uploads", id, 0)).isEqualTo(200);
        assertThat(ask(uploader, "/api/uploads", id, 1)).isEqualTo(204);
        assertThat(ask(Guarded.newUser(""), "/api/uploads", id, 0)).isEqualTo(204);
        uploader.get("/api/uploads").expect(403);
        uploader.get("/api/uploads?flowIdentifier=").expect(400);

        List.of(1, 2, 3).forEach(index -> send(Widget.FLOW, index));
        assertThat(ask(uploader, "/api/uploads", id, 0)).isEqualTo(204);
    }

    @Test
    void onALinkATestTrustsOnlyAUuid() {
        String link = link(Map.of());
        for (String identifier : List.of(id, "30017-abin")) {
            stranger.post(link, chunk(Widget.FLOW, identifier, "a.bin", content, 0))
                    .expect(200);
        }
        assertThat(ask(stranger, link, id, 0)).isEqualTo(200);
        assertThat(ask(stranger, link, "30017-abin", 0)).isEqualTo(204);
        assertThat(ask(stranger, link(Map.of()), id, 0)).isEqualTo(204);
    }

    /** Plays steps such as "t0 c0" for a file of five chunks: the test of chunk 0, then the chunk. Returns the chunks' statuses. */
    private List<Integer> play(String steps, byte[] whole, String note) {
        List<Integer> statuses = new ArrayList<>();
        for (String step : steps.split(" ", -1)) {
            int index = step.charAt(1) - '0';
            Map<String, Object> fields = fields(Widget.FLOW, "50000-abin", "a.bin", whole.length, index);
            if (step.startsWith("t")) {
                owner.get("/api/uploads?" + query(fields)).expect(204);
            } else {
                statuses.add(owner.post("/api/uploads?by=" + note, form(fields, "a.bin", whole, index))
                        .status());
            }
        }
        return statuses;
    }

    @ParameterizedTest
    @CsvSource({
        "t0 t1 t2 c0 c1, t2 c2 t3 c3 t1 t4 c4 c1 t0 c0",
        "t0 t1 t2 c1 c2 t3 t4 c3 c4, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c1 c2 c3 c4, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c0 c1, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c0 c2 c3 c4, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c0 c1 c2 c4, t2 c2 t1 t0 c1 t3 c3 t4 c4 c0",
        "c1 c2, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c0 c2 c3, t1 c1 t0 t2 c0 c2 t3 t4 c4 c3",
        "c1 c2 c3 c4, t0 t1 t2 c0 c1 c2 t3 t4 c3 c4",
        "c0 c1 c2 c3 c3, t0 c0 t1 c1 t2 c2 t3 c3 t4 c4",
        "c0 c4 c1, t0 t4 t1 c4 c0 c1 t2 t3 c2 c3",
        "c0 c1 c2, c0 c1 c2 c3 c4",
        "c0 c1 c2 c4, c1 c0 c2 c3 c4"
    })
    void anEditedFileSentAfterAnInterruptionIsStoredUnmixed(String interrupted, String again) {
        byte[] edited = Bytes.fresh(5 * CHUNK);
        play(interrupted, Bytes.fresh(edited.length), "first");

        assertThat(play(again, edited, "second")).containsExactly(200, 200, 200, 200, 201);
        assertThat(hashes()).containsExactly(Bytes.sha256(edited));
        assertThat(owner.get("/api/uploads").at("/uploads/0/fields/by/0")).isEqualTo("second");
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("" + edited.length);
    }

    @Test
    void withoutTestsTheChunksBeforeAnEditNeedNotComeAThirdTime() {
        byte[] whole = Bytes.fresh(5 * CHUNK);
        play("c0 c1 c2 c3", whole, "");
        whole[2 * CHUNK]++;
        whole[3 * CHUNK]++;

        assertThat(play("c0 c1 c2 c3 c4", whole, "")).endsWith(200, 201);
        assertThat(hashes()).containsExactly(Bytes.sha256(whole));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "t1 c1 t2 c2 t3 c3 t4 c4 t0 c0",
                "t0 t1 t2 c0 t3 t3 c2 t4 c4 c1 c3 c3",
                "t0 t4 c4 c0 t1 t2 t3 c3 c1 c2"
            })
    void oneAttemptSurvivesOvertakingPausesAndRepeats(String steps) {
        byte[] whole = Bytes.fresh(5 * CHUNK);
        List<Integer> statuses = play(steps, whole, "");

        assertThat(statuses).containsOnly(200, 201);
        assertThat(hashes()).containsExactly(Bytes.sha256(whole));
    }

    @ParameterizedTest
    @CsvSource({"t0 c0, t1 c1 t0 c0 t2 c2 t3 c3 t4 c4", "c4, c0 c1 c2 t4 c4"})
    void aSenderWhoseChunkWasDroppedIsToldAndTheNextAttemptWorks(String interrupted, String again) {
        byte[] edited = Bytes.fresh(5 * CHUNK);
        play(interrupted, Bytes.fresh(edited.length), "");

        assertThat(play(again, edited, "")).endsWith(409);
        assertThat(hashes()).isEmpty();
        assertThat(play("t0 c0 t1 c1 t2 c2 t3 c3 t4 c4", edited, "")).containsExactly(200, 200, 200, 200, 201);
        assertThat(hashes()).containsExactly(Bytes.sha256(edited));
    }

    @Test
    void aTokenThatOnlyReadsDropsNoChunk() {
        byte[] whole = Bytes.fresh(5 * CHUNK);
        String token = owner.postJson("/api/tokens", Map.of("scope", "read")).at("/token");
        play("c0 c1 c2 c3", whole, "");

        stranger.get(
                "/api/uploads?" + query(fields(Widget.FLOW, "50000-abin", "a.bin", whole.length, 0)),
                "Authorization",
                "Bearer " + token);
        assertThat(play("c4", whole, "")).containsExactly(201);
    }

    @Test
    void theFirstChunkOfAFileThatCannotFitIsRefused() {
        Guarded.newUser(2 * CHUNK)
                .post("/api/uploads", chunk(Widget.DROPZONE, id, "a.bin", content, 0))
                .problem(413, "quota_exceeded");
    }

    @Test
    void theGatesJudgeTheWholeFileAndAbandonedChunksExpire() throws IOException {
        try (TestServer server =
                TestServer.start("partwise.hooks.gates[0].allow-types=image/*", "partwise.tus.lifetime=2m")) {
            Http http = server.http();
            byte[] picture = Bytes.join(Pictures.halves("png", 9, 9), Bytes.fresh(CHUNK));
            http.post("/api/uploads", chunk(Widget.DROPZONE, "p", "a.png", picture, 1))
                    .expect(200);
            http.post("/api/uploads", chunk(Widget.DROPZONE, "p", "a.png", picture, 0))
                    .expect(201);
            http.post("/api/uploads", chunk(Widget.DROPZONE, id, "b.png", content, 0))
                    .problem(415, "type_not_allowed");
            http.post("/api/uploads", new Form().field("dzuuid", "x").file("c.txt", "text"))
                    .problem(415, "type_not_allowed");
            http.post("/api/uploads", chunk(Widget.DROPZONE, "left", "d.png", content, 1))
                    .expect(200);

            server.later(Duration.ofMinutes(2));
            await().until(() -> server.storedCount() == 1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "trip/day 1/a.txt, trip/day 1/a.txt",
        "/trip/../a.txt, trip/a.txt",
        "trip/b.txt, a.txt",
        "trip/xa.txt, a.txt",
        "null, a.txt",
        "undefined, a.txt"
    })
    void aRelativePathThatEndsInTheFilesNameKeepsItsFolder(String relative, String path) {
        Reply upload = owner.upload(new Form().field("relativePath", relative).file("a.txt", "a"));
        assertThat(upload.at("/files/0/path")).isEqualTo(path);
        assertThat(upload.at("/fields/relativePath/0")).isEqualTo(relative);
        assertThat(owner.upload(new Form()
                                .field("relativePath", relative)
                                .file("a.txt", "a")
                                .file("a.txt", "b"))
                        .each("files", "path"))
                .containsExactly("a.txt", "a (2).txt");
    }
}
