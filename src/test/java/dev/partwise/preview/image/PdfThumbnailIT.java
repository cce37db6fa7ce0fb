package dev.partwise.preview.image;

import static org.awaitility.Awaitility.await;

import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PdfThumbnailIT {
    @Test
    void theJarDrawsAPdfInAChildThatDoesNotOutliveIt() throws IOException {
        try (JarServer server = JarServer.start(JarServer.asShipped(JarServer.serving(TestServer.newFolder())))) {
            Http http = server.http();
            http.get(http.store("a.pdf", Pdfs.sound()) + "/thumbnail").expect(200);

            try (Wire waiting = http.open("GET", http.store("slow.pdf", Pdfs.endless()) + "/thumbnail")) {
                ProcessHandle child = await().until(
                                () -> server.process().children().findAny(), Optional::isPresent)
                        .orElseThrow();
                try {
                    server.process().destroyForcibly();
                    // An orphan that nobody has reaped counts as alive, but has no command.
                    await().atMost(Duration.ofSeconds(30))
                            .until(() -> child.info().command().isEmpty());
                } finally {
                    child.destroyForcibly();
                }
            }
        }
    }
}
