package dev.partwise.upload.body;

import dev.partwise.platform.io.Sized;
import org.jspecify.annotations.Nullable;

/** One file of a request. {@code field} is null where the body's format has no field names. */
public record BodyFile(@Nullable String field, String path, String contentType, long size, String sha256)
        implements Sized {
    public BodyFile at(String otherPath) {
        return new BodyFile(field, otherPath, contentType, size, sha256);
    }
}
