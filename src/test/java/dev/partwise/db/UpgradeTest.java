package dev.partwise.db;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.support.Cluster;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.FormatOne;
import dev.partwise.support.Http;
import dev.partwise.support.Receiver;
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
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class UpgradeTest {
    private final Path data = TestServer.newFolder();
    private final List<String> settings = new ArrayList<>();

    private JsonNode unpack(String catalog) throws IOException, SQLException {
        JsonNode stored = FormatOne.unpack(catalog, data);
        if (catalog.equals("postgresql")) {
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

    private TestServer start(String... more) {
        return TestServer.startIn(
                data, Stream.concat(settings.stream(), Stream.of(more)).toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "postgresql"})
    void whatFormatOneStoredOpensWhole(String catalog) throws Exception {
        JsonNode stored = unpack(catalog);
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
            assertThat(ann.get("/api/uploads/" + own).text().replace(http.base(), "http://localhost:18083"))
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
            assertThat(ann.get("/api/folders/?format=summary").at("/files"))
                    .isEqualTo(String.valueOf(
                            ann.get("/api/files").json().get("files").size()));
            assertThat(http.basic("ann", "p").get("/api/account").at("/used")).isEqualTo("30");
            http.basic("", "s")
                    .get(stored.get("share").asString() + "/download")
                    .expect(303);

            for (String unfinished : List.of("unfinished", "unfinished_received")) {
                Reply last = new Tus(ann)
                        .patch(stored.get(unfinished).asString(), content, 5, 10)
                        .expect(204);
                assertThat(new Tus(ann).stored(last)).isEqualTo(content);
            }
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
    void aNewerCatalogIsRefusedInPlainWords(String catalog) throws Exception {
        unpack(catalog);
        start().close();
        execute("""
        insert into flyway_schema_history (installed_rank, version, description, type, script, installed_by, execution_time, success)
        values (999, '999', 'later', 'SQL', 'V999__later.sql', '', 0, true)
        """);
        assertThatThrownBy(this::start).rootCause().hasMessageContaining("written by a newer Partwise");
    }
}
