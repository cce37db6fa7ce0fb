package dev.partwise.preview.image;

import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.TargetSize;
import org.jspecify.annotations.Nullable;

/**
 * One of the pictures that a file can be shown as. Its members are those of a {@link Job}.
 */
public record Variant(TargetSize box, @Nullable PictureFormat format, boolean onlyPreferred, int quality) {
    static final Variant THUMBNAIL = new Variant(new TargetSize(320, 320, false), null, false, 0);

    /** Fills a file's page on a screen with two pixels to the point. */
    public static final Variant SCREEN = new Variant(new TargetSize(1920, 1600, false), null, false, 0);

    /** For ETags and the cache's file names. */
    String name() {
        return (box.cover() ? "cover-" : "contain-") + box.width() + "x" + box.height() + "-"
                + (format == null ? "any" : format.wireName()) + (onlyPreferred ? "-or-any-" : "-") + quality;
    }
}
