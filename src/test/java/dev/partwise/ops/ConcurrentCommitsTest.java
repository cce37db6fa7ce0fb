package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Relay;
import dev.partwise.support.Reply;
import dev.partwise.support.TwoNodes;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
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

    /** Counts from now, less what couriers and heartbeats take in the same time, since that grows on a slow machine. */
    private DoubleSupplier countRoundTrips() throws InterruptedException {
        Relay postgres = nodes.cluster().postgres();
        int atRest = postgres.roundTrips();
        long rested = System.nanoTime();
        Thread.sleep(2000);
        int before = postgres.roundTrips();
        long began = System.nanoTime();
        double idleRate = (before - atRest) / (double) (began - rested);
        return () -> postgres.roundTrips() - before - idleRate * (System.nanoTime() - began);
    }

    @Test
    void roundTripsDoNotGrowWithTheFiles() throws InterruptedException {
        Http user = nodes.newUser("").get(0);
        Form form = new Form();
        IntStream.range(0, 300)
                .forEach(i -> form.file("file" + i, "twin " + i % 250).field("tag", "tag" + i));
        DoubleSupplier roundTrips = countRoundTrips();

        Reply upload = user.upload(form);
        user.delete("/api/uploads/" + upload.at("/id")).expect(204);

        assertThat(roundTrips.getAsDouble()).isLessThan(150);
        assertThat(upload.each("files", "path")).hasSize(300);
    }

    @Test
    void givingNumbersToTakenNamesDoesNotTakeARoundTripForEach() throws InterruptedException {
        Http user = nodes.newUser("").get(0);
        String link = URI.create(user.postJson("/api/requests", Map.of("folder", "in", "max_files", 2000))
                        .at("/url"))
                .getPath();
        Form first = new Form().file("in/cv.pdf", "own");
        Form clashing = new Form();
        Form displacing = new Form();
        int each = 400;
        for (int i = 0; i < each; i++) {
            first.file("in/cv (" + (i + 2) + ").pdf", "own").file("in/" + i, "own");
            clashing.file("cv.pdf", "sent").file(String.valueOf(i), "sent").file("new" + i, "sent");
            displacing.file("in/new" + i, "own");
        }
        user.upload(first);
        user.get("/api/folders/in").expect(200);
        DoubleSupplier roundTrips = countRoundTrips();

        user.post(link, clashing).expect(201);
        user.upload(displacing);
        Reply folder = user.get("/api/folders/in?limit=1000");

        // These 1,600 files take about 330. One more for each clash of any one kind would add 400.
        assertThat(roundTrips.getAsDouble()).isLessThan(550);
        List<String> names = new ArrayList<>(folder.each("files", "name"));
        for (int page = 2; page <= 3; page++) {
            folder = user.get("/api/folders/in?limit=1000&cursor=" + folder.at("/next"));
            names.addAll(folder.each("files", "name"));
        }
        assertThat(names)
                .hasSize(6 * each + 1)
                .contains("cv (402).pdf", "cv (801).pdf", "399 (2)", "new399", "new399 (2)");
    }

    @Test
    void aDeleteNeedsNoBucketAndItsBytesGoLater() {
        Http user = nodes.newUser("").get(0);
        String first = user.upload(new Form().file("a", Ids.next())).at("/id");

        nodes.cluster().s3().cut();
        try {
            user.delete("/api/uploads/" + first).expect(204);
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
