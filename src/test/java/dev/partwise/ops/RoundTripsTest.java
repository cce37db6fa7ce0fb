package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Cluster;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.net.URI;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Counts the round trips to PostgreSQL, on a node that makes none in the background. */
class RoundTripsTest {
    private static final Cluster cluster = Cluster.create();

    @AutoClose
    private static final TestServer node =
            TestServer.nodeOf(cluster, Guarded.SETTING, "partwise.sweep-interval=1h", "partwise.node-timeout=12h");

    @Test
    void roundTripsDoNotGrowWithTheFiles() {
        Http user = Guarded.as(node.http(), Guarded.newName(node, ""));
        Form form = new Form();
        IntStream.range(0, 300)
                .forEach(i -> form.file("file" + i, "duplicate " + i % 250).field("tag", "tag" + i));
        int before = cluster.postgres().roundTrips();

        Reply upload = user.upload(form);
        user.delete("/api/uploads/" + upload.at("/id")).expect(204);

        assertThat(cluster.postgres().roundTrips() - before).isLessThan(150);
        assertThat(upload.each("files", "path")).hasSize(300);
    }

    @Test
    void givingNumbersToTakenNamesDoesNotTakeARoundTripForEach() {
        Http user = Guarded.as(node.http(), Guarded.newName(node, ""));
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
        int before = cluster.postgres().roundTrips();

        user.post(link, clashing).expect(201);
        user.upload(displacing);
        Reply folder = user.get("/api/folders/in?limit=1000");

        // These 1,600 files take about 330. One more for each clash of any one kind would add 400.
        assertThat(cluster.postgres().roundTrips() - before).isLessThan(550);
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
    void uploadsThroughALinkThatWaitTogetherArePlacedTogether() throws Exception {
        Http user = Guarded.as(node.http(), Guarded.newName(node, ""));
        String link = user.postJson("/api/requests", Map.of("folder", "a/b/c/d/e/f/g/h/i/j"))
                .at("/url");
        node.http().post(link, new Form().file("x", "first")).expect(201);
        String owner = user.get("/api/account").at("/id");
        int senders = 8;
        List<CompletableFuture<Reply>> replies = new ArrayList<>();
        int before;

        try (Connection connection = node.bean(DataSource.class).getConnection();
                var lock = connection.prepareStatement("select 1 from account_locks where owner = ? for update")) {
            connection.setAutoCommit(false);
            lock.setString(1, owner);
            lock.execute();
            for (int i = 0; i < senders; i++) {
                replies.add(CompletableFuture.supplyAsync(
                        () -> node.http().post(link, new Form().file("x", Ids.next())),
                        task -> new Thread(task).start()));
            }
            await().until(() -> Thread.getAllStackTraces().values().stream()
                            .filter(stack -> Stream.of(stack)
                                    .anyMatch(frame -> frame.getClassName().endsWith("WriteJob")
                                            && frame.getMethodName().equals("await")))
                            .count()
                    >= senders);
            before = cluster.postgres().roundTrips();
        }
        replies.forEach(reply -> reply.join().expect(201));

        // Placing one alone takes a round trip for each of the eleven levels.
        assertThat(cluster.postgres().roundTrips() - before).isLessThan(senders * 11);
    }
}
