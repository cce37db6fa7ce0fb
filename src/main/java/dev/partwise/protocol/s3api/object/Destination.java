package dev.partwise.protocol.s3api.object;

import dev.partwise.protocol.s3api.auth.Access;
import dev.partwise.protocol.s3api.http.S3Request;
import org.jspecify.annotations.Nullable;

/** Where an object is to be stored, with the If-Match and If-None-Match that the one in its place has to meet. */
public record Destination(
        Access access,
        String bucket,
        String key,
        @Nullable String match,
        @Nullable String noneMatch) {
    public Destination {
        ObjectKeys.check(bucket, key);
    }

    public static Destination of(S3Request request, Access access) {
        return new Destination(
                access, request.bucket(), request.key(), request.header("if-match"), request.header("if-none-match"));
    }

    public String path() {
        return ObjectKeys.path(bucket, key);
    }
}
