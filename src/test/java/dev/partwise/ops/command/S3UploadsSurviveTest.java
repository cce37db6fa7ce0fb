package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Cluster;
import dev.partwise.support.Guarded;
import dev.partwise.support.Keys;
import dev.partwise.support.S3;
import dev.partwise.support.TestServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class S3UploadsSurviveTest {
    @Test
    void keysMetadataAndPartsOutliveEncryptionANewKeyABackupAndAMigration(@TempDir Path copy) throws Exception {
        String first = Keys.setting(Keys.fresh());
        String second = Keys.setting(Keys.fresh());
        String part = Keys.SECRET + "part";
        Recovery site = new Recovery(TestServer.newFolder(), List.of());
        S3 s3;
        String upload;
        try (TestServer server = site.start(Guarded.SETTING, S3.SETTING)) {
            s3 = S3.on(server, "");
            s3.put("box/a", Keys.SECRET, "x-amz-meta-k", "v").expect(200);
            s3.put("box/dir/", "", "x-amz-meta-k", "w").expect(200);
            upload = s3.begin("box/b", "x-amz-meta-k", "x");
            s3.putPart(upload, 1, part).expect(200);
        }
        assertThat(Keys.filesThatHold(site.data, s3.secretKey())).isNotEmpty();

        site.run("encrypt", "--" + first).ok();
        assertThat(Keys.filesThatHold(site.data, s3.secretKey())).isEmpty();
        assertThat(Keys.filesThatHold(site.data, Keys.SECRET)).isEmpty();
        site.run("change-key", "--" + second, "--" + first.replace(".key=", ".previous-key="))
                .ok();
        site.copyTo(copy, "--" + second);
        Recovery cluster = new Recovery(copy, Cluster.create().settings());
        cluster.run("migrate", "--" + second).ok();

        try (TestServer server = cluster.start(second, S3.SETTING)) {
            S3 moved = s3.at(server);
            assertThat(S3.texts(moved.get("/box?uploads"), "Key")).containsExactly("b");
            moved.send("POST", upload, S3.partList(part)).expect(200);
            assertThat(moved.keys("box"))
                    .map(key -> moved.get("/box/" + key).expect(200))
                    .map(object -> object.text() + object.header("x-amz-meta-k"))
                    .containsExactly(Keys.SECRET + "v", part + "x", "w");

            S3 later = S3.on(server, "");
            later.put("box/a", Keys.SECRET, "x-amz-server-side-encryption", "AES256")
                    .expect(200);
            assertThat(S3.texts(later.get("/box?encryption"), "SSEAlgorithm")).containsExactly("AES256");
            assertThat(Keys.filesThatHold(server.storeFolder(), Keys.SECRET)).isEmpty();
            assertThat(cluster.column("select cast(t as text) from tokens t"))
                    .hasSize(2)
                    .noneMatch(row -> row.contains(later.secretKey()));
        }
    }
}
