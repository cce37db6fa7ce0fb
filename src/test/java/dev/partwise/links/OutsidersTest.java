package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class OutsidersTest {
    private final Drive drive = Drive.fresh();
    private final Http owner = drive.http();
    private final Http stranger = new Http(owner.base());

    private String link(Map<String, ?> terms) {
        return owner.postJson("/api/requests", terms).expect(201).at("/url");
    }

    private String share(Map<String, ?> what) {
        return owner.postJson("/api/shares", what).expect(201).at("/url");
    }

    private Reply fetch(String share) {
        return stranger.get(stranger.get(share + "/download").expect(303).header("Location"));
    }

    @Test
    void aSenderCannotReachIntoTheOwnersFolders() throws IOException {
        drive.put("Homework/task", "task");
        String share = share(Map.of("folder", "Homework"));
        Reply link = owner.postJson("/api/requests", Map.of("title", "Class 7/b {date}"));

        Reply receipt = stranger.post(link.at("/url"), new Form().file("Homework/mine", "secret"));
        Tus tus = new Tus(stranger, link.at("/url") + "/tus/");
        tus.patch(tus.create(1, "relativePath", "../../Homework/late"), new byte[1], 0, 1)
                .expect(204);

        assertThat(link.json().get("folder").isNull()).isTrue();
        assertThat(receipt.at("/files/0/path")).isEqualTo("Homework/mine");
        assertThat(Drive.unzip(fetch(share))).containsOnlyKeys("task");
        assertThat(drive.names("Received/Class 7_b {date}/Homework")).containsExactly("late", "mine");
        assertThat(Drive.unzip(owner.get("/api/requests/" + link.at("/id") + "/zip")))
                .containsOnlyKeys("Upload 1/Homework/mine", "Upload 2/Homework/late");
    }

    @Test
    void aLinkWithNoTitleHasAFolderTooAndASlashMeansTheTop() {
        stranger.post(link(Map.of()), new Form().file("a", "a")).expect(201);
        stranger.post(link(Map.of("title", "Send files")), new Form().file("b", "b"))
                .expect(201);
        stranger.post(link(Map.of("title", "..")), new Form().file("c", "c")).expect(201);
        stranger.post(link(Map.of("folder", "/")), new Form().file("d", "d")).expect(201);

        assertThat(owner.get("/api/files").each("files", "path"))
                .containsExactly("d", "Received/_/c", "Received/Send files/b", "Received/Untitled/a");
    }

    @Test
    void outsidersSeeTheNamesThatWereSentOrShared() throws IOException {
        String link = link(Map.of());
        String upload = stranger.post(link, new Form().file("scan.pdf", "1").file("in/b", "2"))
                .at("/id");
        String file = owner.get("/api/uploads/" + upload).at("/files/0/id");
        String before = share(Map.of("upload_id", upload));
        drive.move(file, "Contract.pdf", false).expect(200);
        String chosen = share(Map.of("file_ids", List.of(file)));

        drive.move(file, "clients/overdue/x.pdf", false).expect(200);

        assertThat(stranger.get(link + "/sent/" + upload).text())
                .contains("scan.pdf")
                .doesNotContain("x.pdf");
        for (String share : List.of(before, share(Map.of("upload_id", upload)))) {
            assertThat(stranger.get(share).text()).contains("scan.pdf").doesNotContain("overdue", "x.pdf", "Received");
            assertThat(Drive.unzip(fetch(share))).containsOnlyKeys("scan.pdf", "in/b");
            assertThat(fetch(share + "/files/" + file).header("Content-Disposition"))
                    .contains("scan.pdf");
        }
        assertThat(stranger.get(chosen).text()).contains("Contract.pdf").doesNotContain("x.pdf");
        assertThat(fetch(chosen).header("Content-Disposition")).contains("Contract.pdf");
        assertThat(fetch(chosen + "/files/" + file).header("Content-Disposition"))
                .contains("Contract.pdf");
    }

    @Test
    void aSharedFolderKeepsTheNameThatItWasSharedUnder() {
        drive.put("Offer/a", "a");
        String share = share(Map.of("folder", "Offer"));
        drive.moveFolder("Offer", "overdue", false).expect(200);

        assertThat(stranger.get(share).text()).contains("Offer").doesNotContain("overdue");
        assertThat(fetch(share).header("Content-Disposition")).contains("Offer.zip");
    }

    @Test
    void inAZipTheOwnersFileKeepsItsName() throws IOException {
        List<String> ids = new ArrayList<>(drive.receive("f/bank:details.txt", "theirs"));
        ids.addAll(drive.receive("f/README", "theirs"));
        ids.add(drive.put("f/bank_details.txt", "mine"));
        ids.add(drive.put("f/readme", "mine"));

        for (Reply zip : List.of(
                owner.get("/api/folders/f?format=zip"),
                fetch(share(Map.of("folder", "f"))),
                fetch(share(Map.of("file_ids", ids))))) {
            assertThat(Drive.unzip(zip))
                    .isEqualTo(Map.of(
                            "bank_details.txt",
                            "mine",
                            "readme",
                            "mine",
                            "bank_details (2).txt",
                            "theirs",
                            "README (2)",
                            "theirs"));
        }
    }
}
