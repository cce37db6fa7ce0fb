package dev.partwise.links.signed;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jwt.JWTClaimsSet;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.image.Resizer;
import dev.partwise.preview.image.TargetSize;
import dev.partwise.upload.body.reader.Params;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** How a signed URL shows its file. These optional JWT claims are also the parameters of the signing route. */
record DisplayOptions(
        boolean inline, @Nullable Long width, @Nullable Long height, boolean cover) {
    static final List<String> NAMES = List.of("inline", "width", "height", "fit");

    static DisplayOptions of(Params params) {
        String fit = params.text("fit");
        if (!fit.matches("contain|cover|")) {
            throw ErrorCode.INVALID_REQUEST.problem("fit is " + Problem.quote(fit) + ", but can be contain or cover.");
        }
        return new DisplayOptions(
                params.flag("inline", false), params.count("width"), params.count("height"), fit.equals("cover"));
    }

    /** Other claims, such as iat, are ignored. */
    static DisplayOptions of(JWTClaimsSet claims) {
        ObjectNode known = JsonMapper.shared().createObjectNode();
        NAMES.forEach(name -> known.set(name, JsonMapper.shared().valueToTree(claims.getClaim(name))));
        return of(Params.of(known, NAMES.toArray(String[]::new)));
    }

    JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .claim("inline", inline ? true : null)
                .claim("width", width)
                .claim("height", height)
                .claim("fit", cover ? "cover" : null);
    }

    /** Returns null if the file is not to be resized. If only one side is given, the aspect ratio sets the other. */
    @Nullable
    TargetSize targetSize() {
        return width == null && height == null
                ? null
                : new TargetSize(side(width), side(height), cover && width != null && height != null);
    }

    private static int side(@Nullable Long pixels) {
        return (int) Math.min(Resizer.LONGEST_SIDE, requireNonNullElse(pixels, Long.MAX_VALUE));
    }
}
