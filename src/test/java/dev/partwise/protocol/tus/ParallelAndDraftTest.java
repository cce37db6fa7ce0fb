package dev.partwise.protocol.tus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.text.FilePaths;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("storage")
class ParallelAndDraftTest {
    private final Http owner = Guarded.newUser("");
    private final Tus tus = new Tus(owner);
    private final Http draft = owner.with("Upload-Draft-Interop-Version", "6");
    private final byte[] content = Bytes.fresh(300);

    private String part(String endpoint, int from, int to, int length) {
        return tus.http()
                .send(
                        "POST",
                        endpoint,
                        Arrays.copyOfRange(content, from, to),
                        "Upload-Concat",
                        "partial",
                        "Upload-Length",
                        "" + length,
                        "Content-Type",
                        Tus.BYTES)
                .expect(201)
                .header("Location");
    }

    private Reply join(String endpoint, String parts, String... headers) {
        return tus.http()
                .with("Upload-Concat", "final;" + parts)
                .with("Upload-Metadata", Tus.metadata("filename", "a.bin"))
                .send("POST", endpoint, null, headers);
    }

    @Test
    void partsBecomeOneFileThatCountsOnceOnALink() {
        String endpoint = owner.postJson("/api/requests", Map.of("max_files", 1, "max_bytes", 300))
                        .at("/url") + "/tus/";
        String last = part(endpoint, 100, 300, 200);
        String parts = part(endpoint, 0, 100, 100) + " " + last;
        assertThat(tus.head(last).header("Upload-Concat")).isEqualTo("partial");
        assertThat(owner.get("/api/files").each("files", "id")).isEmpty();

        Reply whole = join(endpoint, parts).expect(201);
        assertThat(tus.stored(whole)).isEqualTo(content);
        assertThat(tus.head(whole.header("Location")).header("Upload-Concat")).isEqualTo("final;" + parts);
        assertThat(join(endpoint, parts).expect(201).header("Partwise-Upload"))
                .isEqualTo(whole.header("Partwise-Upload"));
        tus.patch(whole.header("Location"), content, 300, 300).expect(403);
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("300");
    }

    @Test
    void aWrongJoinIsRefusedAndLeavesTheParts() {
        String first = part("/api/tus/", 0, 100, 100);
        String unfinished = part("/api/tus/", 100, 150, 200);
        join("/api/tus/", first + " " + unfinished).problem(400, "invalid_request");
        join("/api/tus/", first, "Upload-Length", "100").problem(400, "invalid_request");
        join("/api/tus/", first + " " + first).problem(400, "invalid_request");
        new Tus(Guarded.newUser(""))
                .http()
                .send("POST", "/api/tus/", null, "Upload-Concat", "final;" + first)
                .expect(404);
        owner.post("/api/uploads", new Form().field("_tus", FilePaths.lastSegment(first)))
                .expect(404);

        tus.patch(unfinished, Arrays.copyOfRange(content, 100, 300), 50, 200).expect(204);
        assertThat(tus.stored(join("/api/tus/", first + " " + unfinished))).isEqualTo(content);
    }

    private Reply append(String upload, int from, int to, String complete) {
        return draft.send(
                "PATCH",
                upload,
                Arrays.copyOfRange(content, from, to),
                "Upload-Offset",
                "" + from,
                "Upload-Complete",
                complete,
                "Content-Type",
                "application/partial-upload");
    }

    @Test
    void theDraftCreatesAppendsAndEndsWithoutEverStatingALength() {
        String upload = draft.send(
                        "POST",
                        "/api/tus/",
                        null,
                        "Upload-Complete",
                        "?0",
                        "Content-Disposition",
                        "attachment; filename=a.bin")
                .expect(201)
                .header("Location");
        assertThat(append(upload, 0, 100, "?0").expect(201).header("Upload-Complete"))
                .isEqualTo("?0");
        assertThat(append(upload, 50, 100, "?0").expect(409).header("Upload-Offset"))
                .isEqualTo("100");
        assertThat(draft.send("HEAD", upload, null).expect(204).header("Upload-Offset"))
                .isEqualTo("100");
        assertThat(append(upload, 100, 300, "?1").expect(201).header("Upload-Complete"))
                .isEqualTo("?1");

        assertThat(owner.get("/files/a.bin").bytes()).isEqualTo(content);
        assertThat(draft.send("HEAD", upload, null, "Upload-Draft-Interop-Version", "2")
                        .status())
                .isEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource({"3, Upload-Incomplete, ?1, ?0", "5, Upload-Complete, ?0, ?1"})
    void olderDraftsAreAnsweredInTheirOwnTerms(String version, String header, String more, String last) {
        Http client = owner.with("Upload-Draft-Interop-Version", version);
        Reply created = client.send("POST", "/api/tus/", Arrays.copyOf(content, 100), header, more)
                .expect(201);
        String upload = created.header("Location");

        assertThat(created.header("Upload-Draft-Interop-Version")).isEqualTo(version);
        assertThat(client.send("HEAD", upload, null).expect(204).header(header)).isEqualTo(more);
        Reply end = client.send(
                        "PATCH", upload, Arrays.copyOfRange(content, 100, 300), "Upload-Offset", "100", header, last)
                .expect(201);
        assertThat(end.header(header)).isEqualTo(last);
        assertThat(tus.stored(end)).isEqualTo(content);
    }

    @ParameterizedTest
    @CsvSource({"3, Upload-Incomplete, ?0", "6, Upload-Complete, ?1", "99, Upload-Complete, ?1"})
    void tusResumableDecidesWhereTheDraftsHeadersAreAdded(String version, String header, String last) {
        Tus apple = new Tus(owner.with("Upload-Draft-Interop-Version", version).with(header, last));
        String upload = apple.create(300);

        apple.patch(upload, content, 0, 100).expect(204);
        assertThat(apple.offset(upload)).isEqualTo(100);
        assertThat(tus.stored(apple.patch(upload, content, 100, 300).expect(204)))
                .isEqualTo(content);
    }
}
