package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.TwoNodes;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;

/** What one write on PostgreSQL may and may not make another wait for. */
class ConcurrentCommitsTest {
    private final TwoNodes nodes = TwoNodes.shared();

    /** A commit that stores the same content waits for this, after its upload has got its place in the list. */
    private static void lockContent(Connection connection, String content) throws SQLException {
        connection.setAutoCommit(false);
        try (var lock = connection.prepareStatement("select 1 from blobs where sha256 = ? for update")) {
            lock.setString(1, DigestUtils.sha256Hex(content));
            assertThat(lock.executeQuery().next()).isTrue();
        }
    }

    private static CompletableFuture<String> send(Http http, Form form) {
        return CompletableFuture.supplyAsync(() -> http.upload(form).at("/id"), task -> new Thread(task).start());
    }

    private List<String> told() {
        return nodes.listener().calls().stream()
                .map(call -> call.at("/data/id"))
                .toList();
    }

    @Test
    void aSlowCommitIsSkippedByNoListAndNoListenerAndHoldsUpNoOtherAccount() throws SQLException {
        List<Http> user = nodes.newUser("");
        Http other = nodes.newUser("").get(0);
        String content = Ids.next();
        other.store("twin", content);
        CompletableFuture<String> slow;
        CompletableFuture<String> later;

        try (Connection connection = nodes.connect()) {
            lockContent(connection, content);
            slow = send(user.get(0), new Form().file("slow", content));
            nodes.awaitWaitingForLocks(1);
            later = send(user.get(1), new Form().file("later", Ids.next()));
            nodes.awaitWaitingForLocks(2);

            String overtaking =
                    other.upload(new Form().file("other", Ids.next())).at("/id");
            await().until(() -> told().contains(overtaking));
            assertThat(user.get(1).get("/api/uploads").each("uploads", "id")).isEmpty();
        }

        List<String> newestFirst = List.of(later.join(), slow.join());
        assertThat(user.get(1).get("/api/uploads").each("uploads", "id")).isEqualTo(newestFirst);
        await().until(() -> told().containsAll(newestFirst));
    }

    @Test
    void aWriteThatLosesADeadlockIsRunAgain() throws SQLException {
        Http user = nodes.newUser("").get(0);
        List<String> contents = Stream.of(Ids.next(), Ids.next())
                .sorted(Comparator.comparing((String text) -> DigestUtils.sha256Hex(text)))
                .toList();
        Form both = new Form().file("a", contents.get(0)).file("b", contents.get(1));
        user.upload(both);
        CompletableFuture<String> upload;

        try (Connection connection = nodes.connect();
                var statement = connection.createStatement()) {
            lockContent(connection, contents.get(1));
            statement.execute("set local deadlock_timeout = '1min'");
            upload = send(user, both);
            nodes.awaitWaitingForLocks(1);
            // Returns only once the database has undone the upload's write.
            lockContent(connection, contents.get(0));
        }

        String id = upload.join();
        assertThat(user.get("/api/uploads").each("uploads", "id")).hasSize(2).contains(id);
    }

    @Test
    void aDeleteNeedsNoBucketAndItsBytesGoLater() {
        Http user = nodes.newUser("").get(0);
        String first = user.upload(new Form().file("a", Ids.next())).at("/id");

        nodes.cluster().s3().cut();
        try {
            user.erase("/api/uploads/" + first).expect(204);
            assertThat(discarded()).isPositive();
        } finally {
            nodes.cluster().s3().mend();
        }

        await().atMost(Duration.ofSeconds(60)).until(() -> {
            nodes.purge();
            return discarded() == 0;
        });
    }

    private int discarded() {
        return nodes.sql()
                .sql("select count(*) from deleted_blobs")
                .query(Integer.class)
                .single();
    }
}
