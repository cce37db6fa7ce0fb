package dev.partwise.protocol.s3api.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.protocol.s3api.http.S3Exception;
import dev.partwise.support.Bytes;
import dev.partwise.support.Fuzz;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;

/** Jazzer's targets: any input is read, or refused as the client's fault. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        try {
            if (Fuzz.parser().equals("aws-chunked")) {
                assertThat(new AwsChunkedInput(new ByteArrayInputStream(input), null).readAllBytes())
                        .hasSizeLessThan(input.length);
            } else {
                PostPolicy.check("box", Map.of("policy", Bytes.base64(input), "key", "up/a"), Instant.EPOCH);
            }
        } catch (S3Exception refusal) {
            assertThat(refusal.error().status()).isLessThan(500);
        }
    }
}
