package dev.partwise.preview.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.preview.image.job.Job;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Parallel;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import io.micrometer.core.instrument.MeterRegistry;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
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

    private double decodings() {
        return server.bean(MeterRegistry.class)
                .counter("partwise.pictures.decoded")
                .count();
    }

    private String cause(byte[] pdf) {
        return http.get(http.store("a.pdf", pdf) + "/thumbnail").problem(422, "unreadable");
    }

    @Test
    @Tag("storage")
    void theFirstPageIsDrawnOnceThoughThePdfForbidsChanges() throws IOException {
        String address = http.store("a.pdf", Pdfs.encrypted("")) + "/thumbnail";
        double before = decodings();

        Parallel.run(4, caller -> http.get(address).expect(200));
        Reply reply = http.get(address);

        BufferedImage page = ImageIO.read(new ByteArrayInputStream(reply.bytes()));
        assertThat(reply.header("Content-Type")).isEqualTo("image/jpeg");
        assertThat(List.of(page.getWidth(), page.getHeight())).containsExactly(320, 160);
        Color left = new Color(page.getRGB(40, 80));
        assertThat(left.getRed() - left.getGreen()).isGreaterThan(200);
        assertThat(new Color(page.getRGB(220, 80)).getRed()).as("the letter").isLessThan(60);
        assertThat(decodings()).isEqualTo(before + 1);
    }

    @Test
    void aFailureIsRemembered() {
        String address = http.store("a.pdf", "%PDF-1.4\nand no more") + "/thumbnail";
        double before = decodings();

        Parallel.run(4, caller -> http.get(address).expect(422));

        assertThat(http.get(address).problem(422, "unreadable"))
                .isEqualTo("No picture can be made of \"a.pdf\": the PDF is damaged.");
        assertThat(decodings()).isEqualTo(before + 1);
    }

    @Test
    void aRefusalNamesItsCause() throws IOException {
        List<Map.Entry<String, byte[]>> cases = List.of(
                Map.entry("needs a password", Pdfs.encrypted("secret")),
                Map.entry("or a key", Pdfs.encryptedToACertificate()),
                Map.entry("over 14400 points", Pdfs.page("900000 200", "")),
                Map.entry("JPEG 2000", Pdfs.scannedAsJpeg2000()),
                Map.entry("more memory than is allowed", Pdfs.hungry()));

        Parallel.run(
                cases.size(),
                i -> assertThat(cause(cases.get(i).getValue()))
                        .contains(cases.get(i).getKey()));
    }

    @Test
    void aPdfResizesAsItsFirstPage() throws IOException {
        BufferedImage page = Pictures.read(
                http.get(Jwt.newKey(http).address(http.store("a.pdf", Pdfs.sound()), "width", 1000, "format", "png")));

        assertThat(List.of(page.getWidth(), page.getHeight())).containsExactly(1000, 500);
        assertThat(new Color(page.getRGB(100, 100))).isEqualTo(Color.RED);
    }

    @Test
    void aWorkerThatIsTooSlowIsEnded(@TempDir Path folder) throws IOException {
        byte[] pdf = Pdfs.endless();
        Job job = new Job(Job.PDF, Variant.THUMBNAIL.box(), null, false, 0);
        try (Worker worker = new Worker(Worker.command(List.of("", ""), folder, false))) {
            assertThatThrownBy(() -> worker.run(job, new ByteArrayInputStream(pdf), pdf.length, Duration.ofSeconds(1)))
                    .hasMessage("decoding it takes longer than 1 s");
            assertThat(worker.isAlive()).isFalse();
        }
    }

    @Test
    void aJobWhoseWorkerDiesGetsANewOne(@TempDir Path folder) throws IOException {
        byte[] pdf = Pdfs.sound();
        Iterator<ProcessBuilder> commands = List.of(
                        new ProcessBuilder("false"), Worker.command(List.of("", ""), folder, false))
                .iterator();
        try (WorkerPool pool = new WorkerPool(1, Duration.ZERO, () -> new Worker(commands.next()))) {
            Job job = new Job(Job.PDF, Variant.THUMBNAIL.box(), null, false, 0);

            assertThat(pool.run(job, () -> new ByteArrayInputStream(pdf), pdf.length)
                            .bytes())
                    .isNotEmpty();
        }
    }

    @Test
    void aWorkerInheritsNoSecretsAndEndsWithItsParentsPipe(@TempDir Path folder) throws Exception {
        ProcessBuilder command = Worker.command(List.of("", ""), folder, false);
        assertThat(command.environment().keySet())
                .allMatch(name -> name.matches("LANG|LC_.*|LD_LIBRARY_PATH|VIPS_.*|MALLOC_.*|(?i)SystemRoot"));

        Process child = command.start();
        try {
            child.getOutputStream().close();
            assertThat(child.waitFor(30, TimeUnit.SECONDS)).isTrue();
        } finally {
            child.destroyForcibly();
        }
    }
}
