package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;

/**
 * The result of an upload request.
 *
 * @param upload null while chunks of its file are missing
 * @param shareUrl the URL of the share link, if one was requested
 */
public record UploadResult(
        @Nullable Upload upload,
        long received,
        long size,
        @Nullable String shareUrl) {
    public static UploadResult of(Upload upload) {
        return new UploadResult(upload, upload.size(), upload.size(), null);
    }

    /** The response body for a chunk while other chunks are missing. */
    public Map<String, Long> progress() {
        return Map.of("received", received, "size", size);
    }

    /** Responds to a chunk with 200, since Resumable.js treats only 200 and 201 as success. */
    public Object toResponse(Function<Upload, Object> whenStored) {
        return upload == null ? ResponseEntity.ok(progress()) : whenStored.apply(upload);
    }
}
