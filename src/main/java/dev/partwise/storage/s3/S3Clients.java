package dev.partwise.storage.s3;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import java.time.Duration;
import org.springframework.util.StringUtils;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;

/** Sets the AWS SDK up for Amazon's S3 and for compatible stores. Credentials come from its usual chain. */
final class S3Clients {
    /** Each download holds a connection until it ends. */
    private static final int MAX_CONNECTIONS = 4000;

    private S3Clients() {}

    /** The caller must close it, because an S3 client does not close an HTTP client that it was given. */
    static SdkHttpClient http(Settings.S3 settings, Ticker ticker) {
        return new IdleTimeoutHttpClient(
                Apache5HttpClient.builder()
                        .maxConnections(MAX_CONNECTIONS)
                        .connectionTimeout(Duration.ofSeconds(3))
                        .socketTimeout(Duration.ZERO)
                        .build(),
                settings.timeout(),
                ticker);
    }

    static S3Client create(Settings.S3 settings, SdkHttpClient http) {
        S3ClientBuilder builder = S3Client.builder()
                .httpClient(http)
                .forcePathStyle(requireNonNullElse(settings.pathStyle(), settings.endpoint() != null))
                // Many stores reject the SDK's checksum headers and chunked signing. All accept Content-MD5.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .addPlugin(LegacyMd5Plugin.create())
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false));
        if (settings.endpoint() != null) {
            builder.endpointOverride(settings.endpoint()).region(Region.US_EAST_1);
        }
        if (StringUtils.hasText(settings.region())) {
            builder.region(Region.of(settings.region()));
        }
        try {
            return builder.build();
        } catch (SdkClientException e) {
            throw new StartupException("The S3 client cannot be set up: " + e.getMessage(), "Set partwise.s3.region.");
        }
    }
}
