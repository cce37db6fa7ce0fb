package dev.partwise.hook.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.ops.command.Cli;
import dev.partwise.platform.db.DataSources;
import dev.partwise.support.Asking;
import dev.partwise.support.Cluster;
import dev.partwise.support.Form;
import dev.partwise.support.PostOffice;
import dev.partwise.support.ReleasedData;
import dev.partwise.support.SecureMailbox;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One installation is upgraded, restored from a backup and migrated to two nodes. It is one test, to save starts. */
class MailAcrossMovesTest {
    private static final int PER_DAY = 12;

    private final Path data = TestServer.newFolder();
    private final Path backup = TestServer.newFolder();

    /** What format 2 stored for a link that notifies an address, and for a mail to it that waits. */
    private void addWaitingNotification() throws SQLException {
        try (Connection connection = DriverManager.getConnection(DataSources.sqliteIn(data));
                Statement statement = connection.createStatement()) {
            statement.execute("""
                    update links set asking = '{"description":null,"questions":[],"recipients":["Old@example.org"],"baseUrl":"http://old"}'
                    where id in (select link_id from uploads)
                    """);
            statement.execute("""
                    insert into deliveries (id, event_id, type, listener, created_at, due_at, batch, payload)
                    select id, 'evt_old', 'upload.completed', 'partwise-mail', 0, 0, link_id || ' Old@example.org',
                      json_object('to', 'Old@example.org', 'linkId', link_id, 'title', 'Old', 'baseUrl', 'http://old', 'uploads', json_array(id), 'count', 1)
                    from uploads where link_id is not null
                    """);
        }
    }

    private static void run(Path folder, List<String> settings, String... command) {
        Stream<String> flags = Stream.concat(
                settings.stream(), Stream.of("partwise.data-dir=" + folder, "partwise.limits.min-free-disk=1MB"));
        assertThat(Cli.run(Stream.concat(Stream.of(command), flags.map(flag -> "--" + flag))
                        .toArray(String[]::new)))
                .isZero();
    }

    private static List<String> sentAfter(Duration time, SecureMailbox mailbox, TestServer... nodes) {
        Stream.of(nodes).forEach(node -> node.later(time));
        Stream.of(nodes).forEach(PostOffice::awaitDue);
        return mailbox.take().stream()
                .map(mail -> mail.to() + " " + mail.subject())
                .toList();
    }

    @Test
    void nothingIsLostAndNoMailIsSentTwice() throws IOException, SQLException {
        String token =
                "Bearer " + ReleasedData.unpack(2, "sqlite", data).get("token").asString();
        addWaitingNotification();
        try (SecureMailbox mailbox = new SecureMailbox()) {
            String[] settings = mailbox.settings("partwise.mail.per-day=" + PER_DAY);
            Asking link;
            Asking.Person ada;
            try (TestServer server = TestServer.startIn(data, settings)) {
                assertThat(sentAfter(Duration.ZERO, mailbox, server)).containsExactly("Old@example.org New files: Old");
                link = Asking.of(
                        server.http().with("Authorization", token),
                        "questions",
                        Asking.DOCUMENTS,
                        "due_at",
                        Instant.now().plus(Duration.ofDays(8)).toString(),
                        "remind",
                        List.of("7d", "4d"));
                ada = link.add("Ada", "ada@example.org");
                ada.sendAll();
                ada.sendBack("bank", "Blurred").expect(200);
                link.stranger()
                        .post(link.add("Bob", "bob@example.org").url() + "/stop", new Form())
                        .expect(200);
                assertThat(sentAfter(Duration.ofDays(1), mailbox, server))
                        .hasSize(3)
                        .containsOnlyOnce("ada@example.org Reminder: Tax");
            }

            String snapshots = TestServer.newFolder().toString();
            run(data, List.of(), "backup", snapshots);
            run(backup, List.of(), "restore", snapshots);
            try (TestServer server = TestServer.startIn(backup, settings)) {
                assertThat(sentAfter(Duration.ofDays(3), mailbox, server)).isEmpty();
                assertThat(server.http().get(URI.create(ada.url()).getPath()).text())
                        .contains("passport.pdf", "Blurred");
            }

            Cluster cluster = Cluster.create();
            run(backup, cluster.settings(), "migrate");
            try (TestServer one = TestServer.nodeOf(cluster, settings);
                    TestServer two = TestServer.nodeOf(cluster, settings)) {
                Asking moved = new Asking(two.http().with("Authorization", token), link.id(), link.url());
                assertThat(moved.list().each("recipients", "status")).containsExactly("partial", "waiting");
                assertThat(moved.list().at("/recipients/0/mail/state")).isEqualTo("sent");
                moved.tryAdd(
                                IntStream.range(0, 20)
                                        .mapToObj(i -> Map.of("email", i + "@example.org"))
                                        .toList(),
                                false)
                        .expect(201);

                List<String> sent = new ArrayList<>(sentAfter(Duration.ofDays(4), mailbox, one, two));
                assertThat(sent).hasSize(PER_DAY);
                sent.addAll(sentAfter(Duration.ofDays(1), mailbox, one, two));
                assertThat(sent).hasSize(21).doesNotHaveDuplicates().contains("ada@example.org Reminder: Tax");
            }
        }
    }
}
