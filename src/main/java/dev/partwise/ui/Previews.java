package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** Decides how a file is shown. */
@Component
final class Previews {

    private static final long LARGEST_TEXT = 256 << 20;

    private static final Pattern IMAGE =
            Pattern.compile("image/(jpeg|png|gif|webp|avif|bmp|svg\\+xml|vnd.microsoft.icon)");

    private final TextPreviews texts;

    Previews(TextPreviews texts) {
        this.texts = texts;
    }

    /** The page's model: the kind of preview, and the parsed text or the reason why there is no preview. */
    Map<String, Object> of(StoredFile file, Map<String, String> parameters) throws IOException {
        String type = file.contentType();
        if (file.size() == 0 || IMAGE.matcher(type).matches() || type.equals("application/pdf")) {
            return file.size() == 0
                    ? none("The file is empty.")
                    : Map.of("kind", type.startsWith("image") ? "image" : "pdf");
        }
        if (type.startsWith("audio/") || type.startsWith("video/")) {
            return Map.of("kind", type.substring(0, 5));
        }
        if (type.equals("application/x-matroska") || type.equals("application/mp4")) {
            return Map.of("kind", "video");
        }
        if (file.size() > LARGEST_TEXT) {
            return none("The file is too large to show here.");
        }
        return texts.of(file, parameters);
    }

    private static Map<String, Object> none(String reason) {
        return Map.of("kind", "none", "reason", reason);
    }
}
