package dev.partwise.storage.s3;

import dev.partwise.storage.blob.BlobLabel;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/** Stores a label in an object's metadata, which must be ASCII and smaller than 2 KB. */
final class ObjectLabels {
    private static final String NAME = "label";
    private static final int LONGEST_PATH = 1000;

    private ObjectLabels() {}

    static Map<String, String> toMetadata(@Nullable BlobLabel label) {
        if (label == null) {
            return Map.of();
        }
        byte[] bytes = label.shortened(LONGEST_PATH).toBytes();
        return Map.of(NAME, Base64.getUrlEncoder().withoutPadding().encodeToString(bytes));
    }

    /** An object without a label gets one that has only its time. */
    static BlobLabel of(HeadObjectResponse object) {
        BlobLabel bare = new BlobLabel("", object.lastModified(), "", "");
        try {
            return object.metadata().entrySet().stream()
                    .filter(entry -> entry.getKey().equalsIgnoreCase(NAME))
                    .findAny()
                    .flatMap(entry -> BlobLabel.parse(Base64.getUrlDecoder().decode(entry.getValue())))
                    .orElse(bare);
        } catch (IllegalArgumentException notOurs) {
            return bare;
        }
    }
}
