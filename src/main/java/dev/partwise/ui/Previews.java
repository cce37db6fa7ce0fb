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

    /** The containers that browsers play. If one lacks the codec inside, the page's script says so. */
    private static final Pattern AUDIO =
            Pattern.compile("audio/(x-)?(mpeg|mp4|m4a|aac|ogg|opus|vorbis|flac|wav|wave|vnd\\.wave|webm|matroska)");

    private static final Pattern VIDEO =
            Pattern.compile("(video|application)/(x-)?(mp4|m4v|webm|quicktime|matroska)|video/(ogg|3gpp)");

    private final TextPreviews texts;

    Previews(TextPreviews texts) {
        this.texts = texts;
    }

    /** The page's model: the kind of preview, and the parsed text or the reason why there is no preview. A kind of file that never has one needs no reason. */
    Map<String, Object> of(StoredFile file, Map<String, String> parameters) throws IOException {
        String type = file.contentType();
        if (file.size() == 0 || IMAGE.matcher(type).matches() || type.equals("application/pdf")) {
            return file.size() == 0
                    ? none("The file is empty.")
                    : Map.of("kind", type.startsWith("image") ? "image" : "pdf");
        }
        if (AUDIO.matcher(type).matches() || VIDEO.matcher(type).matches()) {
            return Map.of("kind", type.startsWith("audio/") ? "audio" : "video");
        }
        if (file.size() > LARGEST_TEXT) {
            return type.startsWith("text/") ? none("The file is too large to show here.") : Map.of("kind", "none");
        }
        return texts.of(file, parameters);
    }

    private static Map<String, Object> none(String reason) {
        return Map.of("kind", "none", "reason", reason);
    }
}
