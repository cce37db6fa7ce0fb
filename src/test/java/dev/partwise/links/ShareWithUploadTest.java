package dev.partwise.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Tus;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class ShareWithUploadTest {
    private static final byte[] CONTENT = "content".getBytes(UTF_8);
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();

    private Http token(String scope) {
        return stranger.with(
                "Authorization",
                "Bearer "
                        + owner.postJson("/api/tokens", Map.of("scope", scope))
                                .expect(201)
                                .at("/token"));
    }

    private void opens(String url) {
        assertThat(stranger.get(stranger.get(url + "/download").expect(303).header("Location"))
                        .bytes())
                .isEqualTo(CONTENT);
    }

    @Test
    void everyWayInGivesALinkThatOpensForAnyone() {
        Http http = token("share");
        Tus tus = new Tus(http);
        opens(http.send("PUT", "/files/a?_share=1d", CONTENT).expect(201).at("/share_url"));
        opens(http.upload(new Form().file("a", CONTENT).field("_share", "1d")).at("/share_url"));
        opens(http.postJson("/api/uploads", Map.of("_share", "1d", "base64_file", Bytes.base64(CONTENT)))
                .at("/share_url"));
        opens(http.post(
                        "/api/uploads?_share=1d&dzuuid=a&dzchunkindex=0&dzchunksize=7&dztotalfilesize=7&dztotalchunkcount=1",
                        new Form().file("a", CONTENT))
                .at("/share_url"));
        opens(http.post("/api/filepond?_share=1d", new Form().file("a", CONTENT))
                .header("Partwise-Share"));
        opens(tus.patch(tus.create(7, "_share", "1d"), CONTENT, 0, 7).header("Partwise-Share"));
        assertThat(owner.get("/api/shares").each("shares", "expires_at"))
                .hasSize(6)
                .allSatisfy(time -> assertThat(Instant.parse(time))
                        .isBetween(
                                Instant.now().plusSeconds(86_000), Instant.now().plusSeconds(86_400)));
        http.get("/api/uploads").expect(403);
        http.postJson(
                        "/api/shares",
                        Map.of("upload_id", owner.get("/api/uploads").at("/uploads/0/id")))
                .expect(403);
    }

    @Test
    void anUploadTokenAndALinkGainNothing() {
        Http http = token("upload");
        assertThat(http.send("PUT", "/files/a?_share=1d", CONTENT).problem(403, "forbidden"))
                .contains("scope share");
        http.post("/api/uploads", new Form().file("a", CONTENT).field("_share", "1d"))
                .problem(403, "forbidden");
        http.post("/api/filepond", new Form().file("a", CONTENT).field("_share", "1d"))
                .problem(403, "forbidden");
        new Tus(http).tryCreate(7, "_share", "1d").problem(403, "forbidden");
        assertThat(owner.send("PUT", "/files/a?_share=soon", CONTENT).problem(400, "invalid_request"))
                .contains("_share");
        assertThat(owner.get("/api/uploads").each("uploads", "id")).isEmpty();
        assertThat(stranger.post(
                                owner.postJson("/api/requests", Map.of()).at("/url") + "?_share=1d",
                                new Form().file("a", CONTENT))
                        .expect(201)
                        .text())
                .doesNotContain("/s/");
        assertThat(http.upload(new Form().file("a", CONTENT).field("_share", ""))
                        .text())
                .doesNotContain("share_url");
        assertThat(owner.get("/api/shares").each("shares", "id")).isEmpty();
    }

    @Test
    void aRepeatGetsTheSameLinkAndARefusalMakesNone() {
        Http http = owner.with("Idempotency-Key", "k");
        assertThat(http.send("PUT", "/files/a?_share=1d", CONTENT).at("/share_url"))
                .isEqualTo(http.send("PUT", "/files/a?_share=1d", CONTENT).at("/share_url"));
        assertThat(owner.get("/api/shares").each("shares", "id")).hasSize(1);
        Http full = Guarded.newUser(3);
        full.post("/api/uploads", new Form().field("_share", "1d").field("_tus", "none"))
                .expect(404);
        full.post("/api/uploads", new Form().field("_share", "1d").file("a", CONTENT))
                .expect(413);
        assertThat(full.get("/api/shares").each("shares", "id")).isEmpty();
    }
}
