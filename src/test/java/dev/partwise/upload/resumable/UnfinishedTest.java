package dev.partwise.upload.resumable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.Tus;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class UnfinishedTest {
    private final String name = Guarded.newName(Guarded.server(), 1000);
    private final Drive drive = new Drive(Guarded.as(Guarded.server().http(), name));
    private final Http owner = drive.http();
    private final Http stranger = new Http(owner.base());
    private final byte[] content = Bytes.fresh(1000);

    private Reply link(Map<String, ?> terms) {
        return owner.postJson("/api/requests", terms).expect(201);
    }

    private Tus tus(Reply link) {
        return new Tus(stranger, link.at("/url") + "/tus/");
    }

    private Reply chunk(Reply link, int index) {
        return stranger.post(
                link.at("/url"),
                new Form()
                        .field("flowIdentifier", "900-a")
                        .field("flowChunkNumber", "" + (index + 1))
                        .field("flowChunkSize", "300")
                        .field("flowTotalSize", "900")
                        .field("flowTotalChunks", "3")
                        .file("a", Arrays.copyOf(content, 300)));
    }

    @Test
    void aSenderHoldsOnlyWhatTheyHaveSent() {
        Reply link = link(Map.of("max_files", 1));
        Tus tus = tus(link);
        String abandoned = tus.create(1000);
        String late = tus.create(5);
        stranger.post(link.at("/url") + "/filepond", new Form().field("filepond", "{}"), "Upload-Length", "1000")
                .expect(200);
        assertThat(drive.used()).isZero();
        tus.patch(abandoned, content, 0, 10).expect(204);
        chunk(link, 0).expect(200);
        assertThat(drive.used()).isEqualTo(310);

        tus.tryCreate(691).problem(413, "quota_exceeded");
        stranger.post(link.at("/url"), new Form().file("a", "a")).expect(201);
        tus.patch(late, content, 0, 5).problem(410, "gone");
    }

    @Test
    void bytesThatNoLongerFitAreRefusedAndTheRestStays() {
        Reply link = link(Map.of());
        Tus tus = tus(link);
        String upload = tus.create(600);
        tus.patch(upload, content, 0, 100).expect(204);
        chunk(link, 0).expect(200);
        drive.put("own", "x".repeat(500));

        tus.patch(upload, content, 100, 600).problem(413, "quota_exceeded");
        chunk(link, 1).problem(413, "quota_exceeded");
        chunk(link, 0).expect(200);
        drive.delete("own").expect(204);
        tus.patch(upload, content, 100, 600).expect(204);
        assertThat(drive.used()).isEqualTo(900);
    }

    @Test
    void aFileThatStartsAgainGivesItsBytesBack() {
        Reply link = link(Map.of());
        chunk(link, 0).expect(200);
        chunk(link, 1).expect(200);
        content[0]++;

        chunk(link, 0).expect(200);

        assertThat(drive.used()).isEqualTo(300);
    }

    @Test
    void revokingALinkFreesWhatItsSendersHadBegun() {
        Reply link = link(Map.of());
        tus(link).patch(tus(link).create(100), content, 0, 10).expect(204);
        chunk(link, 0).expect(200);
        new Tus(owner).create(7);

        owner.delete(link.header("Location")).expect(204);

        assertThat(drive.used()).isEqualTo(7);
    }

    @Test
    void theOwnerSeesAndDiscardsWhatHoldsTheQuota() {
        Tus tus = tus(link(Map.of("title", "Scans")));
        String theirs = tus.create(100, "filename", "<b>scan.pdf");
        tus.patch(theirs, content, 0, 10).expect(204);
        String id = owner.get("/api/unfinished").at("/uploads/0/id");
        new Tus(owner).create(-1, "filename", "own.bin");

        Reply first = owner.get("/api/unfinished?limit=1");
        Reply second = owner.get("/api/unfinished?limit=1&cursor=" + first.at("/next"));
        assertThat(first.json().at("/uploads/0").toString())
                .contains("\"path\":\"own.bin\",\"size\":null", "\"request\":null");
        assertThat(second.json().toString())
                .contains(id, "\"size\":100,\"received\":10", "\"title\":\"Scans\"", "\"next\":null");
        Http other = Guarded.newUser("");
        assertThat(other.get("/api/unfinished").each("uploads", "id")).isEmpty();
        other.delete("/api/unfinished/" + id).problem(404, "not_found");

        owner.delete("/api/unfinished/" + first.at("/uploads/0/id")).expect(204);
        try (Tab tab = Tab.of(owner).open("/account")) {
            tab.page().fill("[name=username]", name);
            tab.page().fill("[name=password]", Guarded.PASSWORD);
            tab.press("Log in");
            tab.awaitText("#unfinished", "through “Scans”").inspect("account-unfinished");
            tab.press("Discard <b>scan.pdf").confirm("sent again");
            await().until(() -> drive.used() == 0);
        }
        tus.head(theirs).expect(404);
    }
}
