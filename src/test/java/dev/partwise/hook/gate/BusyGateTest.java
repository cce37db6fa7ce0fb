package dev.partwise.hook.gate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class BusyGateTest {
    @Test
    void aUrlThatSaysTryLaterCostsNoFinishedUpload() throws IOException {
        byte[] content = "worth keeping".getBytes(UTF_8);
        try (Receiver gate = new Receiver();
                TestServer server = TestServer.withYaml("partwise.hooks.gates: [{url: '%s'}]".formatted(gate.url()))) {
            Tus tus = new Tus(server.http());
            for (int status : List.of(408, 429)) {
                gate.answer(status, "Not now.");
                String upload = tus.create(content.length, "filename", status + ".txt");
                Reply busy = tus.patch(upload, content, 0, content.length);
                busy.problem(503, "unavailable");
                assertThat(busy.header("Retry-After")).isNotNull();

                gate.answer(200, "");
                assertThat(tus.stored(tus.head(upload).expect(200))).isEqualTo(content);
            }

            gate.answer(403, "Never.");
            String refused = tus.create(content.length, "filename", "refused.txt");
            tus.patch(refused, content, 0, content.length).problem(422, "rejected");
            tus.head(refused).expect(404);
        }
    }
}
