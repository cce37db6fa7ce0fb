package dev.partwise.files.download;

import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a file is served.
 *
 * @param inline whether a browser should show it. Types that could run a script are still sent as attachments
 * @param openUntil the expiry of a URL that any site may embed, or null for other URLs
 * @param isPublic whether a shared cache may keep it, and so go on serving it after the signing key is revoked
 */
public record DownloadOptions(boolean inline, @Nullable Instant openUntil, boolean isPublic) {
    public static final DownloadOptions SAVED = new DownloadOptions(false, null, false);
    public static final DownloadOptions SHOWN = new DownloadOptions(true, null, false);

    private static final Pattern HARMLESS =
            Pattern.compile("(image|audio|video)/(?!.*xml).*|application/(pdf|ogg|mp4|x-matroska)|text/plain");

    /** Browsers play these audio types only under other names, and read plain text as a Western code page. */
    private static final Map<String, String> FOR_BROWSERS = Map.ofEntries(
            Map.entry("audio/vnd.wave", "audio/wav"),
            Map.entry("audio/x-flac", "audio/flac"),
            Map.entry("audio/vorbis", "audio/ogg"),
            Map.entry("audio/opus", "audio/ogg"),
            Map.entry("text/plain", "text/plain;charset=UTF-8"));

    private static final long YEAR = Duration.ofDays(365).toSeconds();

    boolean shows(String contentType) {
        return inline && HARMLESS.matcher(contentType).matches();
    }

    String label(String contentType) {
        return shows(contentType) ? FOR_BROWSERS.getOrDefault(contentType, contentType) : contentType;
    }

    public void apply(HttpServletResponse response) {
        Downloads.sandbox(response);
        if (inline) {
            // A browser wraps an image or a video in a page of its own, which then loads it.
            response.setHeader("Content-Security-Policy", Downloads.SANDBOX + "; img-src 'self'; media-src 'self'");
        }
        if (openUntil != null) {
            long left = Math.max(
                    0, Math.min(openUntil.getEpochSecond() - Instant.now().getEpochSecond() - 1, YEAR));
            response.setHeader(
                    "Cache-Control", isPublic ? "public, immutable, max-age=" + left : "private, max-age=" + left);
            response.setHeader("Cross-Origin-Resource-Policy", "cross-origin");
            response.setHeader("Referrer-Policy", "no-referrer");
        }
    }
}
