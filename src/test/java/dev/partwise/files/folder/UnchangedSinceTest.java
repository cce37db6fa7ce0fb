package dev.partwise.files.folder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Drive;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A move or a delete that names the list it comes from takes nothing that the list did not show. */
@Tag("storage")
class UnchangedSinceTest {
    private final Drive drive = Drive.fresh();

    private Http listed() {
        return drive.http().with(Changes.HEADER, drive.page("").header("Partwise-As-Of"));
    }

    private static String refusal(Reply reply) {
        return reply.expect(412).at("/detail");
    }

    @Test
    void aNewerVersionStopsBothEvenIfItsContentIsTheSame() {
        String shown = drive.put("a.txt", "same");
        Drive stale = new Drive(listed());
        String newer = drive.put("a.txt", "same");

        assertThat(refusal(stale.move(shown, "b.txt", false))).contains("a newer file");
        assertThat(refusal(stale.delete("a.txt"))).contains("a newer file");
        assertThat(drive.versions(newer)).containsExactly(newer, shown);
        new Drive(listed()).move(newer, "b.txt", false).expect(200);
    }

    @Test
    void aFileIsNeitherFetchedBackNorMistakenForAnotherAtItsPath() {
        String shown = drive.put("a.txt", "same");
        String other = drive.put("other.txt", "same");
        Drive stale = new Drive(listed());
        drive.move(shown, "filed/a.txt", false).expect(200);
        drive.move(other, "a.txt", false).expect(200);

        assertThat(refusal(stale.move(shown, "b.txt", false))).contains("moved");
        assertThat(refusal(stale.delete("a.txt"))).contains("moved");
    }

    @Test
    void whatArrivesInAFolderByAnyWayIsNamed() {
        drive.put("box/deep/a", "a");
        String outside = drive.put("outside", "o");
        Reply deletion = drive.http().delete(drive.http().store("box/restored", "r"));
        Reply whole = drive.delete("box/deep/a");
        Map<String, Runnable> arrivals = Map.of(
                "deep/new", () -> drive.put("box/deep/new", "n"),
                "moved", () -> drive.move(outside, "box/moved", false).expect(200),
                "restored", () -> drive.undo(deletion).expect(200),
                "deep/a", () -> drive.undo(whole).expect(200),
                "made", () -> drive.http().send("PUT", "/api/folders/box/made", null));

        arrivals.forEach((name, arrive) -> {
            Drive stale = new Drive(listed());
            arrive.run();
            assertThat(refusal(stale.http().delete("/api/folders/box"))).contains('"' + name + "\" has arrived");
            refusal(stale.moveFolder("box", "crate", false));
        });
    }

    @Test
    void anotherFolderOfTheSameNameIsSpared() {
        drive.put("box/a", "a");
        Http stale = listed();
        drive.moveFolder("box", "old", false).expect(200);
        drive.http().send("PUT", "/api/folders/box", null).expect(201);

        assertThat(refusal(stale.delete("/api/folders/box"))).contains("another folder");
    }

    @Test
    void changesElsewhereAndDeparturesStopNothing() {
        drive.put("box/a", "a");
        drive.put("box/b", "b");
        Http stale = listed();
        drive.put("elsewhere", "e");
        drive.delete("box/b").expect(204);

        drive.http()
                .with(Changes.HEADER, "yesterday")
                .delete("/api/folders/box")
                .problem(400, "invalid_request");
        stale.delete("/api/folders/box").expect(204);
    }
}
