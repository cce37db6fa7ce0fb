package dev.partwise.files.catalog;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.TextSize;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A file of an upload. Its bytes are the blob that the database lists under its SHA-256.
 *
 * @param request the link through which it was received
 * @param sentPath the path that the client sent, or null while the file is at that path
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
        @Nullable String sentPath)
        implements Sized {

    /** A file at the path that it was sent with. */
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
        this(id, uploadId, field, path, contentType, size, sha256, createdAt, request, null);
    }

    /** A file as the API and events show it. */
    public record View(
            String id,
            String uploadId,
            @Nullable String field,
            String filename,
            String path,
            String contentType,
            long size,
            String sha256,
            Instant createdAt,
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
                contentType,
                size,
                sha256,
                createdAt,
                baseUrl + "/api/files/" + id + "/content",
                request);
    }

    public StoredFile at(String otherPath) {
        return as(otherPath, contentType);
    }

    public StoredFile as(String otherPath, String otherType) {
        return new StoredFile(id, uploadId, field, otherPath, otherType, size, sha256, createdAt, request, sentPath);
    }

    /** The file under its original path, which does not reveal where its owner has moved it. */
    public StoredFile asSent() {
        return sentPath == null ? this : at(sentPath);
    }

    /** The entity tag of its content, with the quotes. */
    public String etag() {
        return '"' + sha256 + '"';
    }

    public String filename() {
        return FilePaths.lastSegment(path);
    }

    /** The bytes of variable text in its database row. */
    public long textSize() {
        return TextSize.stored(path) + TextSize.stored(sentPath) + TextSize.stored(field) + sha256.length();
    }
}
