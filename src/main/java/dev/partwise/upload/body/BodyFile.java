package dev.partwise.upload.body;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.platform.io.Sized;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One file of a request.
 *
 * @param field null where the body's format has no field names
 * @param statedTime the modification time that the client stated
 */
public record BodyFile(
        @Nullable String field,
        String path,
        String contentType,
        long size,
        String sha256,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant statedTime)
        implements Sized {
    public BodyFile(@Nullable String field, String path, String contentType, long size, String sha256) {
        this(field, path, contentType, size, sha256, null);
    }

    public BodyFile modifiedAt(Instant time) {
        return new BodyFile(field, path, contentType, size, sha256, time);
    }

    public BodyFile at(String otherPath) {
        return new BodyFile(field, otherPath, contentType, size, sha256, statedTime);
    }
}
