package dev.partwise.files.mediatype;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CameraFormatsTest {
    private final Http http = TestServer.shared().http();

    private String type(String name, byte[] content) {
        return http.post("/api/list", new Form().file(name, content)).at("/files/0/content_type");
    }

    @ParameterizedTest
    @CsvSource({"clip.mts, 192", "00001.M2TS, 192", "clip.ts, 188", "upload, 188"})
    void aTransportStreamIsVideo(String name, int packet) {
        byte[] stream = Bytes.fresh(100 * packet);
        IntStream.range(0, 100).forEach(i -> stream[(i + 1) * packet - 188] = 0x47);
        assertThat(type(name, stream)).isEqualTo("video/mp2t");
        assertThat(type(name, ("G" + "x".repeat(186) + "\n").repeat(9).getBytes(UTF_8)))
                .doesNotStartWith("video/");
    }

    @ParameterizedTest
    @CsvSource({
        "a.HEIC, heic, image/heic",
        "a.hif, heix, image/heic",
        "a, heim, image/heic",
        "a.avif, avis, image/avif",
        "a.CR3, 'crx ', image/x-canon-cr3",
        "C0001.MP4, XAVC, video/mp4",
        "a.mov, 'qt  ', video/quicktime",
        "a.3gp, 3gp7, video/3gpp",
        "a.mp4, isom, video/mp4",
        "memo.m4a, mp42, audio/mp4",
        "memo.m4a, 3gp4, audio/mp4"
    })
    void anIsoMediaFileIsKnownByItsBrand(String name, String brand, String type) {
        assertThat(type(name, Bytes.join(new byte[] {0, 0, 0, 20}, "ftyp" + brand, new byte[4], brand, new byte[100])))
                .isEqualTo(type);
    }

    @ParameterizedTest
    @ValueSource(strings = {"IIRO", "IIU", "FUJIFILMCCD-RAW ", "FOVb"})
    void aRawPictureIsAnImageWhateverItsName(String start) {
        assertThat(type("upload", Bytes.join(start, new byte[100]))).startsWith("image/x-raw-");
    }

    @ParameterizedTest
    @CsvSource({"1f0700bf, video/x-dv", "3026b2758e66cf11a6d900aa0062ce6c0000c0ef19bc4d5bcf11, video/x-ms-wmv"})
    void olderCamcordersFilesAreVideo(String start, String type) {
        assertThat(type("upload", Bytes.join(HexFormat.of().parseHex(start), new byte[100])))
                .isEqualTo(type);
    }
}
