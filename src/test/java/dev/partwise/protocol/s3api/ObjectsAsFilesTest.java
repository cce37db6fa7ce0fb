package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.refused;
import static dev.partwise.support.S3.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Dav;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import dev.partwise.support.Team;
import dev.partwise.support.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What holds for every file holds for objects. */
@Tag("storage")
class ObjectsAsFilesTest {
    private static S3 keyOf(Team team, Team.Member member) {
        return S3.of(team.server(), member.home(), Map.of("name", "backup", "space", team.id()));
    }

    @Test
    void aScopeLimitsItsKey() {
        S3 all = S3.fresh();
        S3 read = S3.of(all.server(), all.api(), Map.of("scope", "read"));
        S3 upload = S3.of(all.server(), all.api(), Map.of("scope", "upload"));
        upload.put("box/a", "kept").expect(200);
        String late = upload.begin("box/b");
        upload.putPart(late, 1, "late").expect(200);
        all.put("box/b", "kept").expect(200);
        all.put("box/dir/", "", "x-amz-meta-k", "v").expect(200);

        Stream.of(
                        read.put("box/c", "c"),
                        read.put("new", ""),
                        read.delete("box/a"),
                        read.send("POST", "/box/c?uploads", ""),
                        read.send("DELETE", late, ""),
                        upload.get("/box/a"),
                        upload.get("/box"),
                        upload.get("/"),
                        upload.get("/box/a?acl"),
                        upload.put("box/a", "new"),
                        upload.put("box/dir/", ""),
                        upload.delete("box/a"),
                        upload.send("POST", "/box?delete", "<Delete><Object><Key>a</Key></Object></Delete>"),
                        upload.put("box/c", "", "x-amz-copy-source", "box/a"),
                        upload.putPart(late, 1, "", "x-amz-copy-source", "box/a"),
                        upload.send("POST", late, S3.partList("late")))
                .forEach(reply -> refused(reply, 403, "AccessDenied"));
        assertThat(read.keys("box"))
                .map(key -> key + read.read("box/" + key))
                .containsExactly("akept", "bkept", "dir/");
    }

    @Test
    void aKeyActsInItsSpaceWithItsHoldersPresentRole() {
        Team team = Team.fresh();
        Team.Member member = team.add("editor");
        S3 key = keyOf(team, member).withBucket("shared");
        S3 personal = S3.of(team.server(), member.home(), Map.of()).withBucket("own");
        key.put("shared/a", "a").expect(200);
        String upload = key.begin("shared/b");

        assertThat(team.manager().get("/api/activity?limit=1").text()).contains(member.name(), "backup", "shared/a");
        assertThat(team.maker().drive().text("shared/a")).isEqualTo("a");
        refused(personal.get("/shared/a"), 404, "NoSuchBucket");
        refused(personal.put("shared/b", "b"), 404, "NoSuchBucket");
        refused(personal.put("own/b", "", "x-amz-copy-source", "shared/a"), 404, "NoSuchBucket");
        refused(key.get("/own"), 404, "NoSuchBucket");
        refused(personal.withBucket("shared").putPart(upload, 1, "x"), 404, "NoSuchUpload");
        refused(keyOf(team, team.maker()).putPart(upload, 1, "x"), 404, "NoSuchUpload");

        team.setRole(team.maker().home(), member.name(), "viewer").expect(200);
        assertThat(key.read("shared/a")).isEqualTo("a");
        Stream.of(key.put("shared/b", "b"), key.delete("shared/a"), key.putPart(upload, 1, "x"))
                .forEach(reply -> refused(reply, 403, "AccessDenied"));
        team.remove(team.maker().home(), member.name()).expect(204);
        key.get("/shared/a").expect(403);
        assertThat(team.maker().drive().names("shared")).containsExactly("a");
    }

    @Test
    void objectsCopiesAndPartsCountAgainstTheQuotaOnce() {
        S3 s3 = S3.on(Guarded.server(), 10_000);
        String big = "x".repeat(6000);
        String upload = s3.begin("box/a");
        s3.putPart(upload, 1, big).expect(200);
        s3.putPart(upload, 1, big).expect(200);
        refused(s3.putPart(upload, 2, big), 403, "QuotaExceeded");
        refused(s3.put("box/b", big), 403, "QuotaExceeded");
        s3.send("POST", upload, S3.partList(big)).expect(200);
        refused(s3.put("box/b", "", "x-amz-copy-source", "box/a"), 403, "QuotaExceeded");
        s3.put("box/a", "y".repeat(7000)).expect(200);

        assertThat(s3.keys("box")).containsExactly("a");
        assertThat(s3.drive().used()).isEqualTo(7000);
    }

    @Test
    void anOverwrittenObjectComesBackFromTheTrashWithItsMetadata() {
        S3 s3 = S3.fresh();
        s3.put("box/d/a", "old", "x-amz-meta-k", "v").expect(200);
        s3.put("box/d/a", "new").expect(200);
        assertThat(s3.get("/box/d/a").header("x-amz-meta-k")).isNull();
        s3.delete("box/d/a").expect(204);
        assertThat(s3.drive().trash()).containsExactly("file box/d/a", "file box/d/a");

        s3.api()
                .send("POST", "/api/trash/" + s3.api().get("/api/trash").at("/items/1/id") + "/restore", null)
                .expect(200);

        Reply object = s3.get("/box/d/a").expect(200);
        assertThat(List.of(object.text(), object.header("ETag"), object.header("x-amz-meta-k")))
                .containsExactly("old", S3.etag("old"), "v");
    }

    @Test
    void aShareKeepsShowingWhatWasSharedWhenItsObjectIsReplaced() {
        S3 s3 = S3.fresh();
        s3.put("box/a", "shared").expect(200);
        String url = s3.api()
                .postJson(
                        "/api/shares",
                        Map.of("file_ids", List.of(s3.drive().page("box").at("/files/0/id"))))
                .expect(201)
                .at("/url");
        s3.put("box/a", "private").expect(200);

        assertThat(s3.read("box/a")).isEqualTo("private");
        Http stranger = s3.server().http();
        assertThat(stranger.get(stranger.get(url + "/download").expect(303).header("Location"))
                        .expect(200)
                        .text())
                .isEqualTo("shared");
        s3.delete("box/a").expect(204);
        assertThat(s3.keys("box")).isEmpty();
    }

    @Test
    void expiredFilesAndAbandonedUploadsGo() {
        S3 s3 = S3.fresh();
        s3.put("box/d/a", "a").expect(200);
        s3.api()
                .patchJson(
                        "/api/uploads/" + s3.drive().page("box/d").at("/files/0/upload_id"), Map.of("expires_in", "1h"))
                .expect(200);
        String upload = s3.begin("box/b");
        s3.putPart(upload, 1, "part").expect(200);

        try (TestClock.Jump jump = s3.server().later(Duration.ofDays(8))) {
            refused(s3.get("/box/d/a"), 404, "NoSuchKey");
            assertThat(texts(s3.get("/box?delimiter=/"), "CommonPrefixes")).isEmpty();
            refused(s3.send("POST", upload, S3.partList("part")), 404, "NoSuchUpload");
            await().until(() -> s3.drive().used() == 0);
        }
    }

    @Test
    void metadataFollowsAMoveButNotASaveOverWebdav() {
        Team team = Team.fresh();
        S3 own = S3.of(team.server(), team.maker().home(), Map.of()).withBucket("box");
        S3 shared = keyOf(team, team.maker());
        own.put("box/a", "a", "x-amz-meta-k", "v").expect(200);
        own.put("box/dir/", "", "x-amz-meta-k", "w").expect(200);
        new Dav(own.api()).transfer("MOVE", "box/a", "box/b").expect(201);
        own.api()
                .patchJson("/api/folders/box", Map.of("path", "moved", "space", team.id()))
                .expect(200);

        refused(own.get("/box"), 404, "NoSuchBucket");
        assertThat(shared.keys("moved"))
                .map(key -> key + shared.get("/moved/" + key).header("x-amz-meta-k"))
                .containsExactly("bv", "dir/w");
        new Dav(shared.api()).put("moved/b", "saved").expect(204);
        Reply saved = shared.get("/moved/b", "If-None-Match", S3.etag("a")).expect(200);
        assertThat(saved.text()).isEqualTo("saved");
        assertThat(saved.header("x-amz-meta-k")).isNull();
    }
}
