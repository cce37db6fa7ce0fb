package dev.partwise.accounts.sso;

import static dev.partwise.support.Fuzz.unlessRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.Credentials;
import dev.partwise.support.Fuzz;
import java.time.Instant;
import java.util.Base64;
import java.util.List;

/** Jazzer's target for what a login brings: its cookie leads to no other site, and credentials are read or refused. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        for (String cookie :
                List.of(new String(input, ISO_8859_1), Base64.getUrlEncoder().encodeToString(input))) {
            LoginAttempt.decode(cookie).ifPresent(attempt -> {
                assertThat(attempt.next())
                        .startsWith("/")
                        .doesNotStartWith("//")
                        .doesNotStartWith("/\\")
                        .doesNotContainAnyWhitespaces();
                assertThat(attempt.end()).isAfter(Instant.ofEpochSecond(attempt.begun()));
                assertThat(LoginAttempt.decode(attempt.encode())).contains(attempt);
            });
        }
        unlessRefused(() -> Credentials.of(Fuzz.withHeaders(input, "Authorization")));
    }
}
