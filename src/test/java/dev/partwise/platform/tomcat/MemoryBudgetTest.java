package dev.partwise.platform.tomcat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private static final int MB = 1 << 20;
    private static TestServer server;

    private final Http http = server.http();

    @BeforeAll
    static void start() {
        server = TestServer.start("partwise.limits.memory=30MB");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static Form withField(String text) {
        return new Form().file("a", "x").field("note", text);
    }

    private static double drawn() {
        return server.bean(MeterRegistry.class)
                .get("partwise.memory.drawn")
                .gauge()
                .value();
    }

    @Test
    void whatCouldNeverFitIsTooLarge() {
        assertThat(http.post("/api/uploads", withField("n".repeat(5 * MB))).problem(413, "too_large"))
                .contains("partwise.limits.memory");
        http.post("/api/uploads", withField("\u0001".repeat(MB))).problem(413, "too_large");
        http.post("/api/list", "application/json", "[" + "[],".repeat(2 * MB) + "0]")
                .problem(413, "too_large");
        http.upload(withField("n".repeat(3 * MB)));
        await().until(() -> drawn() == 0);
    }

    @Test
    void whileTheBudgetIsTakenLargeRequestsAreToldToComeBackAndSmallOnesGoOn() throws IOException {
        byte[] body = withField("n".repeat(3 * MB)).bytes();
        try (Wire slow = http.open(
                "POST", "/api/uploads", "Content-Type", Form.TYPE, "Content-Length", String.valueOf(body.length))) {
            slow.send(Arrays.copyOf(body, body.length - 100));
            await().until(() -> drawn() > 17 * MB);

            Reply refused = http.post("/api/uploads", withField("n".repeat(2 * MB)));
            refused.problem(503, "unavailable");
            assertThat(refused.header("Retry-After")).isNotNull();
            http.upload(withField("small"));
            assertThat(slow.send(Arrays.copyOfRange(body, body.length - 100, body.length))
                            .reply())
                    .startsWith("HTTP/1.1 201");
        }
    }

    @Test
    void largeRequestsThatComeTogetherTakeTurns() {
        Parallel.run(6, i -> http.upload(withField("n".repeat(2 * MB))));
        await().until(() -> drawn() == 0);
    }

    @Test
    void decodingAPictureTakesNoneOfTheBudget() throws IOException {
        http.get(http.store("a.jpg", Pictures.progressive(3300, 2200)) + "/thumbnail")
                .expect(200);
    }
}
