package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Without the limits, a test of a store that hangs would never end. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TimeoutTest {
    private static final int TIMEOUT = 2000;
    private static final String SETTING = "partwise.s3.timeout=" + TIMEOUT + "ms";

    @AutoClose
    private final MockS3 s3 = new MockS3();

    private final StoppedTicker time = new StoppedTicker();

    private static boolean hang() throws InterruptedException {
        Thread.sleep(Long.MAX_VALUE);
        return true;
    }

    private static void write(BlobStore store, byte[] content) throws IOException {
        try (BlobWriter out = store.create("k")) {
            out.write(content);
        }
        store.sync(List.of("k"));
    }

    @Test
    void aClientWaitsForTwoAttemptsAndNotForTheCleanUp() {
        try (TestServer server = TestServer.start(s3.settings(SETTING, "partwise.sweep-interval=1h"))) {
            Http http = server.http();
            s3.calls.clear();
            s3.quirk = call -> hang();

            http.get("/actuator/health/readiness").expect(503);
            http.send("PUT", "/files/a", new byte[1]).problem(503, "unavailable");

            assertThat(s3.calls)
                    .filteredOn(call -> !call.key().isEmpty())
                    .map(MockS3.Call::method)
                    .containsExactly("PUT", "PUT");
            s3.quirk = call -> false;
            await().until(() -> http.get("/actuator/health/readiness").status() == 200);
            http.store("a", "again");
        }
    }

    @Test
    void readinessGivesUpWhileARequestStillWaits() throws IOException {
        BlobStore store = s3.store(time, SETTING);

        s3.quirk = call -> hang();
        assertThatThrownBy(store::checkReachable).isInstanceOf(Problem.class);

        s3.quirk = call -> {
            time.pass(TIMEOUT * 6 / 10);
            return false;
        };
        assertThat(store.unsettled()).isEmpty();
    }

    @Test
    void aBodyThatTheStoreStopsTakingIsSentAgain() throws IOException {
        AtomicBoolean once = new AtomicBoolean(true);
        s3.quirk = call -> call.key().equals("blobs/k") && once.getAndSet(false) && hang();
        byte[] content = Bytes.fresh(11 << 20);

        write(s3.store(SETTING), content);

        assertThat(s3.objects.get("blobs/k")).isEqualTo(content);
    }

    @Test
    void aSlowBodyThatKeepsMovingIsNotCutOff() throws IOException {
        s3.quirk = call -> {
            for (int step = 0; call.key().equals("blobs/k") && step < 15; step++) {
                call.exchange().getRequestBody().readNBytes(2 << 20);
                time.pass(TIMEOUT / 6);
            }
            call.body();
            // As when the last bytes are still in a buffer on the way.
            time.pass(call.key().equals("blobs/k") ? TIMEOUT * 3 / 2 : 0);
            return call.is("PUT", "") && call.reply(200, "");
        };

        write(s3.store(time, SETTING, "partwise.limits.file-size=1TB"), new byte[48 << 20]);

        assertThat(s3.calls).filteredOn(call -> call.key().equals("blobs/k")).hasSize(1);
    }

    @Test
    void aDownloadMayTrickleAndRestAndGoesOnWhereItStalled() throws Exception {
        byte[] content = Bytes.fresh(20);
        s3.objects.put("blobs/k", content);
        Semaphore reading = new Semaphore(0);
        s3.quirk = call -> {
            if (!"bytes=0-19".equals(call.header("Range"))) {
                return false;
            }
            call.exchange().sendResponseHeaders(206, 20);
            for (int at = 0; at < 12; at++) {
                call.exchange().getResponseBody().flush();
                reading.acquire();
                time.pass(TIMEOUT / 4);
                call.exchange().getResponseBody().write(content[at]);
            }
            call.exchange().getResponseBody().flush();
            time.resume();
            return hang();
        };

        try (InputStream in = s3.store(time, SETTING).open("k", 0, 20)) {
            time.pass(TIMEOUT * 3 / 2);
            for (byte expected : content) {
                reading.release();
                assertThat((byte) in.read()).isEqualTo(expected);
            }
            assertThat(in.read()).isEqualTo(-1);
        }

        assertThat(s3.calls)
                .filteredOn(call -> call.key().equals("blobs/k"))
                .map(call -> call.header("Range"))
                .containsExactly("bytes=0-19", "bytes=12-19");
    }

    @Test
    void aStoreHasLongerToJoinTheParts() throws IOException {
        s3.quirk = call -> {
            time.pass(call.is("POST", "uploadId") ? TIMEOUT * 3 / 2 : 0);
            return false;
        };

        write(s3.store(time, SETTING), new byte[12 << 20]);

        assertThat(s3.calls).filteredOn(call -> call.is("POST", "uploadId")).hasSize(1);
    }
}
