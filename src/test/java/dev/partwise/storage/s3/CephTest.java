package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.partwise.platform.settings.Settings;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.services.s3.S3Client;

/** What S3Proxy cannot play. bench/ceph runs it. */
@Tag("storage")
@EnabledIfEnvironmentVariable(named = "TEST_CEPH_CONF", matches = ".+")
@EnabledIfSystemProperty(named = "backend", matches = "cluster")
@ExtendWith(OutputCaptureExtension.class)
class CephTest {
    private static void quota(TestServer server, String... action) throws IOException {
        List<String> command =
                new ArrayList<>(List.of("radosgw-admin", "-c", System.getenv("TEST_CEPH_CONF"), "quota"));
        command.addAll(List.of(action));
        command.addAll(List.of(
                "--quota-scope=bucket",
                "--bucket=" + server.bean(Settings.class).s3().bucket()));
        Commands.run(new ProcessBuilder(command)).ok();
    }

    @Test
    void aBucketAtItsQuotaRefusesWith507IsReadyAndRecovers() throws IOException {
        try (TestServer server = TestServer.start()) {
            Http http = server.http();
            Tus tus = new Tus(http);
            quota(server, "set", "--max-size=1M");
            quota(server, "enable");
            String kept = http.store("kept", Bytes.fresh(700_000));
            byte[] content = Bytes.fresh(700_000);
            String upload = tus.create(content.length);

            http.post("/api/uploads", new Form().file("form", content)).problem(507, "storage_full");
            http.send("PUT", "/files/whole", Bytes.fresh(8 << 20)).problem(507, "storage_full");
            http.send("PUT", "/files/parts", Bytes.fresh(12 << 20)).problem(507, "storage_full");
            tus.patch(upload, content, 0, content.length).problem(507, "storage_full");
            http.get("/actuator/health/readiness").expect(200);

            http.erase(kept).expect(204);
            await().until(server::storedCount, count -> count == 0);
            quota(server, "set", "--max-size=2M");
            assertThat(tus.stored(tus.patch(upload, content, 0, content.length).expect(204)))
                    .isEqualTo(content);
        }
    }

    @Test
    void theLifecycleRuleEndsTheWarningAboutVersioning(CapturedOutput log) {
        String warning = "deleted files are kept and billed";
        Path folder = TestServer.newFolder();
        Settings.S3 settings;
        try (TestServer server = TestServer.startIn(folder)) {
            settings = server.bean(Settings.class).s3();
        }
        try (SdkHttpClient http = S3Clients.http(settings, Ticker.systemTicker());
                S3Client s3 = S3Clients.create(settings, http)) {
            s3.putBucketVersioning(
                    put -> put.bucket(settings.bucket()).versioningConfiguration(on -> on.status("Enabled")));
            TestServer.startIn(folder, "logging.level.dev.partwise.storage=info")
                    .close();
            assertThat(log).containsOnlyOnce(warning);

            s3.putBucketLifecycleConfiguration(put -> put.bucket(settings.bucket())
                    .lifecycleConfiguration(all -> all.rules(rule -> rule.id("partwise")
                            .status("Enabled")
                            .filter(filter -> filter.prefix("blobs/"))
                            .noncurrentVersionExpiration(old -> old.noncurrentDays(30))
                            .expiration(markers -> markers.expiredObjectDeleteMarker(true))
                            .abortIncompleteMultipartUpload(parts -> parts.daysAfterInitiation(7)))));
            TestServer.startIn(folder, "logging.level.dev.partwise.storage=info")
                    .close();
            assertThat(log).containsOnlyOnce(warning).doesNotContain("is not known");
        }
    }
}
