package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.Resizer;
import dev.partwise.preview.image.Variant;
import dev.partwise.preview.image.job.TargetSize;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** Decides how a file is shown. */
@Component
final class Previews {

    private static final long LARGEST_TEXT = 256 << 20;

    /** An image up to this size is shown as it is. */
    private static final long SMALL_IMAGE = 500 * 1024;

    /** The images that browsers show. */
    private static final Pattern IMAGE =
            Pattern.compile("image/(jpeg|png|gif|webp|avif|bmp|svg\\+xml|vnd.microsoft.icon)");

    /** The containers that browsers play. If one lacks the codec inside, the page's script says so. */
    private static final Pattern AUDIO =
            Pattern.compile("audio/(x-)?(mpeg|mp4|m4a|aac|ogg|opus|vorbis|flac|wav|wave|vnd\\.wave|webm|matroska)");

    private static final Pattern VIDEO =
            Pattern.compile("(video|application)/(x-)?(mp4|m4v|webm|quicktime|matroska)|video/(ogg|3gpp)");

    private final TextPreviews texts;
    private final Resizer resizer;

    Previews(TextPreviews texts, Resizer resizer) {
        this.resizer = resizer;
        this.texts = texts;
    }

    /** The page's model: the kind of preview, and the parsed text or the reason why there is no preview. A kind of file that never has one needs no reason. */
    Map<String, Object> of(StoredFile file, Map<String, String> parameters) throws IOException {
        String type = file.contentType();
        if (file.size() == 0) {
            return none("The file is empty.");
        }
        if (type.equals("application/pdf")) {
            return Map.of("kind", "pdf");
        }
        if (browsersShow(file) || (type.startsWith("image/") && resizer.canShow(file))) {
            return Map.of("kind", "image", "resized", resizer.canShow(file) && !isBestAsItIs(file));
        }
        if (PictureHeader.TYPES.contains(type)) {
            return Map.of(
                    "kind", "none", "hint", "This server cannot show it, because " + resizer.obstacle(file) + ".");
        }
        if (AUDIO.matcher(type).matches() || VIDEO.matcher(type).matches()) {
            return Map.of("kind", type.startsWith("audio/") ? "audio" : "video", "resized", resizer.canShow(file));
        }
        if (file.size() > LARGEST_TEXT) {
            return type.startsWith("text/") ? none("The file is too large to show here.") : Map.of("kind", "none");
        }
        return texts.of(file, parameters);
    }

    static boolean browsersShow(StoredFile file) {
        return IMAGE.matcher(file.contentType()).matches();
    }

    /** Resizing would stop an animation, which is mostly a GIF or a small WebP. */
    private static boolean isBestAsItIs(StoredFile file) {
        PixelSize size = file.pixels();
        TargetSize screen = Variant.SCREEN.box();
        boolean fits = size != null && size.width() <= screen.width() && size.height() <= screen.height();
        return browsersShow(file)
                && (file.size() <= SMALL_IMAGE
                        || file.contentType().equals("image/gif")
                        || (fits && file.contentType().equals("image/webp")));
    }

    private static Map<String, Object> none(String reason) {
        return Map.of("kind", "none", "reason", reason);
    }
}
