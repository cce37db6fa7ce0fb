package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.settings.SettingNames;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OperationsTest {
    private static double metric(Http http, String name) {
        return http.get("/actuator/prometheus")
                .expect(200)
                .text()
                .lines()
                .filter(line -> line.startsWith(name))
                .mapToDouble(line -> Double.parseDouble(line.replaceFirst(".* ", "")))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void metricsCountBytesUploadsRefusalsDurationsAndTheBacklog() throws IOException {
        try (TestServer server = TestServer.start("partwise.hooks.listeners[0].command[0]=false")) {
            Http http = server.http();
            try (Wire wire = http.open("PUT", "/files/a", "Content-Length", "5000000")) {
                await().until(() -> metric(http, "partwise_uploads_in_flight") == 1);
                wire.send(new byte[5_000_000]).reply();
            }
            http.get("/files/a");
            http.post("/api/uploads", new Form().field("a", "b")).expect(400);

            await().untilAsserted(() -> {
                assertThat(metric(http, "partwise_uploads_in_flight")).isZero();
                assertThat(metric(http, "partwise_received_bytes_total")).isBetween(5e6, 5.001e6);
                assertThat(metric(http, "partwise_sent_bytes_total")).isGreaterThan(5e6);
                assertThat(metric(http, "partwise_refusals_total{code=\"no_files\"}"))
                        .isEqualTo(1);
                assertThat(metric(http, "partwise_deliveries{state=\"waiting\"}"))
                        .isEqualTo(1);
                assertThat(metric(http, "http_server_requests_seconds_sum")).isPositive();
                assertThat(
                                metric(
                                        http,
                                        "http_server_requests_seconds_count{method=\"POST\",status=\"400\",uri=\"/api/uploads\"}"))
                        .isEqualTo(1);
            });
        }
    }

    @Test
    void probesNeedNoLoginAndTellNoDetails() {
        for (String probe : List.of("liveness", "readiness")) {
            assertThat(Guarded.server()
                            .http()
                            .get("/actuator/health/" + probe)
                            .expect(200)
                            .text())
                    .isEqualTo("{\"status\":\"UP\"}");
        }
    }

    @Test
    void theManualListsEverySettingAndNoOther() throws IOException {
        Stream<String> listed = Pattern.compile("(?m)^\\| `(partwise\\.[^`]+)`")
                .matcher(Files.readString(Path.of("docs/configuration.md")))
                .results()
                .map(row -> row.group(1));

        assertThat(listed).containsExactlyInAnyOrderElementsOf(SettingNames.all());
    }
}
