package dev.partwise.protocol.s3api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.S3;
import dev.partwise.support.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A sync tool keeps its copy unless the key's time has gone forward, so it must do so whenever other content arrives. */
@Tag("storage")
class ObjectTimesTest {
    private final S3 s3 = S3.fresh();
    private String older;

    @BeforeEach
    void storeTheOlderContent() {
        older = s3.api().store("box/old/in/a", "older");
    }

    private void assertLooksNewerAfter(String key, Runnable storeNewer, Runnable bringOlder) {
        String seen;
        String listed;
        try (TestClock.Jump jump = s3.server().later(Duration.ofSeconds(10))) {
            storeNewer.run();
            seen = s3.get("/box/" + key).expect(200).header("Last-Modified");
            listed = S3.texts(s3.get("/box?prefix=" + key), "LastModified").get(0);
        }
        try (TestClock.Jump jump = s3.server().later(Duration.ofSeconds(20))) {
            bringOlder.run();
        }

        assertThat(s3.send("GET", "/box/" + key, "", "If-Modified-Since", seen)
                        .expect(200)
                        .text())
                .isEqualTo("older");
        for (String prefix : List.of(key, key.substring(0, 1))) {
            assertThat(S3.texts(s3.get("/box?prefix=" + prefix), "LastModified").get(0))
                    .isGreaterThan(listed);
        }
    }

    @Test
    void aFileThatIsMovedOverAnotherLooksNewer() {
        assertLooksNewerAfter(
                "b",
                () -> s3.put("box/b", "newer").expect(200),
                () -> s3.api()
                        .patchJson(older, Map.of("path", "box/b", "overwrite", true))
                        .expect(200));
    }

    @Test
    void soDoTheFilesOfAFolder() {
        assertLooksNewerAfter(
                "new/in/a",
                () -> s3.put("box/new/in/a", "newer").expect(200),
                () -> s3.api()
                        .patchJson("/api/folders/box/old", Map.of("path", "box/new", "overwrite", true))
                        .expect(200));
    }

    @Test
    void aRestoredVersionLooksNewer() {
        assertLooksNewerAfter(
                "old/in/a",
                () -> s3.api().store("box/old/in/a", "newer"),
                () -> s3.api().postJson(older + "/restore", Map.of()).expect(200));
    }

    @Test
    void aVersionThatADeleteUncoversLooksNewer() {
        AtomicReference<String> newer = new AtomicReference<>();
        assertLooksNewerAfter(
                "old/in/a",
                () -> newer.set(s3.api().store("box/old/in/a", "newer")),
                () -> s3.api().delete(newer.get()).expect(204));
    }
}
