package dev.partwise.platform.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class RateLimitTest {
    @Test
    void anAddressIsHeldToItsRateOnLinksAndTheLoginPageButMayGoOnAppending() {
        try (TestServer server = TestServer.start(
                Guarded.SETTING, "partwise.limits.requests-per-minute=3", "server.forward-headers-strategy=native")) {
            Http guest = server.http().with("X-Forwarded-For", "2001:db8::1");
            String url = Guarded.as(guest, "admin")
                    .postJson("/api/requests", Map.of())
                    .at("/url");
            Tus tus = new Tus(guest, url + "/tus/");
            String upload = tus.create(10);
            guest.get("/login").expect(200);
            guest.get("/s/none").expect(404);

            Reply refused = guest.get(url);
            refused.problem(429, "rate_limited");
            assertThat(Integer.valueOf(refused.header("Retry-After"))).isBetween(1, 21);
            server.http().get("/login", "X-Forwarded-For", "2001:db8::2").expect(429);
            guest.post(url, new Form().file("a", "a"), "X-HTTP-Method-Override", "PATCH")
                    .expect(429);
            tus.patch(url + "/tus/none", new byte[1], 0, 1).expect(429);
            IntStream.range(0, 10)
                    .forEach(i -> tus.patch(upload, new byte[10], i, i + 1).expect(204));
            Guarded.as(guest, "admin").get("/api/files").expect(200);
            server.http().get(url, "X-Forwarded-For", "192.0.2.1").expect(200);
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aProxyThatIsNotTrustedIsWarnedOfOnceAndCannotPickTheAddress(CapturedOutput output) {
        try (TestServer server = TestServer.start(Guarded.SETTING, "partwise.limits.requests-per-minute=1")) {
            server.http().get("/login", "X-Forwarded-For", "192.0.2.1").expect(200);
            server.http().get("/login", "X-Forwarded-For", "192.0.2.2").expect(429);
            assertThat(output.getAll()).containsOnlyOnce("server.forward-headers-strategy=native");
        }
    }
}
