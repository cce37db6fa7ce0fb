package dev.partwise.platform.settings;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/** Everything under {@code partwise.limits}: the limits on one request, and on all requests together. */
public record Limits(
        @DefaultValue("100GB") DataSize fileSize,
        @DefaultValue("1TB") DataSize requestSize,
        @DefaultValue("20000") int parts,
        @DefaultValue("8MB") DataSize textSize,
        @DefaultValue("16KB") DataSize partHeader,
        @DefaultValue("100") int jsonDepth,

        @DefaultValue("60s") @DurationUnit(ChronoUnit.SECONDS)
        Duration idleTimeout,

        @DefaultValue("512MB") DataSize minFreeDisk,
        @Nullable DataSize memory,
        @DefaultValue("6000") int requestsPerMinute,
        @DefaultValue("4GB") DataSize unpackedSize) {

    public Limits {
        requirePositive("partwise.limits.file-size", fileSize.toBytes());
        requirePositive("partwise.limits.request-size", requestSize.toBytes());
        requirePositive("partwise.limits.parts", parts);
        requirePositive("partwise.limits.text-size", textSize.toBytes());
        requirePositive("partwise.limits.part-header", partHeader.toBytes());
        requirePositive("partwise.limits.json-depth", jsonDepth);
        requirePositive("partwise.limits.idle-timeout", idleTimeout.toMillis());
        if (memory != null && memory.toMegabytes() < 4) {
            throw new IllegalArgumentException("partwise.limits.memory must be at least 4MB");
        }
        requirePositive("partwise.limits.requests-per-minute", requestsPerMinute);
        requirePositive("partwise.limits.unpacked-size", unpackedSize.toBytes());
    }

    public long largestFile() {
        return Math.min(fileSize.toBytes(), requestSize.toBytes());
    }

    /** Tighter limits, for a request that carries only a few parameters. */
    public Limits narrowed(int maxParts, DataSize text, int depth) {
        return new Limits(
                fileSize,
                requestSize,
                maxParts,
                text,
                partHeader,
                depth,
                idleTimeout,
                minFreeDisk,
                memory,
                requestsPerMinute,
                unpackedSize);
    }

    static void requirePositive(String setting, long value) {
        if (value <= 0) {
            throw new IllegalArgumentException(setting + " must be more than zero");
        }
    }
}
