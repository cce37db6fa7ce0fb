package dev.partwise.links.signed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import io.micrometer.core.instrument.MeterRegistry;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResizingTest {
    private static final TestServer SERVER = TestServer.start("partwise.pictures.cache-size=64KB");

    private final Http http = SERVER.http();
    private final Jwt key = Jwt.newKey(http);

    @AfterAll
    static void stop() {
        SERVER.close();
    }

    private static double decodings() {
        return SERVER.bean(MeterRegistry.class)
                .counter("partwise.pictures.decoded")
                .count();
    }

    private static List<File> cached() {
        File[] files =
                SERVER.bean(DataFolder.class).resolve("cache/pictures").toFile().listFiles();
        return files == null ? List.of() : List.of(files);
    }

    @ParameterizedTest
    @CsvSource({
        "100,100,,100,50",
        "100,100,cover,100,100",
        "100,,,100,50",
        ",100,cover,200,100",
        "9000,9000,,800,400",
        "600,600,cover,400,400",
        "99999999999,1,,2,1"
    })
    void aPictureFitsItsBoxAndIsNeverEnlarged(Long width, Long height, String fit, int across, int down)
            throws IOException {
        String file = http.store("a.png", Pictures.halves("png", 800, 400));
        BufferedImage small = Pictures.read(http.get(key.address(file, "width", width, "height", height, "fit", fit)));
        assertThat(List.of(small.getWidth(), small.getHeight())).containsExactly(across, down);
    }

    @Test
    void aPhotoIsTurnedUprightAndLosesItsExif() throws IOException {
        String file = http.store("a.jpg", Pictures.withExif(Pictures.halves("jpeg", 640, 320), 6));
        Reply reply = http.get(key.address(file, "width", 100));
        assertThat(Pictures.read(reply).getHeight()).isEqualTo(200);
        assertThat(new String(reply.bytes(), ISO_8859_1)).doesNotContain("Exif");
    }

    @Test
    void aPictureIsDecodedOnceAndServedLikeAnyFile() throws IOException {
        String file = http.store("a.gif", Pictures.halves("gif", 2000, 2000));
        String address = key.address(file, "width", 50);
        double before = decodings();
        List<CompletableFuture<Reply>> together = Stream.generate(
                        () -> CompletableFuture.supplyAsync(() -> http.get(address)))
                .limit(6)
                .toList();
        together.forEach(reply -> reply.join().expect(200));
        Reply whole = http.get(key.address(file, "width", 50, "exp", Jwt.inSeconds(99)));
        assertThat(http.get(address, "Range", "bytes=5-9").expect(206).bytes())
                .isEqualTo(Arrays.copyOfRange(whole.bytes(), 5, 10));
        assertThat(decodings() - before).isEqualTo(1);
        assertThat(whole.header("Content-Disposition")).endsWith("a.jpg");
        http.get(address, "If-None-Match", whole.header("ETag")).expect(304);
        http.get(key.address(file, "width", 51), "If-None-Match", whole.header("ETag"))
                .expect(200);
    }

    @Test
    void theCacheStaysWithinItsSizeAndSurvivesBeingEmptied() throws IOException {
        String file = http.store("a.png", Pictures.halves("png", 3000, 3000));
        for (int width = 1; width < 30; width++) {
            http.get(key.address(file, "width", width)).expect(200);
        }
        assertThat(http.get(key.address(file, "width", 3000)).expect(200).bytes().length)
                .isGreaterThan(64 * 1024);
        await().untilAsserted(() -> assertThat(cached()).hasSizeBetween(1, 16));
        cached().forEach(File::delete);
        for (int width = 1; width < 30; width++) {
            assertThat(Pictures.read(http.get(key.address(file, "width", width)))
                            .getWidth())
                    .isEqualTo(width);
        }
    }

    @Test
    void picturesGoWithTheirFile() throws IOException {
        http.delete("/api/trash").expect(204);
        http.get("/api/uploads?limit=1000").each("uploads", "id").forEach(id -> http.erase("/api/uploads/" + id));
        String file = http.store("a.png", Pictures.halves("png", 80, 40));
        http.get(key.address(file, "width", 10)).expect(200);
        http.get(file + "/thumbnail").expect(200);
        assertThat(cached()).hasSize(2);
        http.erase(file).expect(204);
        assertThat(cached()).isEmpty();

        Reply brief = http.upload(new Form().field("_expires", "2m").file("b.png", Pictures.halves("png", 80, 40)));
        http.get(key.address(brief.at("/files/0/id"), "width", 10)).expect(200);
        try (var later = SERVER.later(Duration.ofMinutes(2))) {
            await().untilAsserted(() -> assertThat(cached()).isEmpty());
        }
    }
}
