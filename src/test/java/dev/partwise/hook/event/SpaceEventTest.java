package dev.partwise.hook.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.catalog.Event;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Office;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import dev.partwise.support.Tus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class SpaceEventTest {
    private final Office office = Office.shared();
    private final Team team = Team.on(office.server, "");
    private final Team.Member editor = team.add("editor");
    private final Http token = team.boundToken(editor, "all");
    private final Http stranger = office.server.http();
    private final String byToken = " by account " + editor.name() + " app";

    /** What the receiver has heard of the team's space, each as its type and actor. */
    private List<String> heard(Receiver receiver) {
        office.awaitDeliveries();
        return receiver.calls().stream()
                .map(call -> Json.parse(call.body()))
                .filter(event -> event.required("space").asString().equals(team.id()))
                .map(SpaceEventTest::describe)
                .toList();
    }

    private static String describe(JsonNode event) {
        return Stream.of("/actor/type", "/actor/name", "/actor/token")
                .map(member -> event.at(member).asString(""))
                .collect(Collectors.joining(" ", event.get("type").asString() + " by ", ""))
                .strip();
    }

    @Test
    void listenersAndGatesAreToldTheSpaceAndWhoSentTheUpload() {
        Reply link = team.manager().postJson("/api/requests", Map.of("title", "Tax"));
        token.store("a", "a");
        editor.http().store("b", "b");
        stranger.post(link.at("/url"), new Form().file("c", "c")).expect(201);

        List<String> actors = List.of(byToken, " by account " + editor.name(), " by link Tax");
        assertThat(heard(office.usual))
                .containsExactlyInAnyOrderElementsOf(
                        actors.stream().map(Event.COMPLETED::concat).toList());
        assertThat(heard(office.gate))
                .isEqualTo(actors.stream().map("upload.pending"::concat).toList());
        assertThat(office.usual.calls())
                .extracting(call -> Json.parse(call.body()).at("/actor/id").asString(""))
                .contains(link.at("/id"), editor.home().get("/api/account").at("/id"));
    }

    @Test
    void aResumableUploadNamesWhoeverBeganIt() {
        String link =
                team.manager().postJson("/api/requests", Map.of("title", "Tax")).at("/url");
        String own = new Tus(token).create(2, "filename", "a");
        String received = new Tus(stranger, link + "/tus/").create(2, "filename", "b");

        new Tus(editor.home()).patch(own, new byte[2], 0, 2).expect(204);
        new Tus(stranger).patch(received, new byte[2], 0, 2).expect(204);

        assertThat(heard(office.usual))
                .containsExactlyInAnyOrder("upload.completed" + byToken, "upload.completed by link Tax");
        assertThat(heard(office.gate)).containsExactly("upload.pending" + byToken, "upload.pending by link Tax");
    }

    @Test
    void anExpiryIsTheServersOwnDoing() {
        token.upload(new Form().file("a", "a").field("_expires", "1m"));
        try (TestClock.Jump jump = office.server.later(Duration.ofMinutes(1))) {
            office.server.awaitSweep();
            assertThat(heard(office.usual)).contains("upload.expired by system Partwise");
        }
    }

    @Test
    void onlyAListenerThatAsksHearsOfAnUpdate() {
        String upload = "/api/uploads/"
                + team.manager()
                        .upload(new Form().file("a", "a").field("_expires", "1h"))
                        .at("/id");
        Reply confirmed = token.patchJson(upload, Map.of("expires_in", "", "fields", Map.of("state", "paid")))
                .expect(200);

        assertThat(heard(office.everything)).contains("upload.updated" + byToken);
        assertThat(office.everything.calls())
                .extracting(call -> Json.parse(call.body()).get("data"))
                .contains(confirmed.json());
        assertThat(heard(office.usual))
                .containsExactly("upload.completed by account " + team.maker().name());
    }

    @Test
    void aListenerOfOneSpaceHearsOnlyOfItAndOfMovesFromAndToIt() {
        Http admin = office.admin();
        team.setRole(team.maker().home(), "admin", "manager").expect(200);
        String file = admin.store("own.txt", "own");
        team.manager().store("theirs.txt", "theirs");
        admin.patchJson(file, Map.of("path", "given.txt", "space", team.id())).expect(200);
        admin.patchJson(file, Map.of("path", "renamed.txt")).expect(200);
        admin.patchJson(file, Map.of("path", "back.txt", "space", "personal")).expect(200);
        office.awaitDeliveries();

        assertThat(office.limited.calls())
                .map(call -> Json.parse(call.body()))
                .map(event -> Stream.of(
                                "/type", "/previous_space", "/data/previous_path", "/space", "/data/path", "/actor/id")
                        .map(member -> event.at(member).asString("-"))
                        .collect(Collectors.joining(" ")))
                .containsExactlyInAnyOrder(
                        "upload.completed - - admin - admin",
                        "file.moved admin own.txt " + team.id() + " given.txt admin",
                        "file.moved " + team.id() + " renamed.txt admin back.txt admin");
    }

    @Test
    void aFolderThatMovesToAnotherSpaceIsOneEvent() {
        Http home = team.maker().home();
        home.upload(new Form().file("d/a", "a").file("d/b", "b"));
        home.patchJson("/api/folders/d", Map.of("path", "e", "space", team.id()))
                .expect(200);

        assertThat(heard(office.everything))
                .containsExactly("folder.moved by account " + team.maker().name());
        Receiver.Call move = office.everything.calls().stream()
                .filter(call -> call.at("/space").equals(team.id()))
                .findAny()
                .orElseThrow();
        assertThat(Stream.of("/previous_space", "/data/previous_path", "/data/path"))
                .map(move::at)
                .containsExactly(home.get("/api/account").at("/id"), "d", "e");
    }
}
