package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import dev.partwise.support.TwoNodes;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Requests that race through two nodes. Triggers slow the writes down, so that two which may overlap do. A pair meets
 * right at the limit, and a crowd is committed in groups.
 */
@ParameterizedClass
@ValueSource(ints = {2, 12})
class RacingNodesTest {
    private static final TwoNodes nodes = TwoNodes.shared();

    @Parameter
    int racers;

    @BeforeEach
    void slowDown() {
        nodes.sql()
                .sql("create function dawdle() returns trigger language plpgsql as 'begin perform pg_sleep("
                        + 0.3 / racers + "); return null; end'")
                .update();
        for (String table : List.of("uploads", "resumables", "claims")) {
            nodes.sql()
                    .sql("create trigger dawdle after insert on " + table + " execute function dawdle()")
                    .update();
        }
    }

    @AfterEach
    void speedUp() {
        nodes.sql().sql("drop function dawdle cascade").update();
    }

    private List<Reply> race(IntFunction<Reply> request) {
        List<Reply> replies = new CopyOnWriteArrayList<>();
        Parallel.run(racers, racer -> replies.add(request.apply(racer)));
        return replies;
    }

    private void assertWinners(List<Reply> replies, int winners, int refusal) {
        assertThat(replies).filteredOn(reply -> reply.status() < 400).hasSize(winners);
        assertThat(replies).filteredOn(reply -> reply.status() == refusal).hasSize(racers - winners);
    }

    private static Form file() {
        return new Form().file("a.txt", Ids.random(1000));
    }

    @Test
    void aQuotaIsExact() {
        List<Http> user = nodes.newUser(racers / 2 * 1000 + 500);

        assertWinners(
                race(i -> i % 4 < 2
                        ? user.get(i % 2).post("/api/uploads", file())
                        : new Tus(user.get(i % 2)).tryCreate(1000, "filename", "a")),
                racers / 2,
                413);
        assertThat(user.get(1).get("/api/account").at("/used")).isEqualTo(String.valueOf(racers / 2 * 1000));
    }

    @Test
    void aQuotaThatSpacesShareIsExact() {
        List<Http> user = nodes.newUser(racers / 2 * 1000 + 500);
        List<String> spaces = List.of(newSpace(user.get(0)), "personal", newSpace(user.get(1)));
        assertWinners(
                race(i -> user.get(i % 2).post("/api/uploads", file(), "Partwise-Space", spaces.get(i % 3))),
                racers / 2,
                413);
        assertThat(user.get(1).get("/api/account").at("/used")).isEqualTo(String.valueOf(racers / 2 * 1000));
    }

    private static String newSpace(Http maker) {
        return maker.postJson("/api/spaces", Map.of("name", "Office"))
                .expect(201)
                .at("/id");
    }

    @Test
    void aRemovalHoldsAtOnceOnTheOtherNodeAndLeavesNoShareThatRacedIt() {
        Http manager = nodes.newUser("").get(0);
        Http editor = nodes.newUser("").get(1);
        String space = newSpace(manager);
        String member = "/api/spaces/" + space + "/members/"
                + editor.get("/api/account").at("/name");
        manager.send("PUT", member, "{\"role\": \"editor\"}".getBytes(UTF_8)).expect(200);
        Http inSpace = editor.with("Partwise-Space", space);
        Reply upload = inSpace.upload(file());
        Map<String, String> shared = Map.of("upload_id", upload.at("/id"));
        inSpace.postJson("/api/shares", shared).expect(201);

        race(i -> i == 0 ? manager.delete(member).expect(204) : inSpace.postJson("/api/shares", shared));

        inSpace.get("/api/files").expect(404);
        editor.get(upload.at("/files/0/url")).expect(404);
        assertThat(manager.get("/api/shares", "Partwise-Space", space).each("shares", "state"))
                .containsOnly("revoked");
    }

    @ParameterizedTest
    @CsvSource({"max_files, 1, 413", "max_bytes, 1001, 413", "max_per_hour, 1, 429"})
    void aRequestLinksLimitIsExact(String limit, int each, int refusal) {
        List<Http> user = nodes.newUser("");
        String link = URI.create(user.get(0)
                        .postJson("/api/requests", Map.of(limit, racers / 2 * each))
                        .expect(201)
                        .at("/url"))
                .getPath();

        List<Reply> replies = race(i -> nodes.anyone(i).post(link, file()));

        assertThat(replies).filteredOn(reply -> reply.status() == 201).hasSize(racers / 2);
        assertThat(replies).extracting(Reply::status).isSubsetOf(201, refusal, 410);
        assertThat(user.get(1).get("/api/uploads").each("uploads", "id")).hasSize(racers / 2);
    }

    @Test
    void aSharesDownloadsAreExact() {
        Http user = nodes.newUser("").get(0);
        String link = URI.create(user.postJson(
                                "/api/shares",
                                Map.of("upload_id", user.upload(file()).at("/id"), "max_downloads", racers / 2))
                        .expect(201)
                        .at("/url"))
                .getPath();

        assertWinners(race(i -> nodes.anyone(i).get(link + "/download")), racers / 2, 410);
    }

    @Test
    void anIdempotencyKeyStoresOnce() {
        List<Http> user = nodes.newUser("");
        Form form = file();

        List<Reply> replies = race(i -> user.get(i % 2).post("/api/uploads", form, "Idempotency-Key", "one"));

        assertThat(user.get(0).get("/api/uploads").each("uploads", "id"))
                .hasSize(1)
                .containsAll(replies.stream()
                        .map(reply -> reply.expect(201).at("/id"))
                        .toList());
    }

    @Test
    void oneConditionalPutWins() {
        List<Http> user = nodes.newUser("");

        assertWinners(
                race(i ->
                        user.get(i % 2).send("PUT", "/files/a", ("first " + i).getBytes(UTF_8), "If-None-Match", "*")),
                1,
                412);
        String tag = user.get(0).get("/files/a").header("ETag");
        assertWinners(
                race(i -> user.get(i % 2).send("PUT", "/files/a", ("second " + i).getBytes(UTF_8), "If-Match", tag)),
                1,
                412);
    }

    @Test
    void aHeldFileJoinsOneUpload() {
        List<Http> user = nodes.newUser("");
        String held = new Tus(user.get(0)).hold("a", Ids.next().getBytes(UTF_8));

        assertWinners(race(i -> user.get(i % 2).post("/api/uploads", new Form().field("_tus", held))), 1, 400);
    }

    @Test
    void duplicatesThatAccountsStoreAndDeleteAtOnceAreWholeAndThenGone() {
        List<List<Http>> users =
                Stream.generate(() -> nodes.newUser("")).limit(3).toList();
        List<String> contents = List.of(Ids.next(), Ids.next());

        long before = listedBlobs();

        Parallel.run(racers, racer -> {
            List<Http> user = users.get(racer % 3);
            for (int round = 0; round < 4; round++) {
                // In both orders, which would deadlock if rows were locked as they come.
                String first = contents.get(racer % 2);
                Reply upload =
                        user.get(racer % 2).upload(new Form().file("a", first).file("b", contents.get(1 - racer % 2)));
                Http other = user.get(round % 2);
                assertThat(other.get("/api/files/" + upload.at("/files/0/id") + "/content")
                                .expect(200)
                                .text())
                        .isEqualTo(first);
                other.erase("/api/uploads/" + upload.at("/id")).expect(204);
            }
        });

        assertThat(listedBlobs()).isEqualTo(before);
        await().atMost(Duration.ofSeconds(60)).until(() -> {
            nodes.purge();
            return nodes.cluster().storedCount() == before;
        });
    }

    private static long listedBlobs() {
        return nodes.sql()
                .sql("select (select count(*) from blobs) + (select count(*) from segments)")
                .query(Long.class)
                .single();
    }
}
