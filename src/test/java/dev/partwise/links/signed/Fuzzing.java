package dev.partwise.links.signed;

import static dev.partwise.support.Fuzz.unlessRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.SigningKeys;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.preview.image.job.TargetSize;
import dev.partwise.support.Fuzz;
import java.time.Clock;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import org.apache.commons.codec.digest.HmacUtils;

/** Jazzer's target for signed addresses. The input's two lines are signed as header and claims, and it is also tried bare. */
public final class Fuzzing {
    private static final String SECRET = "s".repeat(52);
    private static final SignedUrlTokens TOKENS = new SignedUrlTokens(
            finding(SigningKeys.class, new SigningKeys.Secret("k", "ann", SECRET)),
            finding(FileCatalog.class, new StoredFile("f", "u", null, "a", "a/b", 1, "", Instant.EPOCH, null)),
            Clock.systemUTC());

    private Fuzzing() {}

    private static <T> T finding(Class<T> type, Object found) {
        return Fuzz.answering(type, Optional.of(found));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        String[] lines = Fuzz.lines(input, 2);
        String signed = encode(lines[0].getBytes(UTF_8)) + "." + encode(lines[1].getBytes(UTF_8));
        unlessRefused(() -> {
            SignedUrlTokens.Grant grant =
                    TOKENS.check(signed + "." + encode(new HmacUtils("HmacSHA256", SECRET).hmac(signed)));
            TargetSize box = grant.displayOptions().targetSize();
            assertThat(box.width() > 0 && box.height() > 0).isTrue();
        });
        unlessRefused(() -> assertThat(TOKENS.check(signed + "." + lines[1])).isNull());
        unlessRefused(() -> assertThat(TOKENS.check(lines[0])).isNull());
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
