package dev.partwise.preview.image.job;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What a resized picture can be written as. */
public enum PictureFormat {
    JPEG(".jpg", 80),
    PNG(".png", 100),
    WEBP(".webp", 80),
    AVIF(".avif", 50);

    private final String extension;
    private final int usualQuality;

    PictureFormat(String extension, int usualQuality) {
        this.extension = extension;
        this.usualQuality = usualQuality;
    }

    public static Optional<PictureFormat> ofType(String contentType) {
        return Stream.of(values())
                .filter(format -> format.contentType().equals(contentType))
                .findFirst();
    }

    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String contentType() {
        return "image/" + wireName();
    }

    public String extension() {
        return extension;
    }

    /** WebP has a limit of its own. The encoder for AVIF takes over 30 bytes a pixel, and writes an empty file without them. */
    public boolean holds(int width, int height) {
        return !needsLibvips()
                || (Math.max(width, height) <= 16_383 && (this == WEBP || (long) width * height <= 17_000_000));
    }

    public boolean needsLibvips() {
        return this == WEBP || this == AVIF;
    }

    public int usualQuality() {
        return usualQuality;
    }
}
