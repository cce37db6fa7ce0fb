package dev.partwise.platform.settings;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/** Everything under {@code partwise.*}. docs/configuration.md describes each setting. */
@ConfigurationProperties(prefix = "partwise", ignoreUnknownFields = false)
public record Settings(
        @DefaultValue("./data") Path dataDir,
        @Nullable URI publicUrl,
        @Nullable Path errorPagesDir,

        @DefaultValue("1m") @DurationUnit(ChronoUnit.SECONDS)
        Duration sweepInterval,

        @DefaultValue Limits limits,
        @DefaultValue HookSettings hooks,
        @DefaultValue Tus tus,
        @DefaultValue Cors cors,
        @DefaultValue Admin admin,
        @DefaultValue SsoSettings sso,
        @DefaultValue Shares shares,
        @DefaultValue Trash trash,
        @DefaultValue Activity activity,
        @DefaultValue Pictures pictures,
        @DefaultValue Site site,
        @DefaultValue Mail mail,
        @DefaultValue S3 s3,
        @DefaultValue S3ApiSettings s3Api,
        @DefaultValue EncryptionSettings encryption,

        @DefaultValue("60s") @DurationUnit(ChronoUnit.SECONDS)
        Duration nodeTimeout) {

    /** If a bucket is set, blobs are stored in S3 instead of the data folder. */
    public record S3(
            @DefaultValue("") String bucket,
            @Nullable URI endpoint,
            @Nullable String region,
            @Nullable Boolean pathStyle,
            @DefaultValue("") String prefix,

            @DefaultValue("10s") @DurationUnit(ChronoUnit.SECONDS)
            Duration timeout) {
        public S3 {
            if (timeout.toMillis() < 100 || timeout.toHours() > 0) {
                throw new IllegalArgumentException("partwise.s3.timeout must be at least 100ms and less than 1h");
            }
            if (endpoint != null && (bucket.isEmpty() || endpoint.getHost() == null)) {
                throw new IllegalArgumentException(
                        "partwise.s3.endpoint must look like https://s3.example.org, and needs partwise.s3.bucket");
            }
        }

        public boolean isUsed() {
            return !bucket.isEmpty();
        }
    }

    /**
     * The name and logo in pages and mails.
     *
     * @param logo the path or URL of an image
     */
    public record Site(
            @DefaultValue("Partwise") String name,
            @DefaultValue("") String logo) {
        public Site {
            if (name.isBlank() || !name.matches("\\P{Cc}{1,100}")) {
                throw new IllegalArgumentException("partwise.site.name must be one line of at most 100 characters");
            }
        }
    }

    /**
     * Outgoing mail.
     *
     * @param delay how long a notification waits for further uploads at most
     * @param perDay how many mails an account can send to others in 24 hours
     */
    public record Mail(
            @DefaultValue("") String from,

            @DefaultValue("45s") @DurationUnit(ChronoUnit.SECONDS)
            Duration delay,

            @DefaultValue("2000") int perDay) {
        public Mail {
            Limits.requirePositive("partwise.mail.per-day", perDay);
            Limits.requirePositive("partwise.mail.delay", delay.toMillis());
        }
    }

    /** If given, the password is set at every start. */
    public record Admin(@Nullable String password) {}

    /** Once a download has been counted, it can be fetched and resumed for this long. */
    public record Shares(
            @DefaultValue("6h") @DurationUnit(ChronoUnit.SECONDS)
            Duration resumeTime) {
        public Shares {
            Limits.requirePositive("partwise.shares.resume-time", resumeTime.toMillis());
        }
    }

    /** Deleted files can be restored for this long. Zero turns the trash off. */
    public record Trash(
            @DefaultValue("30d") @DurationUnit(ChronoUnit.DAYS)
            Duration keepFor) {
        public Trash {
            if (keepFor.isNegative() || keepFor.toDays() > 36_500) {
                throw new IllegalArgumentException("partwise.trash.keep-for must be from 0 to 36500d");
            }
        }
    }

    /** The record of who did what is kept for this long. */
    public record Activity(
            @DefaultValue("365d") @DurationUnit(ChronoUnit.DAYS)
            Duration keepFor) {
        public Activity {
            if (keepFor.toMillis() <= 0 || keepFor.toDays() > 36_500) {
                throw new IllegalArgumentException(
                        "partwise.activity.keep-for must be more than 0, and at most 36500d");
            }
        }
    }

    /**
     * Thumbnails and resized pictures.
     *
     * @param cacheSize how much of each node's disk they may take
     * @param vips the program that comes with libvips, by which the library is found. Empty to do without, as is ffmpeg
     * @param ahead whether thumbnails are made after an upload, before anyone asks
     */
    public record Pictures(
            @DefaultValue("256MB") DataSize cacheSize,
            @DefaultValue("vips") String vips,
            @DefaultValue("ffmpeg") String ffmpeg,
            @DefaultValue("true") boolean ahead) {
        public Pictures {
            Limits.requirePositive("partwise.pictures.cache-size", cacheSize.toBytes());
        }
    }

    /** A resumable upload is kept for this long after its latest byte. */
    public record Tus(
            @DefaultValue("24h") @DurationUnit(ChronoUnit.SECONDS)
            Duration lifetime) {
        public Tus {
            Limits.requirePositive("partwise.tus.lifetime", lifetime.toMillis());
        }
    }

    /** The other sites whose pages may use the service. */
    public record Cors(@DefaultValue List<String> allowedOrigins) {
        public Cors {
            if (!allowedOrigins.stream().allMatch(origin -> origin.matches("[a-zA-Z][\\w+.-]*://[^/*?#]+/?"))) {
                throw new IllegalArgumentException(
                        "partwise.cors.allowed-origins must look like https://app.example.org, with no path and no wildcard");
            }
        }
    }

    public Settings {
        if (publicUrl != null
                && (publicUrl.getHost() == null
                        || !String.valueOf(publicUrl.getScheme()).matches("https?"))) {
            throw new IllegalArgumentException("partwise.public-url must look like https://files.example.org");
        }
        Limits.requirePositive("partwise.node-timeout", nodeTimeout.toSeconds());
        Limits.requirePositive("partwise.sweep-interval", sweepInterval.toMillis());
    }
}
