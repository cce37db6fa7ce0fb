package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;

class RefusalMetricsTest {
    private final TestServer server = Guarded.server();

    private double refusals() {
        return server.bean(MeterRegistry.class).get("partwise.refusals").functionCounters().stream()
                .mapToDouble(FunctionCounter::count)
                .sum();
    }

    @Test
    void aClientsOrdinaryProbesDoNotCount() {
        Http user = Guarded.newUser("");
        double before = refusals();

        server.http().send("PROPFIND", "/dav/", null, "Depth", "0").expect(401);
        user.send("PROPFIND", "/dav/new", null, "Depth", "0").expect(404);
        user.send("HEAD", "/files/new", null).expect(404);
        user.send("MKCOL", "/dav/new/inner", null).expect(409);
        user.send("MKCOL", "/dav/new", null).expect(201);
        user.send("MKCOL", "/dav/new", null).expect(405);
        user.get("/files/missing").expect(404);

        await().untilAsserted(() -> assertThat(refusals()).isEqualTo(before + 1));
    }
}
