package dev.partwise.files.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PixelSizeTest {
    private final TestServer server = TestServer.shared();
    private final Http http = server.http();

    private static String size(Reply reply, String file) {
        return reply.at(file + "/width") + "x" + reply.at(file + "/height");
    }

    private String uploaded(byte[] content) {
        Reply upload = http.upload(new Form().file("picture", content));
        assertThat(upload.at("/files/0/sha256")).isEqualTo(Bytes.sha256(content));
        assertThat(http.get(upload.at("/files/0/url")).bytes()).isEqualTo(content);
        return size(upload, "/files/0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpeg", "png", "gif", "tiff"})
    void anUploadReportsItsPicturesSize(String format) throws IOException {
        assertThat(uploaded(Pictures.halves(format, 301, 200))).isEqualTo("301x200");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.webp", "a.webp[strip]", "a.webp[strip,lossless]", "a.heic", "a.avif[effort=0]", "a.tif"})
    void theSizeIsThatOfTheUprightPicture(String name) throws IOException {
        byte[] picture = Pictures.convert(Pictures.withExif(Pictures.halves("jpeg", 300, 200), 6), name);
        Http withTools = Pictures.serverWithTools().http();
        BufferedImage shown = Pictures.read(withTools.get(withTools.store("a", picture) + "/thumbnail"));

        assertThat(uploaded(picture)).isEqualTo(shown.getWidth() + "x" + shown.getHeight());
    }

    @Test
    @Tag("storage")
    void itIsFoundBehindMuchMetadataByEveryWayInAndForOlderFiles() throws IOException {
        byte[] turned = Pictures.withExif(Pictures.halves("jpeg", 300, 200), 6);
        byte[] comment = ByteBuffer.allocate(65_537).putInt(0xfffeffff).array();
        byte[] photo = Bytes.join(
                Arrays.copyOf(turned, 2), comment, comment, comment, Arrays.copyOfRange(turned, 2, turned.length));
        assertThat(uploaded(photo)).isEqualTo("200x300");
        Reply resumed = http.upload(new Form().field("_tus", new Tus(http).hold("a.jpg", photo)));
        assertThat(size(resumed, "/files/0")).isEqualTo("200x300");

        String id = resumed.at("/files/0/id");
        server.bean(Database.class).update("update files set width = null, height = null where id = ?", id);
        await().ignoreExceptions()
                .until(() -> size(http.get("/api/files/" + id), "").equals("200x300"));
        assertThat(http.get(http.store("a.txt", "a")).json().has("width")).isFalse();
    }

    @Test
    void aDamagedHeaderCostsNoUpload() throws IOException {
        Random random = new Random(7);
        for (String format : List.of("jpeg", "png", "gif", "tiff")) {
            byte[] sound = Pictures.halves(format, 99, 99);
            Form form = new Form();
            List<String> hashes = new ArrayList<>();
            for (int i = 0; i < 100; i++) {
                byte[] damaged = Arrays.copyOf(sound, 9 + random.nextInt(i % 2 == 0 ? 200 : 30_000));
                random.ints(4, 8, Math.min(200, damaged.length)).forEach(at -> damaged[at] = (byte) random.nextInt());
                form.file("damaged/" + i, damaged);
                hashes.add(Bytes.sha256(damaged));
            }
            assertThat(http.upload(form).each("files", "sha256")).isEqualTo(hashes);
        }
    }
}
