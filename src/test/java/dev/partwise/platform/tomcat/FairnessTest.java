package dev.partwise.platform.tomcat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The budget has room for about 160 uploads, and there are threads for 400. */
class FairnessTest {
    private static TestServer server;
    private final Http stranger = server.http();
    private final Http owner = Guarded.as(stranger, Guarded.newName(stranger, ""));
    private final List<Wire> stalled = new ArrayList<>();

    @BeforeAll
    static void start() {
        server = TestServer.start(
                Guarded.SETTING,
                "partwise.limits.memory=30MB",
                "server.tomcat.threads.max=400",
                "server.forward-headers-strategy=native");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void hangUp() throws IOException {
        for (Wire wire : stalled) {
            wire.close();
        }
        await().atMost(Duration.ofSeconds(30)).until(() -> drawn() == 0);
    }

    private static double drawn() {
        return server.bean(MeterRegistry.class)
                .get("partwise.memory.drawn")
                .gauge()
                .value();
    }

    private String link() {
        return owner.postJson("/api/requests", Map.of()).at("/url");
    }

    private void stallUploads(Http http, String url) throws IOException {
        for (int i = 0; i < 450; i++) {
            stalled.add(http.open("POST", url, "Content-Type", Form.TYPE, "Content-Length", "1000"));
        }
        await().until(() -> drawn() > 14 << 20);
    }

    private void othersGoOn() {
        Guarded.as(stranger, "admin").upload(new Form().file("a", "a"));
        stranger.post(
                        "/login",
                        "application/x-www-form-urlencoded",
                        "username=admin&password=" + Http.encode(Guarded.PASSWORD))
                .expect(303);
    }

    @Test
    void oneSenderLeavesRoomForEveryoneElse() throws IOException {
        String link = link();
        stallUploads(stranger, link);

        othersGoOn();
        stranger.post(link(), new Form().file("a", "a")).expect(201);
        stranger.post(link, new Form().file("a", "a"), "X-Forwarded-For", "192.0.2.7")
                .expect(201);
        assertThat(drawn()).isLessThan(16 << 20);
    }

    @Test
    void oneAccountLeavesRoomForEveryoneElse() throws IOException {
        String link = link();
        stallUploads(
                stranger.with(
                        "Authorization",
                        "Bearer " + owner.postJson("/api/tokens", Map.of()).at("/token")),
                "/api/uploads");

        othersGoOn();
        stranger.post(link, new Form().file("a", "a")).expect(201);
    }

    @Test
    void stalledDownloadsDrawOnTheBudget() throws IOException {
        String upload = owner.upload(new Form().file("a", new byte[20 << 20]).file("b", "b"))
                .at("/id");
        String zip = stranger.get(owner.postJson("/api/shares", Map.of("upload_id", upload))
                                .at("/url") + "/download")
                .header("Location");
        for (int i = 0; i < 150; i++) {
            stalled.add(stranger.open("GET", zip));
        }
        await().until(() -> drawn() > 14 << 20);

        othersGoOn();
        assertThat(drawn()).isLessThan(16 << 20);
    }

    @Test
    void aPausedZipHoldsNothingForItsFiles() throws IOException {
        owner.send("PUT", "/files/f/a", new byte[30 << 20]).expect(201);
        for (int part = 0; part < 4; part++) {
            Form form = new Form();
            for (int i = 0; i < 4000; i++) {
                form.file("f/b" + part + i, "");
            }
            owner.upload(form);
        }
        stalled.add(owner.open("GET", "/api/folders/f?format=zip"));
        assertThat(stalled.get(0).reply()).startsWith("HTTP/1.1 200");

        assertThat(drawn()).isLessThan(1 << 20);
        assertThat(Drive.unzip(owner.get("/api/folders/f?format=zip"))).hasSize(16_001);
    }
}
