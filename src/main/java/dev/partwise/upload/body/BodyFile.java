package dev.partwise.upload.body;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.io.Sized;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One file of a request.
 *
 * @param field null where the body's format has no field names
 * @param statedTime the modification time that the client stated
 * @param pixels a picture's size, upright. It is no part of a body's fingerprint
 */
public record BodyFile(
        @Nullable String field,
        String path,
        String contentType,
        long size,
        String sha256,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant statedTime,
        @JsonIgnore @Nullable PixelSize pixels)
        implements Sized {
    public BodyFile(
            @Nullable String field,
            String path,
            String contentType,
            long size,
            String sha256,
            @Nullable PixelSize pixels) {
        this(field, path, contentType, size, sha256, null, pixels);
    }

    public BodyFile modifiedAt(Instant time) {
        return new BodyFile(field, path, contentType, size, sha256, time, pixels);
    }

    public BodyFile at(String otherPath) {
        return new BodyFile(field, otherPath, contentType, size, sha256, statedTime, pixels);
    }
}
