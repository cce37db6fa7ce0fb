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
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class TusChecksumTest {
    private final Http owner = Guarded.newUser("");
    private final Tus tus = new Tus(owner);
    private final byte[] content = Bytes.fresh(40_000);
    private final byte[] other = Bytes.fresh(content.length);

    private static String digest(byte[] bytes) {
        return "sha-512=:" + Bytes.base64(DigestUtils.sha512(bytes)) + ":";
    }

    private Tus stating(byte[] whole) {
        return new Tus(owner.with("Repr-Digest", digest(whole)));
    }

    private void assertNothingIsKept() {
        assertThat(owner.get("/api/files").each("files", "id")).isEmpty();
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Content-Digest", "Repr-Digest"})
    void aPatchWithAWrongDigestKeepsNoneOfItsBytes(String header) {
        String upload = tus.create(content.length);
        String ofStart = digest(Arrays.copyOf(content, 100));

        tus.patch(upload, other, 0, 100, header, ofStart).problem(460, "checksum_mismatch");
        assertThat(tus.offset(upload)).isZero();
        tus.patch(upload, content, 0, 100, header, ofStart).expect(204);
        assertThat(tus.stored(tus.patch(upload, content, 100, content.length))).isEqualTo(content);
    }

    @Test
    void theDigestStatedAtCreationIsOfTheWholeFileAndMayBeRepeated() {
        Tus client = stating(content);
        String wrong = client.create(content.length);
        client.patch(wrong, other, 0, 100).expect(204);
        tus.patch(wrong, content, 100, content.length).problem(460, "checksum_mismatch");
        tus.head(wrong).expect(404);
        assertNothingIsKept();

        String right = client.create(content.length);
        client.patch(right, content, 0, 100).expect(204);
        assertThat(tus.stored(client.patch(right, content, 100, content.length)))
                .isEqualTo(content);
    }

    @Test
    void aHeldFileIsVerifiedByTheRequestThatNamesIt() {
        String upload = stating(content).create(content.length, "hold", "");
        tus.patch(upload, other, 0, other.length).expect(204);

        owner.post("/api/uploads", new Form().field("_tus", FilePaths.lastSegment(upload)))
                .problem(400, "checksum_mismatch");
    }

    private String part(Tus client, int from, int to) {
        return client.http()
                .with("Upload-Concat", "partial")
                .with("Content-Type", Tus.BYTES)
                .send("POST", "/api/tus/", Arrays.copyOfRange(content, from, to), "Upload-Length", "" + (to - from))
                .expect(201)
                .header("Location");
    }

    private Reply join(Tus client, String... parts) {
        return client.http().send("POST", "/api/tus/", null, "Upload-Concat", "final;" + String.join(" ", parts));
    }

    @Test
    void partsAndTheirWholeAreEachVerified() {
        join(tus, part(stating(other), 0, 100)).problem(460, "checksum_mismatch");
        join(stating(other), part(tus, 0, 100)).problem(460, "checksum_mismatch");

        String first = part(stating(Arrays.copyOf(content, 100)), 0, 100);
        String second = part(stating(content), 100, content.length);
        assertThat(tus.stored(join(stating(content), first, second).expect(201)))
                .isEqualTo(content);
        join(stating(content), first, second).expect(201);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Content-Digest", "Repr-Digest"})
    void theDraftVerifiesToo(String header) {
        Http draft = owner.with("Upload-Draft-Interop-Version", "6")
                .with("Upload-Complete", "?1")
                .with(header, digest(content));

        draft.send("POST", "/api/tus/", other).problem(400, "checksum_mismatch");
        assertNothingIsKept();
        assertThat(tus.stored(draft.send("POST", "/api/tus/", content).expect(201)))
                .isEqualTo(content);
    }
}
