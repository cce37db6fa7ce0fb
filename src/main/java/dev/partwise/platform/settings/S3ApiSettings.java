package dev.partwise.platform.settings;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** Everything under {@code partwise.s3-api}: the S3 API that Partwise offers. It is off without a port. */
public record S3ApiSettings(
        @Nullable Integer port,
        @DefaultValue("") String domain,
        @DefaultValue("") String accessKey,
        @DefaultValue("") String secretKey) {
    private static final int SHORTEST_SECRET = 8;

    public S3ApiSettings {
        if (port == null ? !(domain + accessKey + secretKey).isEmpty() : port < 0 || port > 65_535) {
            throw new IllegalArgumentException("the S3 API needs partwise.s3-api.port, from 0 to 65535");
        }
        if (!domain.matches("([\\w-]+(\\.[\\w-]+)*)?")) {
            throw new IllegalArgumentException(
                    "partwise.s3-api.domain must look like s3.example.org, with no scheme and no port");
        }
        if (!(accessKey + secretKey).isEmpty()
                && (!accessKey.matches("[\\w.@+-]+") || secretKey.length() < SHORTEST_SECRET)) {
            throw new IllegalArgumentException(
                    "partwise.s3-api.access-key must be letters and digits, and needs a partwise.s3-api.secret-key of at least "
                            + SHORTEST_SECRET + " characters");
        }
    }

    @Override
    public String toString() {
        return "The S3 API on port " + port;
    }
}
