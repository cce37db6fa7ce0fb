package dev.partwise.links.signed;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jwt.JWTClaimsSet;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.image.job.TargetSize;
import dev.partwise.upload.body.reader.Params;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * How a signed URL shows its file. These optional JWT claims are also the parameters of the signing route.
 *
 * @param format a format's name, auto, or empty
 * @param isPublic whether shared caches may keep it
 * @param original whether a public picture is sent as it was uploaded, with its metadata
 */
record DisplayOptions(
        boolean inline,
        @Nullable Long width,
        @Nullable Long height,
        boolean cover,
        String format,
        @Nullable Long quality,
        boolean isPublic,
        boolean original) {
    static final List<String> NAMES =
            List.of("inline", "width", "height", "fit", "format", "quality", "public", "original");

    static DisplayOptions of(Params params) {
        DisplayOptions options = new DisplayOptions(
                params.flag("inline", false),
                params.count("width"),
                params.count("height"),
                choice(params, "fit", "contain", "cover").equals("cover"),
                choice(params, "format", "jpeg", "png", "webp", "avif", "auto"),
                params.count("quality"),
                params.flag("public", false),
                params.flag("original", false));
        if (options.quality != null && options.quality > 100) {
            throw ErrorCode.INVALID_REQUEST.problem("quality is " + options.quality + ", but must be from 1 to 100.");
        }
        if (options.original && options.changesPicture()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "original asks for the file as it was uploaded, so it cannot go with width, height, format or quality.");
        }
        return options;
    }

    private static String choice(Params params, String name, String... allowed) {
        String value = params.text(name);
        if (!value.isEmpty() && !List.of(allowed).contains(value)) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is " + Problem.quote(value) + ", but can be "
                    + String.join(", ", allowed).replaceFirst(", (\\w+)$", " or $1") + ".");
        }
        return value;
    }

    /** Other claims, such as iat, are ignored. */
    static DisplayOptions of(JWTClaimsSet claims) {
        ObjectNode known = JsonMapper.shared().createObjectNode();
        NAMES.stream()
                .filter(name -> claims.getClaim(name) != null)
                .forEach(name -> known.set(name, JsonMapper.shared().valueToTree(claims.getClaim(name))));
        return of(Params.of(known, NAMES.toArray(String[]::new)));
    }

    JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .claim("inline", inline ? true : null)
                .claim("width", width)
                .claim("height", height)
                .claim("fit", cover ? "cover" : null)
                .claim("format", format.isEmpty() ? null : format)
                .claim("quality", quality)
                .claim("public", isPublic ? true : null)
                .claim("original", original ? true : null);
    }

    boolean changesPicture() {
        return width != null || height != null || !format.isEmpty() || quality != null;
    }

    boolean isAuto() {
        return format.equals("auto");
    }

    /** If only one side is given, the aspect ratio sets the other. */
    TargetSize targetSize() {
        return new TargetSize(side(width), side(height), cover && width != null && height != null);
    }

    private static int side(@Nullable Long pixels) {
        return (int) Math.min(TargetSize.LONGEST_SIDE, requireNonNullElse(pixels, Long.MAX_VALUE));
    }
}
