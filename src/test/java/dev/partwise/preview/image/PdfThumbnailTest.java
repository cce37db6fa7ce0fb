package dev.partwise.preview.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import io.micrometer.core.instrument.MeterRegistry;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PdfThumbnailTest {
    private final TestServer server = TestServer.shared();
    private final Http http = server.http();

    private double started() {
        return server.bean(MeterRegistry.class)
                .counter("partwise.pictures.pdf.processes")
                .count();
    }

    private String cause(byte[] pdf) {
        return http.get(http.store("a.pdf", pdf) + "/thumbnail").problem(422, "unreadable");
    }

    @Test
    @Tag("storage")
    void theFirstPageIsDrawnOnceThoughThePdfForbidsChanges() throws IOException {
        String address = http.store("a.pdf", Pdfs.encrypted("")) + "/thumbnail";
        double before = started();

        Parallel.run(4, caller -> http.get(address).expect(200));
        Reply reply = http.get(address);

        BufferedImage page = ImageIO.read(new ByteArrayInputStream(reply.bytes()));
        assertThat(reply.header("Content-Type")).isEqualTo("image/jpeg");
        assertThat(List.of(page.getWidth(), page.getHeight())).containsExactly(320, 160);
        Color left = new Color(page.getRGB(40, 80));
        assertThat(left.getRed() - left.getGreen()).isGreaterThan(200);
        assertThat(new Color(page.getRGB(220, 80)).getRed()).as("the letter").isLessThan(60);
        assertThat(started()).isEqualTo(before + 1);
    }

    @Test
    void aFailureIsRemembered() {
        String address = http.store("a.pdf", "%PDF-1.4\nand no more") + "/thumbnail";
        double before = started();

        Parallel.run(4, caller -> http.get(address).expect(422));

        assertThat(http.get(address).problem(422, "unreadable"))
                .isEqualTo("The file \"a.pdf\" has no thumbnail: the PDF is damaged.");
        assertThat(started()).isEqualTo(before + 1);
    }

    @Test
    void aRefusalNamesItsCause() throws IOException {
        List<Map.Entry<String, byte[]>> cases = List.of(
                Map.entry("needs a password", Pdfs.encrypted("secret")),
                Map.entry("or a key", Pdfs.encryptedToACertificate()),
                Map.entry("over 14400 points", Pdfs.page("900000 200", "")),
                Map.entry("JPEG 2000", Pdfs.scannedAsJpeg2000()),
                Map.entry("more than 128 MB of memory", Pdfs.hungry()));

        Parallel.run(
                cases.size(),
                i -> assertThat(cause(cases.get(i).getValue()))
                        .contains(cases.get(i).getKey()));
    }

    @Test
    void aChildThatIsTooSlowIsEnded(@TempDir Path folder) throws IOException {
        Path pdf = Files.write(folder.resolve("slow.pdf"), Pdfs.endless());

        assertThatThrownBy(() -> PdfProcess.draw(pdf, 320, Duration.ofSeconds(1)))
                .hasMessage("drawing its first page takes longer than 1 s");

        assertThat(ProcessHandle.current().children())
                .noneMatch(child -> child.info().commandLine().orElse("").contains("-XX:+ExitOnOutOfMemoryError"));
    }

    @Test
    void theChildInheritsNoSecretsAndEndsWithItsParentsPipe(@TempDir Path folder) throws Exception {
        ProcessBuilder command = PdfProcess.command(Files.write(folder.resolve("slow.pdf"), Pdfs.endless()), 320);
        assertThat(command.environment().keySet())
                .allMatch(name -> name.matches("LANG|LC_.*|LD_LIBRARY_PATH|(?i)SystemRoot"));

        Process child = command.start();
        try {
            child.getOutputStream().close();
            assertThat(child.waitFor(30, TimeUnit.SECONDS)).isTrue();
        } finally {
            child.destroyForcibly();
        }
    }
}
