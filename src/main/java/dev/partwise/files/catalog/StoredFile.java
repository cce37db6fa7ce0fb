package dev.partwise.files.catalog;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.TextSize;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A file of an upload, which is one version of what is at its path. Its bytes are the blob with its SHA-256.
 *
 * @param path its place in the folder tree. Before its commit, the place that it asks for
 * @param request the link through which it was received
 * @param sentPath the path that the client sent
 * @param statedTime the modification time that a client stated
 * @param pixels a picture's size, upright
 */
public record StoredFile(
        String id,
        String uploadId,
        @Nullable String field,
        String path,
        String contentType,
        long size,
        String sha256,
        Instant createdAt,
        @Nullable LinkRef request,
        String sentPath,
        @Nullable Instant statedTime,
        @Nullable PixelSize pixels)
        implements Sized {

    /** The responses that format 2 stored for idempotency keys have no sentPath. */
    public StoredFile {
        sentPath = requireNonNullElse(sentPath, path);
    }

    /** A file at the path that it was sent with, and with no stated time or pixels. */
    public StoredFile(
            String id,
            String uploadId,
            @Nullable String field,
            String path,
            String contentType,
            long size,
            String sha256,
            Instant createdAt,
            @Nullable LinkRef request) {
        this(id, uploadId, field, path, contentType, size, sha256, createdAt, request, path, null, null);
    }

    /** A file as the API and events show it. */
    public record View(
            String id,
            String uploadId,
            @Nullable String field,
            String filename,
            String path,
            String sentPath,
            String contentType,
            long size,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Integer width,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Integer height,

            String sha256,
            Instant createdAt,
            Instant modifiedAt,
            String url,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            LinkRef request)
            implements Sized {}

    public View view(String baseUrl) {
        return new View(
                id,
                uploadId,
                field,
                filename(),
                path,
                sentPath,
                contentType,
                size,
                pixels == null ? null : pixels.width(),
                pixels == null ? null : pixels.height(),
                sha256,
                createdAt,
                modifiedAt(),
                baseUrl + "/api/files/" + id + "/content",
                request);
    }

    public StoredFile at(String otherPath) {
        return as(otherPath, contentType);
    }

    public StoredFile as(String otherPath, String otherType) {
        return new StoredFile(
                id,
                uploadId,
                field,
                otherPath,
                otherType,
                size,
                sha256,
                createdAt,
                request,
                sentPath,
                statedTime,
                pixels);
    }

    /** The file under its original path, which does not reveal where its owner keeps it or what else is there. */
    public StoredFile asSent() {
        return at(sentPath);
    }

    public Instant modifiedAt() {
        return statedTime == null ? createdAt : statedTime;
    }

    /** The entity tag of its content, with the quotes. */
    public String etag() {
        return '"' + sha256 + '"';
    }

    public String filename() {
        return FilePaths.lastSegment(path);
    }

    /** The bytes of variable text that it adds to the database. */
    public long textSize() {
        return TextSize.stored(path)
                + (sentPath.equals(path) ? 0 : TextSize.stored(sentPath))
                + TextSize.stored(field)
                + sha256.length();
    }
}
