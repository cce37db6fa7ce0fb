package dev.partwise.files.model;

import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.S3;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random changes, compared with {@link Model}. -Dmodel.seed, -Dmodel.seeds and -Dmodel.steps choose other runs. */
@Tag("storage")
class ModelTest {
    private static final int STEPS = Integer.getInteger("model.steps", 30);

    /** Its own, because the test counts all blobs and never puts the clock back. */
    private static TestServer server;

    @BeforeAll
    static void start() {
        server = TestServer.start(Guarded.SETTING, S3.SETTING);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    static LongStream seeds() {
        String chosen = System.getProperty("model.seed");
        return chosen == null
                ? LongStream.rangeClosed(1, Long.getLong("model.seeds", 2))
                : Stream.of(chosen.split(",")).mapToLong(Long::parseLong);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void everyInterfaceShowsTheSameTreeAfterEachChange(long seed) throws IOException {
        String token = Guarded.as(server.http(), Guarded.newName(server.http(), ""))
                .postJson("/api/tokens", Map.of("scope", "all"))
                .expect(201)
                .at("/token");
        Http http = server.http().with("Authorization", "Bearer " + token);
        S3 s3 = S3.of(server, http, Map.of());
        Steps steps = new Steps(s3, seed);
        Views views = new Views(s3, steps.model, server::storedCount);
        try {
            for (int i = 0; i < STEPS; i++) {
                steps.takeOne();
                views.check();
            }
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "Seed " + seed + " failed after:\n  " + String.join("\n  ", steps.log) + "\n" + e.getMessage(), e);
        } finally {
            for (String id : http.get("/api/uploads?limit=1000").each("uploads", "id")) {
                http.delete("/api/uploads/" + id + "?permanent=true");
            }
            http.delete("/api/trash");
        }
    }
}
