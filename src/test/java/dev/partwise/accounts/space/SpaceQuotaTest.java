package dev.partwise.accounts.space;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import dev.partwise.support.Tus;
import dev.partwise.upload.resumable.ResumableRows;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SpaceQuotaTest {
    private final Team team = Team.on(Guarded.server(), 1000);
    private final Http home = team.maker().home();

    private static Reply put(Http http, String path, int size) {
        return http.send("PUT", "/files/" + path, Bytes.fresh(size));
    }

    @Test
    void aSpaceCountsAgainstItsMakerUntilItGetsAQuota() {
        put(home, "own", 600).expect(201);
        put(team.add("editor").http(), "a", 500).problem(413, "quota_exceeded");
        put(team.manager(), "a", 300).expect(201);
        put(home, "more", 200).problem(413, "quota_exceeded");
        assertThat(home.get("/api/account").at("/used")).isEqualTo("900");

        home.patchJson(team.url(), Map.of("quota", 5000)).problem(403, "forbidden");
        assertThat(Guarded.admin().patchJson(team.url(), Map.of("quota", 2000)).at("/quota"))
                .isEqualTo("2000");

        put(home, "more", 400).expect(201);
        put(team.manager(), "b", 1700).expect(201);
        put(team.manager(), "c", 1).expect(413);
    }

    @Test
    void uploadsToSeveralSpacesAtOnceDoNotPassTheQuota() {
        List<Http> spaces = List.of(
                home,
                team.manager(),
                Team.of(team.server(), team.maker().name()).manager());

        Parallel.run(
                24,
                i -> assertThat(put(spaces.get(i % 3), "f" + i, 100).status()).isIn(201, 413));

        assertThat(home.get("/api/account").at("/used")).isEqualTo("1000");
    }

    @Test
    void theSpacesThatAMakerLeavesKeepOneQuotaBetweenThem() {
        Team second = Team.of(team.server(), team.maker().name());
        Team.Member heir = team.add("manager");
        Team.Member otherHeir = second.add("manager");
        team.remove(home, team.maker().name()).expect(204);
        second.remove(home, team.maker().name()).expect(204);
        Guarded.admin()
                .patchJson("/api/users/" + team.maker().name(), Map.of("quota", 9000))
                .expect(200);

        assertThat(heir.home().get(team.url()).at("/quota")).isEqualTo("1000");
        put(heir.http(), "a", 1000).expect(201);
        put(otherHeir.http(), "a", 1).expect(413);
        assertThat(home.get("/api/account").at("/used")).isEqualTo("0");
    }

    @Test
    void aFloodedTrashLosesNothingAndStopsUploadsInstead() {
        Http editor = team.add("editor").http();
        put(team.manager(), "precious", 900).expect(201);
        Reply deletion = editor.delete("/files/precious");
        put(editor, "junk", 900).expect(201);
        editor.delete("/files/junk").expect(204);

        assertThat(put(editor, "junk", 900).problem(413, "quota_exceeded")).contains("trash");
        team.server().awaitSweep();
        new Drive(editor).undo(deletion).expect(200);
    }

    @Test
    void fillingSpacesAndLeavingThemDoesNotMultiplyTheQuota() {
        Team second = Team.of(team.server(), team.maker().name());
        Team third = Team.of(team.server(), team.maker().name());
        Team.Member heir = second.add("manager");
        team.add("manager");
        for (Team left : List.of(team, second)) {
            put(left.manager(), "a", 800).expect(201);
            left.remove(home, team.maker().name()).expect(204);
        }

        assertThat(home.get("/api/account").at("/used")).isEqualTo("600");
        assertThat(put(third.manager(), "a", 401).problem(413, "quota_exceeded"))
                .contains("spaces that");
        put(home, "a", 400).expect(201);

        heir.http().erase("/files/a").expect(204);
        put(home, "b", 600).expect(201);
    }

    @Test
    void fillingTheTrashOfSpacesAndLeavingThemDoesNotEither() {
        for (int round = 0; round < 3; round++) {
            Team left = Team.of(team.server(), team.maker().name());
            left.add("manager");
            put(left.manager(), "a", 1000).expect(201);
            left.manager().delete("/files/a").expect(204);
            left.remove(home, team.maker().name()).expect(204);
        }

        put(home, "a", 1).problem(413, "quota_exceeded");
    }

    @Test
    void aDeletedSpaceKeepsNoUnfinishedUploadOutsideTheQuota() {
        String held = new Tus(team.manager()).hold("a", Bytes.fresh(800));
        home.delete(team.url()).expect(204);
        team.server().awaitSweep();

        assertThat(team.server().bean(ResumableRows.class).find(held)).isEmpty();
        put(home, "a", 1000).expect(201);
    }
}
