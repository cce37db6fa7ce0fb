package dev.partwise.platform.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;

/** PostgreSQL as others run it for us: with a standby that takes over, a pooler, and extensions in a schema of their own. */
class HostedPostgresTest {
    private static final String READINESS = "/actuator/health/readiness";

    private static EmbeddedPostgres first;

    @BeforeAll
    static void start() throws IOException {
        first = postgres().start();
    }

    @AfterAll
    static void stop() throws IOException {
        first.close();
    }

    private static EmbeddedPostgres.Builder postgres() {
        return EmbeddedPostgres.builder().setServerConfig("listen_addresses", "127.0.0.1");
    }

    private static JdbcClient sql(EmbeddedPostgres postgres, String database) {
        return JdbcClient.create(postgres.getDatabase("postgres", database));
    }

    private static TestServer serverOn(String address, String user) {
        return TestServer.start(
                "spring.datasource.url=jdbc:postgresql://" + address, "spring.datasource.username=" + user);
    }

    private static void setReadOnly(EmbeddedPostgres postgres, boolean readOnly) {
        JdbcClient sql = sql(postgres, "postgres");
        sql.sql("alter system set default_transaction_read_only = " + readOnly).update();
        sql.sql("select pg_reload_conf()").query().singleValue();
        await().until(() -> sql.sql("select current_setting('transaction_read_only')::boolean")
                        .query(Boolean.class)
                        .single()
                == readOnly);
    }

    /** Starts a standby on a copy of the primary's files. */
    private static EmbeddedPostgres standbyOf(EmbeddedPostgres primary, Path copy) throws IOException {
        Files.createFile(copy.resolve("standby.signal"));
        Files.writeString(
                copy.resolve("postgresql.auto.conf"),
                "primary_conninfo = 'host=127.0.0.1 port=%d user=postgres'".formatted(primary.getPort()));
        return startIn(copy);
    }

    private static EmbeddedPostgres startIn(Path data) throws IOException {
        return postgres().setDataDirectory(data).setCleanDataDirectory(false).start();
    }

    @Test
    void aNodeFollowsASwitchoverByItself() throws Exception {
        Path folder = TestServer.newFolder();
        startIn(folder.resolve("old")).close();
        Commands.run(folder, "cp", "-a", "old", "next").ok();
        try (EmbeddedPostgres old = startIn(folder.resolve("old"));
                EmbeddedPostgres next = standbyOf(old, folder.resolve("next"));
                TestServer server = serverOn(
                        "127.0.0.1:%d,127.0.0.1:%d/postgres".formatted(old.getPort(), next.getPort()), "postgres")) {
            Http http = server.http();
            http.store("before.txt", "before");
            http.get(READINESS).expect(200);

            setReadOnly(old, true);

            http.get(READINESS).expect(503);
            http.get("/actuator/health/liveness").expect(200);

            String written = sql(old, "postgres")
                    .sql("select pg_current_wal_flush_lsn()::text")
                    .query(String.class)
                    .single();
            JdbcClient standby = sql(next, "postgres");
            await().until(() -> standby.sql("select pg_last_wal_replay_lsn() >= ?::pg_lsn")
                    .param(written)
                    .query(Boolean.class)
                    .single());
            standby.sql("select pg_promote()").query().singleValue();

            await().atMost(Duration.ofSeconds(30))
                    .until(() -> http.get(READINESS).status() == 200);
            http.store("after.txt", "after");
            assertThat(http.get("/files/before.txt").expect(200).text()).isEqualTo("before");
            assertThat(standby.sql("select count(*) from files")
                            .query(Long.class)
                            .single())
                    .isEqualTo(2);
        }
    }

    @Test
    void withNoPrimaryANodeStillReadsButIsNotReady() {
        sql(first, "postgres").sql("create database lenient").update();
        try (TestServer server = serverOn("127.0.0.1:" + first.getPort() + "/lenient", "postgres")) {
            Http http = server.http();
            http.store("kept.txt", "kept");
            setReadOnly(first, true);
            try {
                http.get(READINESS).expect(503);
                assertThat(http.get("/files/kept.txt").expect(200).text()).isEqualTo("kept");
                http.send("PUT", "/files/new.txt", new byte[1]).problem(503, "unavailable");
            } finally {
                setReadOnly(first, false);
            }
            await().until(() -> http.get(READINESS).status() == 200);
        }
    }

    @Test
    void writesThroughPgBouncerInTransactionModeWorkAndAreSyncedInAnySession() throws Exception {
        String program = Commands.require("pgbouncer");
        JdbcClient sql = sql(first, "postgres");
        sql.sql("create database pooled").update();
        sql.sql("""
                alter database pooled set synchronous_commit = off;
                alter database pooled set default_transaction_isolation = 'repeatable read'
                """).update();
        int port = TestServer.freePort();
        // It does not run as root. The reset makes each transaction meet a session that remembers nothing.
        Path settings = Files.writeString(TestServer.newFolder().resolve("pgbouncer.ini"), """
                [databases]
                pooled = host=127.0.0.1 port=%d user=postgres
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                server_reset_query_always = 1
                %s
                """.formatted(
                        first.getPort(), port, System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
        Process pooler = new ProcessBuilder(program, "-q", settings.toString()).start();
        try {
            await().ignoreExceptions().untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
            try (TestServer server = serverOn("127.0.0.1:" + port + "/pooled", "postgres")) {
                for (int i = 0; i < 12; i++) {
                    String file = server.http().store("file" + i, "content" + i);
                    assertThat(server.http().get(file + "/content").expect(200).text())
                            .isEqualTo("content" + i);
                }
                Database db = server.bean(Database.class);
                assertThat(db.write(() -> db.sql("""
                                select current_setting(name)
                                from unnest('{synchronous_commit,transaction_isolation,idle_in_transaction_session_timeout}'::text[]) name
                                """).query(String.class).list()))
                        .containsExactly("on", "read committed", "20s");
            }
        } finally {
            pooler.destroyForcibly();
        }
    }

    @Test
    void aVersionThatIsTooOldIsRefusedByName() {
        sql(first, "postgres").sql("create database aged").update();
        sql(first, "aged").sql("""
                create function public.current_setting(text) returns text language sql
                    as $$ select case $1 when 'server_version_num' then '110022' else '11.22' end $$;
                alter database aged set search_path = public, pg_catalog
                """).update();

        assertThatThrownBy(() -> serverOn("127.0.0.1:" + first.getPort() + "/aged", "postgres"))
                .rootCause()
                .hasMessageContainingAll("PostgreSQL 11.22", "12 or later");
    }

    @Test
    void trigramsAreFoundInAnotherSchemaAndOurTablesStayInOurs() {
        sql(first, "postgres").sql("create database hosted").update();
        JdbcClient sql = sql(first, "hosted");
        sql.sql("""
                create user tenant;
                grant create on database hosted to tenant;
                create schema "Shared Extensions";
                grant all on schema "Shared Extensions" to tenant;
                create extension pg_trgm schema "Shared Extensions"
                """).update();
        try (TestServer server = serverOn("127.0.0.1:" + first.getPort() + "/hosted?currentSchema=ours", "tenant")) {
            server.http().store("quarterly-report.txt", "a");
            server.http().store("holiday.txt", "b");

            assertThat(server.http().get("/api/files?q=terly").expect(200).each("files", "path"))
                    .containsExactly("quarterly-report.txt");
            assertThat(sql.sql("select distinct schemaname from pg_tables where tableowner = 'tenant'")
                            .query(String.class)
                            .list())
                    .containsExactly("ours");
        }
    }
}
