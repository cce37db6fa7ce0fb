package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class LinkTest {
    private final Http stranger = Guarded.server().http();
    private final Http owner = Guarded.newUser(10_000);
    private final Form form = new Form().file("report.txt", "0123456789");

    private Reply share(Form files, String option, Object value) {
        return owner.postJson(
                        "/api/shares", Map.of("upload_id", owner.upload(files).at("/id"), option, value))
                .expect(201);
    }

    @Test
    void previewsCountNothingAndAClaimedDownloadResumes() {
        String url = share(form, "max_downloads", 1).at("/url");
        assertThat(stranger.get(url).expect(200).text()).contains("report.txt", "1 download left");
        assertThat(stranger.send("HEAD", url + "/download", null).expect(200).header("Content-Length"))
                .isEqualTo("10");
        stranger.get(url + "/download", "Sec-Purpose", "prefetch").expect(403);

        String claimed = stranger.get(url + "/download").expect(303).header("Location");

        assertThat(stranger.get(claimed).text()).isEqualTo("0123456789");
        assertThat(stranger.get(claimed, "Range", "bytes=7-").expect(206).text())
                .isEqualTo("789");
        stranger.get(url + "/download").problem(410, "gone");
        stranger.get(url + "/download/madeup").expect(410);
        assertThat(stranger.get(url, "Accept", "text/html").expect(410).text()).contains("Ask the person");
    }

    @Test
    void racingDownloadsTakeNoMoreThanTheLimit() {
        Reply share = share(form.file("b.txt", "b"), "max_downloads", 3);
        List<Reply> replies = new CopyOnWriteArrayList<>();

        Parallel.run(20, i -> replies.add(stranger.get(share.at("/url") + "/download")));

        assertThat(replies)
                .filteredOn(reply -> reply.status() != 410)
                .hasSize(3)
                .allMatch(reply -> stranger.get(reply.header("Location"))
                        .header("Content-Type")
                        .equals("application/zip"));
        assertThat(owner.get("/api/shares").each("shares", "state")).containsExactly("spent");
    }

    @Test
    void anExpiredRevokedOrEmptiedLinkIsGoneWithItsDownloads() {
        Reply expiring = share(form, "expires_in", 60);
        Reply revoked = share(form, "expires_in", "7d");
        Reply emptied = share(form, "expires_in", "7d");
        String claimed = stranger.get(revoked.at("/url") + "/download").header("Location");

        owner.delete(revoked.header("Location")).expect(204);
        owner.delete("/api/uploads/" + emptied.at("/upload_id"));

        stranger.get(claimed).problem(410, "gone");
        stranger.get(emptied.at("/url")).problem(410, "gone");
        stranger.get(expiring.at("/url")).expect(200);
        try (var later = Guarded.server().later(Duration.ofSeconds(60))) {
            stranger.get(expiring.at("/url")).problem(410, "gone");
        }
    }

    @Test
    void aDownloadUrlEndsAfterItsTime() {
        try (TestServer server = TestServer.start("partwise.shares.resume-time=1m")) {
            Http http = server.http();
            String url = http.postJson(
                            "/api/shares", Map.of("upload_id", http.upload(form).at("/id")))
                    .at("/url");
            String claimed = http.get(url + "/download").expect(303).header("Location");

            server.later(Duration.ofMinutes(1));
            http.get(claimed).expect(410);
            http.get(url).expect(200);
        }
    }

    @Test
    void aPasswordHidesNamesAndBytesAndCannotBeGuessedAtLength() {
        String url = share(form, "password", "sesame").at("/url");
        assertThat(stranger.get(url).text()).doesNotContain("report");
        stranger.send("HEAD", url + "/download", null).expect(401);
        stranger.get(url + "/download", "Cookie", "partwise_share=99999999999999-abc")
                .expect(401);
        stranger.basic("", "sesame").get(url + "/download").expect(303);

        IntStream.range(0, 45).forEach(i -> stranger.post(url, new Form().field("password", "guess" + i)));

        stranger.basic("", "sesame").get(url + "/download").problem(429, "rate_limited");
    }

    @Test
    void aRequestLinkTakesFilesForItsOwnerUpToItsLimits() {
        Reply link = owner.postJson("/api/requests", Map.of("title", "Taxes", "max_files", 3, "max_bytes", 100))
                .expect(201);
        String url = link.at("/url");
        Tus tus = new Tus(stranger, url + "/tus/");
        String ownersOwn = new Tus(owner).hold("private", new byte[1]);

        Reply receipt = stranger.post(url + "?_expires=1s", form).expect(201);
        assertThat(stranger.post(url, new Form().file("big", new byte[91])).problem(413, "quota_exceeded"))
                .contains("max_bytes");
        stranger.post(url, new Form().field("_tus", ownersOwn)).expect(404);
        tus.head(url + "/tus/" + ownersOwn).expect(404);
        Form held = new Form().field("_tus", tus.hold("a", new byte[5])).field("_tus", tus.hold("b", new byte[5]));
        assertThat(stranger.post(url, new Form().file("a", "a").file("b", "b").file("c", "c"))
                        .problem(413, "quota_exceeded"))
                .contains("max_files");
        stranger.post(url, held).expect(201);

        stranger.post(url, form).problem(410, "gone");
        assertThat(receipt.text()).doesNotContain("http");
        stranger.get("/api/uploads/" + receipt.at("/id")).expect(401);
        Reply upload = owner.get("/api/uploads/" + receipt.at("/id"));
        assertThat(upload.at("/request/title")).isEqualTo("Taxes");
        assertThat(upload.json().get("expires_at").isNull()).isTrue();
        assertThat(owner.get("/api/account").at("/used")).isEqualTo("21");
    }

    @Test
    void aStrangerIsHeldToTheOwnersQuotaWithoutLearningIt() {
        String url = owner.postJson("/api/requests", Map.of()).at("/url");

        assertThat(stranger.post(url, new Form().file("a", new byte[10_001])).problem(413, "quota_exceeded"))
                .doesNotContainPattern("\\d");
    }

    @Test
    void theEventNamesTheLink() throws IOException {
        try (Receiver receiver = new Receiver();
                TestServer server = TestServer.start(
                        "partwise.hooks.listeners[0].url=" + receiver.url(),
                        "partwise.hooks.listeners[0].secret=" + Receiver.SECRET)) {
            Reply link = server.http().postJson("/api/requests", Map.of("title", "Taxes"));

            server.http().post(link.at("/url"), form).expect(201);

            assertThat(receiver.awaitCalls(1).get(0).at("/data/request/id")).isEqualTo(link.at("/id"));
        }
    }
}
