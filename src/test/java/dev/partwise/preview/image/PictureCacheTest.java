package dev.partwise.preview.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.ops.command.Cli;
import dev.partwise.support.Keys;
import dev.partwise.support.Pictures;
import dev.partwise.support.TestServer;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PictureCacheTest {
    private static double decodings(TestServer server) {
        return server.bean(MeterRegistry.class)
                .counter("partwise.pictures.decoded")
                .count();
    }

    @Test
    void aThumbnailIsMadeAheadOutlastsARestartAndIsNotKeptPlainOnceThereIsAKey() throws IOException {
        Path data = TestServer.newFolder();
        File cache = data.resolve("cache/pictures").toFile();
        String key = Keys.setting(Keys.fresh());
        String thumbnail;
        try (TestServer plain = TestServer.startIn(data, "partwise.pictures.ahead=true")) {
            thumbnail = plain.http().store("a.png", Pictures.halves("png", 900, 600)) + "/thumbnail";
            await().atMost(Duration.ofMinutes(2)).ignoreExceptions().until(() -> cache.list()[0].contains(".JPEG."));
            assertThat(Keys.filesThatHold(cache.toPath(), "JFIF")).hasSize(1);
        }
        byte[] made;
        try (TestServer encrypted = TestServer.startIn(data, key)) {
            assertThat(cache).isEmptyDirectory();
            made = encrypted.http().get(thumbnail).expect(200).bytes();
        }
        try (TestServer again = TestServer.startIn(data, key)) {
            assertThat(again.http().get(thumbnail).expect(200).bytes()).isEqualTo(made);
            assertThat(decodings(again)).isZero();
            assertThat(Keys.filesThatHold(data, "JFIF")).isEmpty();
        }
        assertThat(Cli.run(new String[] {"encrypt", "--partwise.data-dir=" + data, "--" + key}))
                .isZero();
        assertThat(cache).doesNotExist();
    }
}
