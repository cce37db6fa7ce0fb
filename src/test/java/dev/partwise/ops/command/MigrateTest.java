package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Team;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Running migrate again ends with the source's state, or is refused. */
class MigrateTest {
    private final Cluster cluster = Cluster.create();
    private final Recovery single = new Recovery(TestServer.newFolder(), List.of());
    private final Recovery both = new Recovery(single.data, cluster.settings());

    private void assertRefused(Recovery from, String... words) throws SQLException {
        List<String> before = both.column("select " + PathSql.FILE + " from files f order by seq");
        Commands.Result result = from.run("migrate");
        assertThat(result.exit()).isOne();
        assertThat(result.output()).contains(words);
        assertThat(both.column("select " + PathSql.FILE + " from files f order by seq"))
                .isEqualTo(before);
    }

    /** This fails for a new table that is not copied, or that only SQLite has. */
    private void assertSameRows() throws SQLException {
        List<String> tables = single.column("""
                select name from sqlite_master where type = 'table' and name not like 'file_trigrams%' and name not in
                    ('sqlite_sequence', 'search_progress', 'flyway_schema_history', 'runs', 'deleted_blobs', 'damaged_blobs')
                """);
        assertThat(tables).contains("files");
        for (String table : tables) {
            String query = single.column("select name from pragma_table_info('" + table + "')").stream()
                    .filter(column -> !column.equals("blob_key"))
                    .map(column -> "coalesce(cast(" + column + " as text), 'null')")
                    .collect(Collectors.joining(" || '|' || ", "select ", " from " + table));
            assertThat(both.column(query)).as(table).containsExactlyInAnyOrderElementsOf(single.column(query));
        }
    }

    @Test
    void movesDeletesAndRevocationsFollowUntilTheClusterTakesAWrite() throws SQLException {
        String doomed;
        String shareId;
        String share;
        String user;
        try (TestServer server = single.start(Guarded.SETTING)) {
            Http admin = Guarded.as(server.http(), "admin");
            admin.store("old/moved", "moved");
            doomed = admin.store("doomed", "doomed");
            var made = admin.postJson("/api/shares", Map.of("folder", "old"));
            shareId = made.at("/id");
            share = URI.create(made.at("/url")).getPath();
            user = Guarded.newName(server.http(), "");
            Team team = Team.of(server, "admin");
            team.setRole(admin, user, "editor").expect(200);
            team.manager().send("PUT", "/api/folders/shared", null).expect(201);
        }
        both.run("migrate").ok();
        try (TestServer node = TestServer.nodeOf(cluster, Guarded.SETTING)) {
            for (String page : List.of("/files/doomed", "/api/folders/old", "/browse", "/inbox", "/account", share)) {
                Guarded.as(node.http(), "admin").get(page).expect(200);
            }
            Guarded.as(node.http(), user).get("/browse").expect(200);
        }
        try (TestServer server = single.start()) {
            Http admin = Guarded.as(server.http(), "admin");
            admin.send("MOVE", "/dav/old/moved", null, "Destination", "/dav/here")
                    .expect(201);
            admin.erase(doomed).expect(204);
            admin.delete("/api/shares/" + shareId).expect(204);
            admin.delete("/api/users/" + user).expect(204);
        }

        assertThat(both.run("migrate").ok()).contains("Migrated 0 blobs");

        assertSameRows();
        assertThat(cluster.storedCount()).isOne();
        try (TestServer node = TestServer.nodeOf(cluster)) {
            Http admin = Guarded.as(node.http(), "admin");
            assertThat(node.http().get(share).status()).isIn(404, 410);
            Guarded.as(node.http(), user).get("/api/files").expect(401);
            assertRefused(both, "A node is running");

            admin.store("own", "own");
            assertThat(new Drive(admin).names("")).contains("here", "own").doesNotContain("doomed");
            assertRefused(both, "has changed since the last migrate", "files");
        }
    }

    @Test
    void aClusterWithOtherDataIsRefusedAndOneThatWasOnlyStartedKeepsItsAdmin() throws SQLException {
        TestServer.nodeOf(cluster, Guarded.SETTING).close();
        try (TestServer server = single.start()) {
            server.http().store("first", "first");
        }
        Recovery older = new Recovery(TestServer.newFolder(), cluster.settings());
        single.copyTo(older.data);

        both.run("migrate").ok();
        // As a node's sweeper does for a picture of an earlier release.
        both.column("update files set width = 1, height = 1");
        both.run("migrate").ok();

        assertThat(both.column("select id from accounts")).containsExactly("admin");
        assertRefused(older, "another data folder");
        both.column("delete from migrated");
        assertRefused(both, "already has data", "files");
    }

    @Test
    void aDamagedContentIsAFaultEachTimeUntilItIsMended() throws IOException {
        byte[] content = Bytes.fresh(70_000);
        try (TestServer server = single.start()) {
            server.http().store("rotten", content);
        }
        Path blob;
        try (Stream<Path> files = Files.walk(single.data.resolve("blobs"))) {
            blob = files.filter(file -> file.toFile().length() == content.length)
                    .findAny()
                    .orElseThrow();
        }
        Files.write(blob, new byte[content.length]);
        assertThat(both.run("migrate").output()).contains("Faults: 1");
        assertThat(both.run("migrate").output()).contains("Faults: 1");

        Files.write(blob, content);

        both.run("migrate").ok();
        assertThat(both.run("verify").ok()).contains("Verified 1 blobs");
        assertThat(cluster.storedCount()).isOne();
    }
}
