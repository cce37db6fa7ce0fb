package dev.partwise.settings;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

/** Everything under {@code partwise.*}. docs/configuration.md describes each setting. */
@ConfigurationProperties(prefix = "partwise", ignoreUnknownFields = false)
public record Settings(
        @DefaultValue("./data") Path dataDir,
        @Nullable URI publicUrl,
        @Nullable Path errorPagesDir,

        @DefaultValue("1m") @DurationUnit(ChronoUnit.SECONDS)
        Duration sweepInterval,

        @DefaultValue Limits limits,
        @DefaultValue HookSettings hooks) {

    public Settings {
        if (publicUrl != null
                && (publicUrl.getHost() == null
                        || !String.valueOf(publicUrl.getScheme()).matches("https?"))) {
            throw new IllegalArgumentException("partwise.public-url must look like https://files.example.org");
        }
        Limits.requirePositive("partwise.sweep-interval", sweepInterval.toMillis());
    }
}
