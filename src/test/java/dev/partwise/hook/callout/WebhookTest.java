package dev.partwise.hook.callout;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WebhookTest {
    @Test
    void aStatusCountsThoughItsBodyBreaksOff() throws IOException {
        HttpServer receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        receiver.createContext("/", call -> {
            call.getRequestBody().readAllBytes();
            call.sendResponseHeaders(200, 100);
            call.getResponseBody().write("ok".getBytes(US_ASCII));
            call.getResponseBody().flush();
            throw new IOException("hangs up");
        });
        receiver.start();
        try {
            URI url = URI.create("http://127.0.0.1:" + receiver.getAddress().getPort());

            assertThat(new Webhook(url, null, Duration.ofSeconds(30))
                            .post("id", "{}")
                            .status())
                    .isEqualTo(200);
        } finally {
            receiver.stop(0);
        }
    }
}
