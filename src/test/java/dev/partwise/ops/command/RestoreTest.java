package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Cluster;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The first start on a backup keeps the uploads that may have been confirmed since, and later starts do not. */
@ExtendWith(OutputCaptureExtension.class)
class RestoreTest {
    private static final String WARNING = "revoked or removed since the backup are valid again";
    private static final Instant FAR = Instant.parse("2999-01-01T00:00:00Z");

    private static Recovery withExpiringUploads(List<String> settings) throws SQLException {
        Recovery site = new Recovery(TestServer.newFolder(), settings);
        try (TestServer server = site.start()) {
            List.of("overdue", "soon", "far").forEach(name -> server.http().store(name, name));
        }
        expire(site, "overdue", Instant.EPOCH);
        expire(site, "soon", Instant.now().plus(Duration.ofHours(1)));
        expire(site, "far", FAR);
        return site;
    }

    private static void expire(Recovery site, String path, Instant time) throws SQLException {
        site.column(
                "update uploads set expires_at = %d where seq = (select upload_seq from files where sent_path = '%s')"
                        .formatted(time.toEpochMilli(), path));
    }

    private static void assertReprievedAtStart(Recovery site, CapturedOutput log) {
        assertThat(log).doesNotContain(WARNING);
        try (TestServer server = site.start()) {
            Http http = server.http();
            assertThat(http.get("/files/overdue").expect(200).text()).isEqualTo("overdue");
            List<Instant> expiries = http.get("/api/uploads").each("uploads", "expires_at").stream()
                    .map(Instant::parse)
                    .toList();
            assertThat(expiries).hasSize(3).startsWith(FAR);
            Instant week = Instant.now().plus(Duration.ofDays(7));
            assertThat(expiries.subList(1, 3))
                    .allSatisfy(time -> assertThat(time).isBetween(week.minus(Duration.ofHours(1)), week));
        }
        assertThat(log).contains(WARNING, "1 expired uploads stay until", "as do 1 that");
    }

    private static void assertNoReprieveAtStart(Recovery site, CapturedOutput log) throws SQLException {
        expire(site, "overdue", Instant.EPOCH);
        try (TestServer server = site.start()) {
            server.http().get("/files/overdue").expect(404);
        }
        assertThat(log.getAll()).containsOnlyOnce(WARNING);
    }

    @Test
    void theTrashOfABackupStaysForAWeek() throws SQLException {
        Recovery site = new Recovery(TestServer.newFolder(), List.of());
        try (TestServer server = site.start()) {
            server.http().delete(server.http().store("restored since", "x")).expect(204);
        }
        site.column("update trash set deleted_at = 0");
        Path copy = TestServer.newFolder();
        site.copyTo(copy);

        try (TestServer server = TestServer.startIn(copy)) {
            server.awaitSweep();
            assertThat(new Drive(server.http()).trash()).containsExactly("file restored since");
            server.later(Duration.ofDays(7));
            await().until(() -> server.storedCount() == 0);
        }
    }

    @Test
    void aRestoreReopensNoShareOfAnExpiredUpload() throws SQLException {
        Recovery site = new Recovery(TestServer.newFolder(), List.of());
        List<String> shares = new ArrayList<>();
        try (TestServer server = site.start()) {
            Http http = server.http();
            Reply upload = http.upload(new Form().file("overdue", "x"));
            for (Map<String, ?> subject : List.<Map<String, ?>>of(
                    Map.of("upload_id", upload.at("/id")), Map.of("file_ids", List.of(upload.at("/files/0/id"))))) {
                shares.add(http.postJson("/api/shares", subject).at("/url").replace(http.base(), ""));
            }
        }
        expire(site, "overdue", Instant.EPOCH);
        site.column("insert into pending_restore (id) values (1) returning id");

        try (TestServer server = site.start()) {
            server.http().get("/files/overdue").expect(200);
            shares.forEach(share -> server.http().get(share).problem(410, "gone"));
        }
    }

    @Test
    void aBackupIsRecognisedOnceThoughItWasVerifiedFirst(CapturedOutput log) throws SQLException {
        Recovery copy = new Recovery(TestServer.newFolder(), List.of());
        withExpiringUploads(List.of()).copyTo(copy.data);
        // The backups of earlier releases have no mark, and no write-ahead log.
        assertThat(copy.column("delete from pending_restore returning id")).hasSize(1);
        assertThat(copy.column("pragma journal_mode = delete")).containsExactly("delete");
        copy.run("verify").ok();

        assertReprievedAtStart(copy, log);
        assertNoReprieveAtStart(copy, log);
    }

    @Test
    void aCatalogFileThatIsOlderThanItsStoreIsRecognised(CapturedOutput log) throws Exception {
        Recovery site = withExpiringUploads(List.of());
        Path older = Files.copy(site.catalog(), TestServer.newFolder().resolve("older"));
        site.column("update uploads set expires_at = null, confirmed = 1");
        site.start().close();
        Files.copy(older, site.catalog(), StandardCopyOption.REPLACE_EXISTING);

        assertReprievedAtStart(site, log);
        assertThat(log).contains("run the command recover");
    }

    @Test
    void aRestoredDumpIsRecognisedOnce(CapturedOutput log) throws SQLException {
        Recovery site = withExpiringUploads(Cluster.create().settings());
        // As pg_restore does, this writes all rows of a table anew in one transaction.
        for (String table : List.of("flyway_schema_history", "runs")) {
            site.column("with dumped as (delete from %s returning *) insert into %1$s select * from dumped"
                    .formatted(table));
        }

        assertReprievedAtStart(site, log);
        assertNoReprieveAtStart(site, log);
    }
}
