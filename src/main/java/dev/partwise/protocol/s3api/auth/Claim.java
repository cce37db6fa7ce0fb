package dev.partwise.protocol.s3api.auth;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a request says about its signer.
 *
 * @param proof checks the signature with the key's secret, or throws. It returns the signer of the body's chunks, if any
 */
record Claim(String accessKey, Function<String, @Nullable Signer> proof) {
    static final Duration MAX_SKEW = Duration.ofMinutes(15);
    static final Duration LONGEST_URL = Duration.ofDays(7);

    static S3Exception mismatch() {
        return S3Error.SignatureDoesNotMatch.because(
                "The signature does not match. Check the secret key, and that no proxy changes the path or the Host header.");
    }

    /** Keeps a signed request from being sent again much later. */
    static void checkSkew(Instant signed, Instant now) {
        if (Duration.between(signed, now).abs().compareTo(MAX_SKEW) > 0) {
            throw S3Error.RequestTimeTooSkewed.because(
                    "The request was signed at " + signed + ", more than 15 minutes from the server's time, "
                            + now.truncatedTo(ChronoUnit.SECONDS) + ". Set the clock.");
        }
    }

    static void checkExpiry(Instant expiry, Instant now) {
        if (!now.isBefore(expiry)) {
            throw S3Error.AccessDenied.because("Request has expired. Its URL or form was valid until " + expiry + ".");
        }
    }

    static Instant httpDate(@Nullable String header) {
        try {
            return DateTimeFormatter.RFC_1123_DATE_TIME.parse(
                    String.valueOf(header).replace("UTC", "GMT"), Instant::from);
        } catch (DateTimeException e) {
            throw S3Error.AccessDenied.because("The request needs a valid x-amz-date or Date header.");
        }
    }
}
