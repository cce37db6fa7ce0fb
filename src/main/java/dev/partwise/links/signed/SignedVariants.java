package dev.partwise.links.signed;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.image.Resizer;
import dev.partwise.preview.image.Variant;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.TargetSize;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;

/** Decides which picture a signed URL gives, if it does not give the file itself. */
@Component
final class SignedVariants {
    /** The pictures whose formats have no place for EXIF data. */
    private static final Set<String> WITHOUT_EXIF =
            Set.of("image/gif", "image/svg+xml", "image/bmp", "image/vnd.microsoft.icon");

    /** For a picture that is written again only to lose its metadata. */
    private static final int FAITHFUL = 90;

    private final Resizer resizer;

    SignedVariants(Resizer resizer) {
        this.resizer = resizer;
    }

    /** Refuses what the server cannot make. The Accept header matters only for the format auto. */
    @Nullable
    Variant of(StoredFile file, DisplayOptions options, @Nullable String accept) throws IOException {
        if (options.changesPicture()) {
            Variant variant = new Variant(
                    options.targetSize(),
                    options.isAuto()
                            ? bestOf(accept)
                            : PictureFormat.ofType("image/" + options.format()).orElse(null),
                    options.isAuto(),
                    requireNonNullElse(options.quality(), 0L).intValue());
            resizer.check(file, variant);
            return variant;
        }
        String type = file.contentType();
        return options.isPublic() && !options.original() && type.startsWith("image/") && !WITHOUT_EXIF.contains(type)
                ? withoutMetadata(file)
                : null;
    }

    private Variant withoutMetadata(StoredFile file) throws IOException {
        PictureFormat own = PictureFormat.ofType(file.contentType()).orElse(null);
        Variant variant = new Variant(
                TargetSize.UNCHANGED,
                own != null && resizer.canWrite(own) ? own : null,
                true,
                own == PictureFormat.AVIF ? 0 : FAITHFUL);
        try {
            resizer.check(file, variant);
        } catch (Problem problem) {
            throw problem.code()
                    .problem(problem.detail() + " A public URL needs one, since the file may say where it was taken."
                            + " To publish it as it is, add \"original\": true.");
        }
        return variant;
    }

    /** A wildcard does not count, since browsers send one whatever they can show. */
    private @Nullable PictureFormat bestOf(@Nullable String accept) throws IOException {
        List<MediaType> accepted;
        try {
            accepted = MediaType.parseMediaTypes(accept);
        } catch (InvalidMediaTypeException malformed) {
            return null;
        }
        for (PictureFormat format : List.of(PictureFormat.AVIF, PictureFormat.WEBP)) {
            MediaType type = MediaType.valueOf(format.contentType());
            if (accepted.stream().anyMatch(one -> one.equalsTypeAndSubtype(type) && one.getQualityValue() > 0)
                    && resizer.canWrite(format)) {
                return format;
            }
        }
        return null;
    }
}
