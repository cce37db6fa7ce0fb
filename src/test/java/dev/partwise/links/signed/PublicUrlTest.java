package dev.partwise.links.signed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublicUrlTest {
    private final Http owner = Guarded.newUser("");
    private final Http anyone = Guarded.server().http();

    private String url(String file, Map<String, ?> members) {
        return owner.postJson(file + "/url", members).expect(200).at("/url");
    }

    @Test
    void itIsTheSameEachTimeAndEndsOnlyWithItsFileOrItsKey() {
        String file = owner.store("a.txt", "a");
        String url = url(file, Map.of("public", true));
        try (var later = Guarded.server().later(Duration.ofSeconds(5))) {
            Reply again = owner.postJson(file + "/url", Map.of("public", true));
            assertThat(again.at("/url")).isEqualTo(url);
            assertThat(again.json().get("expires_at").isNull()).isTrue();
        }
        assertThat(anyone.get(url).expect(200).header("Cache-Control"))
                .isEqualTo("public, immutable, max-age=31536000");

        String item = owner.delete(file).header("Partwise-Trash");
        assertThat(anyone.get(url).expect(404).header("Cache-Control")).isEqualTo("no-store");
        owner.postJson("/api/trash/" + item + "/restore", Map.of()).expect(200);
        anyone.get(url).expect(200);
        owner.delete("/api/keys/" + owner.get("/api/keys").at("/keys/0/id")).expect(204);
        anyone.get(url).expect(404);
    }

    @Test
    void noCacheMayKeepItLongerThanItsFileOrItsOwnExp() {
        String brief =
                owner.upload(new Form().field("_expires", "10m").file("a", "a")).at("/files/0/id");
        Jwt key = Jwt.newKey(owner);
        assertThat(List.of(
                        key.address(brief, "public", true, "exp", null),
                        key.address(owner.store("b", "b"), "public", true)))
                .allSatisfy(url -> assertThat(anyone.get(url).expect(200).header("Cache-Control"))
                        .matches("public, immutable, max-age=(5\\d\\d|600)"));
    }

    @Test
    void aPublicPictureLosesItsPositionUnlessTheOriginalIsAskedFor() throws IOException {
        byte[] photo = Pictures.withExif(Pictures.halves("jpeg", 640, 320), 6);
        String file = owner.store("a.jpg", photo);

        Reply cleaned = anyone.get(url(file, Map.of("public", true)));

        assertThat(Pictures.read(cleaned).getHeight()).isEqualTo(640);
        assertThat(new String(cleaned.bytes(), ISO_8859_1)).doesNotContain(Pictures.PLACE, "Exif");
        assertThat(anyone.get(url(file, Map.of("public", true, "original", true)))
                        .bytes())
                .isEqualTo(photo);
        assertThat(anyone.get(url(file, Map.of())).bytes()).isEqualTo(photo);
    }

    @Test
    void aPictureThatCannotBeCleanedIsNotPublished() throws IOException {
        String tiff = owner.store("a.tif", Pictures.halves("tiff", 9, 9));
        assertThat(owner.postJson(tiff + "/url", Map.of("public", true)).problem(422, "unreadable"))
                .contains("needs libvips", "\"original\": true");
        anyone.get(Jwt.newKey(owner).address(tiff, "public", true)).expect(422);

        String damaged = owner.store("a.jpg", Arrays.copyOf(Pictures.withExif(Pictures.halves("jpeg", 9, 9), 1), 120));
        assertThat(anyone.get(url(damaged, Map.of("public", true))).expect(422).header("Cache-Control"))
                .isEqualTo("no-store");
    }

    @Test
    void aLowerQualityIsSmaller() throws IOException {
        String file = owner.store("a.png", Pictures.halves("png", 333, 333));
        assertThat(anyone.get(url(file, Map.of("quality", 10))).expect(200).bytes().length)
                .isLessThan(anyone.get(url(file, Map.of("quality", 100))).bytes().length);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"public": true, "expires_in": "1h"} | does not expire
            {"original": true, "width": 9}       | cannot go with width
            {"format": "gif"}                    | jpeg, png, webp, avif or auto
            {"quality": 101}                     | from 1 to 100
            """)
    void aWrongRequestIsRefusedWithItsCause(String json, String cause) {
        assertThat(owner.post(owner.store("a", "a") + "/url", "application/json", json)
                        .problem(400, "invalid_request"))
                .contains(cause);
    }
}
