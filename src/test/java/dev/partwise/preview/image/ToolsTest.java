package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Keys;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What libvips and ffmpeg add, and what is said without them. */
class ToolsTest {
    private final TestServer server = Pictures.serverWithTools();
    private final Http http = server.http();
    private final Http javaOnly = TestServer.shared().http();

    /** Two seconds that are blue at first and then red. The index of an MP4 comes last, as a phone writes it. */
    private static byte[] video(String name, String... options) throws IOException {
        Path folder = TestServer.newFolder();
        List<String> command =
                new ArrayList<>(List.of(("ffmpeg -v error -f lavfi -i color=blue:640x360:d=0.5:r=4 -f lavfi"
                                + " -i color=red:640x360:d=1.5:r=4 -filter_complex concat,noise=alls=9:allf=t")
                        .split(" ", -1)));
        command.addAll(List.of(options));
        command.add(name);
        Commands.run(folder, command.toArray(String[]::new)).ok();
        return Files.readAllBytes(folder.resolve(name));
    }

    private static void isRedOnTheLeft(BufferedImage picture, int width, int height) {
        assertThat(List.of(picture.getWidth(), picture.getHeight())).containsExactly(width, height);
        Color left = new Color(picture.getRGB(width / 4, height / 2));
        assertThat(left.getRed() - left.getBlue()).isGreaterThan(200);
    }

    @ParameterizedTest
    @CsvSource({"a.heic,image/heic", "a.avif[effort=0],image/avif", "a.tif,image/tiff"})
    void libvipsReadsMoreFormatsAndWithoutItTheRefusalNamesIt(String name, String type) throws IOException {
        byte[] picture = Pictures.convert(Pictures.halves("png", 640, 322), name);
        String file = http.store("a", picture);
        String page = file.replace("/api/files", "/view");

        isRedOnTheLeft(Pictures.read(http.get(file + "/thumbnail")), 320, 161);
        isRedOnTheLeft(Pictures.read(http.get(page + "/picture")), 640, 322);
        assertThat(http.get(page).text()).contains("class=\"preview\"");

        String without = javaOnly.store("a", picture);
        assertThat(List.of("/content_type", "/width", "/height"))
                .map(javaOnly.get(without)::at)
                .containsExactly(type, "640", "322");
        assertThat(javaOnly.get(without + "/thumbnail").problem(422, "unreadable"))
                .contains("needs libvips");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpeg", "png", "webp", "avif"})
    void aPictureComesInTheFormatThatIsAskedFor(String format) throws IOException {
        String file = http.store("a.jpg", Pictures.withExif(Pictures.halves("jpeg", 640, 320), 1));
        Reply reply = http.get(Jwt.newKey(http).address(file, "format", format, "width", 200))
                .expect(200);

        assertThat(reply.header("Content-Type")).isEqualTo("image/" + format);
        assertThat(new String(reply.bytes(), ISO_8859_1)).doesNotContain(Pictures.PLACE);
        String again = http.store("again", reply.bytes());
        assertThat(http.get(again).at("/content_type")).isEqualTo("image/" + format);
        isRedOnTheLeft(Pictures.read(http.get(again + "/thumbnail")), 200, 100);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            image/avif,image/webp,*/*;q=0.8 | avif
            image/avif;q=0,image/webp       | webp
            image/*,*/*                     | jpeg
            not a type                      | jpeg
            """)
    void autoGoesByTheAcceptHeaderAndByWhatTheServerCanWrite(String accept, String format) throws IOException {
        for (Http one : List.of(http, javaOnly)) {
            String url = Jwt.newKey(one).address(one.store("a.png", Pictures.halves("png", 64, 32)), "format", "auto");
            Reply reply = one.get(url, "Accept", accept).expect(200);
            String expected = one == http ? format : "jpeg";

            assertThat(reply.header("Content-Type")).isEqualTo("image/" + expected);
            assertThat(one.get(url, "Accept", accept, "If-None-Match", reply.header("ETag"))
                            .expect(304)
                            .headers("Vary"))
                    .contains("Accept");
            one.get(url, "If-None-Match", reply.header("ETag")).expect(expected.equals("jpeg") ? 304 : 200);
        }
    }

    @ParameterizedTest
    @CsvSource({"webp,17000,4", "avif,4200,4200"})
    void aPictureThatIsTooLargeForAFormatIsRefusedUnlessThatIsAuto(String format, int width, int height)
            throws IOException {
        String file = http.store("a.jpg", Pictures.halves("jpeg", width, height));
        Jwt key = Jwt.newKey(http);

        assertThat(http.get(key.address(file, "format", format)).problem(422, "unreadable"))
                .contains("too many for " + format);
        assertThat(http.get(key.address(file, "format", "auto"), "Accept", "image/" + format)
                        .expect(200)
                        .header("Content-Type"))
                .isEqualTo("image/jpeg");
    }

    @Test
    void withoutTheToolsSigningNamesTheOneThatIsMissing() throws IOException {
        String png = javaOnly.store("a.png", Pictures.halves("png", 9, 9));
        assertThat(javaOnly.postJson(png + "/url", Map.of("format", "webp")).problem(422, "unreadable"))
                .contains("needs libvips");
        assertThat(javaOnly.postJson(javaOnly.store("a.mp4", video("a.mp4")) + "/url", Map.of("width", 9))
                        .problem(422, "unreadable"))
                .contains("needs ffmpeg");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.mp4", "a.mkv", "a.avi"})
    void aVideosPosterIsItsFrameAfterASecondAndNeedsNoPlainCopy(String name) throws IOException {
        String file = http.store(name, video(name, "-q:v", "1"));

        isRedOnTheLeft(Pictures.read(http.get(file + "/thumbnail")), 320, 180);
        assertThat(Keys.filesThatHold(server.dataDir(), "Lavf")).isEmpty();
    }

    @Test
    void aVideoOfLessThanASecondShowsItsFirstFrameWithSquarePixels() throws IOException {
        String file = http.store("a.mov", video("a.mov", "-t", "0.5", "-aspect", "1:1"));
        BufferedImage poster = Pictures.read(http.get(Jwt.newKey(http).address(file, "width", 100)));

        assertThat(poster.getHeight()).isEqualTo(100);
        assertThat(new Color(poster.getRGB(50, 50)).getBlue()).isGreaterThan(200);
    }

    @Test
    void noFileMakesADecoderOpenAnother(@TempDir Path folder) throws IOException {
        Path secret = Files.write(folder.resolve("secret.mp4"), video("a.mp4"));
        Map<String, String> disguised = Map.of(
                "ffconcat version 1.0\nfile video\n",
                "video/mp4",
                "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nfile://" + secret + "\n#EXT-X-ENDLIST\n",
                "video/mp4",
                "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>",
                "image/png");
        disguised.forEach((content, type) -> {
            String file = http.store("a", content);
            server.bean(Database.class)
                    .update("update files set content_type = ? where id = ?", type, file.replace("/api/files/", ""));

            assertThat(http.get(file + "/thumbnail").problem(422, "unreadable")).contains("damaged");
        });
    }

    @Test
    void aFilesPageShowsALargePhotoAtTheSizeOfAScreen() throws IOException {
        String photo = http.store("large.jpg", Bytes.join(Pictures.halves("jpeg", 4000, 2000), new byte[600_000]));
        String heic = http.store("phone.heic", Pictures.convert(Pictures.halves("png", 300, 400), "a.heic"));
        String video = http.store("film.mp4", video("a.mp4"));
        try (Tab tab = Tab.of(http)) {
            Map.of(photo, 1920, heic, 300).forEach((file, width) -> {
                tab.open(file.replace("/api/files", "/view")).glance("picture-" + width);
                assertThat(tab.page().evaluate("document.querySelector('.preview').naturalWidth"))
                        .isEqualTo(width);
            });
            tab.open(video.replace("/api/files", "/view")).glance("poster");
            isRedOnTheLeft(Pictures.read(http.get(tab.page().getAttribute("video", "poster"))), 640, 360);
        }
        assertThat(http.get("/browse?q=phone.heic").text()).contains(heic + "/thumbnail");
        assertThat(http.get("/browse?q=film.mp4").text()).contains(video + "/thumbnail");
    }
}
