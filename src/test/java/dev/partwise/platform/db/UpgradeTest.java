package dev.partwise.platform.db;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Receiver;
import dev.partwise.support.ReleasedData;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class UpgradeTest {
    private static final String LOGIN = "pw_" + "a".repeat(32);

    private final Path data = TestServer.newFolder();
    private final List<String> settings = new ArrayList<>();

    private JsonNode unpack(int format, String catalog) throws IOException, SQLException {
        JsonNode stored = ReleasedData.unpack(format, catalog, data);
        if (catalog.endsWith("postgresql")) {
            settings.add(Cluster.create().settings().get(0) + "?user=postgres");
            execute(Files.readString(data.resolve("catalog.sql")));
        }
        return stored;
    }

    private String url() {
        return settings.isEmpty() ? DataSources.sqliteIn(data) : settings.get(0).split("=", 2)[1];
    }

    private void execute(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url());
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** A browser's login, as both formats stored it. Only its expiry told it from an API token. */
    private void addLogin() throws SQLException {
        execute("""
                insert into tokens (id, account, name, scope, hash, created_at, expires_at)
                select 'login', id, '', 'all', '%s', 0, 32000000000000 from accounts where name = 'ann'
                """.formatted(Bytes.sha256(LOGIN.getBytes(UTF_8))));
    }

    private static void assertLoginIsNoToken(TestServer server) {
        Http browser = server.http().with("Cookie", "partwise_login=" + LOGIN);
        assertThat(browser.get("/api/tokens").expect(200).each("tokens", "id"))
                .hasSize(1)
                .doesNotContain("login");
    }

    /** Each as its type and name, newest first. */
    private static List<String> uploaders(Http http) {
        return http.get("/api/activity?type=upload.completed")
                .json()
                .get("activity")
                .valueStream()
                .map(record -> record.at("/actor/type").asString() + " "
                        + record.at("/actor/name").asString())
                .toList();
    }

    private TestServer start(String... more) {
        return TestServer.startIn(
                data, Stream.concat(settings.stream(), Stream.of(more)).toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "postgresql"})
    void whatFormatOneStoredOpensWhole(String catalog) throws Exception {
        JsonNode stored = unpack(1, catalog);
        addLogin();
        byte[] content = "0123456789".getBytes(UTF_8);
        try (Receiver receiver = new Receiver();
                TestServer server = start(
                        "partwise.hooks.listeners[0].name=crm", "partwise.hooks.listeners[0].url=" + receiver.url())) {
            Http http = server.http();
            Http ann =
                    http.with("Authorization", "Bearer " + stored.get("token").asString());
            String own = stored.at("/own/id").asString();
            assertThat(receiver.awaitCalls(2))
                    .extracting(call -> call.at("/data/id"))
                    .containsExactlyInAnyOrder(own, stored.at("/received/id").asString());
            assertThat(ann.get("/api/uploads/" + own)
                            .text()
                            .replace(http.base(), "http://localhost:18083")
                            .replaceAll("\"(sent_path|modified_at)\":\"[^\"]*\",", ""))
                    .isEqualTo(stored.get("own").toString());
            assertThat(ann.get("/api/uploads?field.user=43").each("uploads", "id"))
                    .containsExactly(own);
            assertThat(ann.get("/api/uploads?request="
                                    + ann.get("/api/requests").at("/requests/0/id"))
                            .each("uploads", "id"))
                    .containsExactly(stored.at("/received/id").asString());
            assertThat(ann.get("/inbox").text())
                    .contains(stored.at("/received/id").asString(), ">New<")
                    .doesNotContain(own);
            assertThat(ann.get("/files/docs/Gr%C3%B6%C3%9Fe.txt").text()).isEqualTo("mine");
            assertThat(new Drive(ann).names("docs")).contains("Größe.txt");
            assertThat(ann.get("/browse?q=grosse").text()).contains("Größe.txt");
            assertThat(ann.get("/api/folders/?format=summary").at("/files"))
                    .isEqualTo(String.valueOf(
                            ann.get("/api/files").json().get("files").size()));
            assertThat(http.basic("ann", "p").get("/api/account").at("/used")).isEqualTo("25");
            http.basic("", "s")
                    .get(stored.get("share").asString() + "/download")
                    .expect(303);

            for (String unfinished : List.of("unfinished", "unfinished_received")) {
                Reply last = new Tus(ann)
                        .patch(stored.get(unfinished).asString(), content, 5, 10)
                        .expect(204);
                assertThat(new Tus(ann).stored(last)).isEqualTo(content);
            }
            assertThat(uploaders(ann)).containsExactly("link Scans", "account ann");
            assertLoginIsNoToken(server);
            http.post(stored.get("request").asString(), new Form().file("new", "1"))
                    .expect(201);
            assertThat(ann.get("/api/requests").each("requests", "bytes")).containsExactly("17");
            ann.get("/api/uploads")
                    .each("uploads", "id")
                    .forEach(id -> ann.delete("/api/uploads/" + id).expect(204));
            assertThat(ann.get("/api/account").at("/used")).isEqualTo("0");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "postgresql"})
    void linksOfFormatTwoKeepTodaysRules(String catalog) throws Exception {
        JsonNode stored = unpack(2, catalog);
        addLogin();
        execute(
                "insert into signing_keys (id, owner, name, secret, automatic, created_at) select 'oldkey', id, 'Old', '%s', 1, 0 from accounts where name = 'ann'"
                        .formatted(LOGIN));
        try (TestServer server = start()) {
            Http stranger = server.http();
            Drive ann = new Drive(stranger.with(
                    "Authorization", "Bearer " + stored.get("token").asString()));
            // Three files, and the five bytes that came through the link that is not revoked.
            await().until(() -> ann.used() == 15 + 5);

            assertThat(stranger.get(stored.get("upload_share").asString()).text())
                    .contains("scan.pdf")
                    .doesNotContain("overdue");
            assertThat(Drive.unzip(stranger.get(stored.get("download").asString())))
                    .isEqualTo(Map.of("a.txt", "mine"));
            ann.move(stored.get("own").asString(), "private.txt", false).expect(200);
            assertThat(stranger.get(stored.get("file_share").asString()).text())
                    .contains("a.txt")
                    .doesNotContain("private");

            stranger.post(stored.get("untitled").asString(), new Form().file("new", "1"))
                    .expect(201);
            assertThat(ann.text("Received/Untitled/new")).isEqualTo("1");
            new Tus(stranger)
                    .patch(stored.get("unfinished").asString(), "0123456789".getBytes(UTF_8), 5, 10)
                    .expect(204);
            assertThat(ann.text("Received/Scans/half.txt")).isEqualTo("0123456789");
            assertThat(ann.used()).isEqualTo(15 + 1 + 10);
            assertThat(uploaders(ann.http())).startsWith("link Scans");

            assertLoginIsNoToken(server);
            String own = stored.get("own").asString();
            stranger.get(ann.http()
                            .postJson("/api/files/" + own + "/url", Map.of())
                            .at("/url"))
                    .expect(200);
            stranger.get(new Jwt("oldkey", LOGIN).address(own)).expect(200);
            assertThat(ann.http().get("/api/keys").each("keys", "id")).containsExactly("oldkey");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree-sqlite", "tree-postgresql"})
    void eachFileOfFormatTwoKeepsTheNameThatItsFolderShowed(String catalog) throws Exception {
        JsonNode stored = unpack(2, catalog);
        try (TestServer server = start()) {
            Http http = server.http();
            Drive drive = new Drive(http);
            assertThat(drive.names("")).containsExactly("filed/", "late/", "saved/", "synced.txt");
            for (String folder : List.of("filed", "late")) {
                assertThat(drive.names(folder))
                        .containsExactly(
                                "a/",
                                "b/",
                                "c/",
                                "a",
                                "Äpfel",
                                "b",
                                "c",
                                "scan.pdf",
                                "scan (2).pdf",
                                "scan (3).pdf",
                                "scan (4).pdf",
                                "Urlaub 2",
                                "Urlaub 10");
                assertThat(Stream.of(
                                "a",
                                "a/x",
                                "b",
                                "b/x",
                                "c",
                                "scan.pdf",
                                "scan (2).pdf",
                                "scan (3).pdf",
                                "scan (4).pdf"))
                        .map(name -> drive.text(folder + "/" + name))
                        .containsExactly(
                                "file first",
                                "below a",
                                "folder first",
                                "below b",
                                "received c",
                                "mine",
                                "sender 2",
                                "sender 3",
                                "sender 1");
                assertThat(drive.versions(drive.put(folder + "/b", "newest"))).hasSize(3);
                drive.receive(folder + "/scan.pdf", "sender 4");
                assertThat(drive.text(folder + "/scan (5).pdf")).isEqualTo("sender 4");
            }
            Reply cached = http.get("/files/filed/a");
            http.get("/files/filed/a", "If-Modified-Since", cached.header("Last-Modified"))
                    .expect(304);
            server.awaitSweep();
            assertThat(http.get("/api/files?q=scan%20(4)").each("files", "path"))
                    .containsExactly("late/scan (4).pdf", "filed/scan (4).pdf");
            assertThat(http.get("/api/files?q=synced").at("/files/0/modified_at"))
                    .isEqualTo("2001-09-09T01:46:40Z");
            assertThat(http.get("/api/uploads?limit=100").json().get("uploads"))
                    .filteredOn(upload -> upload.get("files").isEmpty())
                    .map(upload -> upload.get("id"))
                    .containsExactly(stored.get("answered"));
            http.delete("/api/uploads/" + stored.get("answered").asString()).expect(204);
            http.get("/api/uploads/" + stored.get("answered").asString()).expect(404);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "postgresql"})
    void aNewerCatalogIsRefusedInPlainWords(String catalog) throws Exception {
        unpack(1, catalog);
        start().close();
        execute("""
        insert into flyway_schema_history (installed_rank, version, description, type, script, installed_by, execution_time, success)
        values (999, '999', 'later', 'SQL', 'V999__later.sql', '', 0, true)
        """);
        assertThatThrownBy(this::start).rootCause().hasMessageContaining("written by a newer Partwise");
    }
}
