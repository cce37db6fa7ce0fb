package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FullBucketTest {
    @AutoClose
    private static final MockS3 s3 = new MockS3();

    @AutoClose
    private static final TestServer server = TestServer.start(s3.settings("partwise.limits.file-size=1GB"));

    private final Http http = server.http();

    @AfterEach
    void makeRoom() {
        s3.quirk = call -> false;
    }

    private static void refuseBytes(int status, String code, String message) {
        s3.quirk = call -> call.is("PUT", "") && call.key().startsWith("blobs/") && call.refuse(status, code, message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            507 | InsufficientStorage            | -
            403 | QuotaExceeded                  | -
            400 | XMinioAdminBucketQuotaExceeded | -
            507 | XMinioStorageFull              | -
            507 | InsufficientCapacity           | -
            403 | AccessDenied                   | Cannot upload files, storage cap exceeded.
            """)
    void eachStoresWayOfSayingFullIs507OnEveryRoute(int status, String code, String message) {
        refuseBytes(status, code, message);
        Tus tus = new Tus(http);

        http.post("/api/uploads", new Form().file("a", "x")).problem(507, "storage_full");
        http.send("PUT", "/files/b", new byte[1]).problem(507, "storage_full");
        tus.patch(tus.create(1), new byte[1], 0, 1).problem(507, "storage_full");
    }

    @Test
    void anotherRefusalIsAnOutage() {
        refuseBytes(403, "AccessDenied", "Access Denied");

        http.send("PUT", "/files/b", new byte[1]).problem(503, "unavailable");
    }

    @Test
    void aFullBucketIsReadyServesAndDeletesAndTheUploadResumesOnceThereIsRoom() {
        String kept = http.store("kept", "before");
        Tus tus = new Tus(http);
        byte[] content = Bytes.fresh(20);
        String upload = tus.create(20);
        tus.patch(upload, content, 0, 10).expect(204);
        refuseBytes(403, "QuotaExceeded", "");

        http.send("PUT", "/files/parts", Bytes.fresh(9 << 20)).problem(507, "storage_full");
        assertThat(s3.unfinished).isEmpty();
        tus.patch(upload, content, 10, 20).problem(507, "storage_full");
        http.get("/actuator/health/readiness").expect(200);
        assertThat(http.get(kept + "/content").text()).isEqualTo("before");
        http.delete(kept).expect(204);

        makeRoom();
        assertThat(tus.stored(tus.patch(upload, content, tus.offset(upload), 20).expect(204)))
                .isEqualTo(content);
    }
}
