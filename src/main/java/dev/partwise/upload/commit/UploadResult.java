package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;

/**
 * What a request has led to.
 *
 * @param upload null while chunks of its file are missing
 * @param shareUrl of the link that was asked for with it
 */
public record UploadResult(
        @Nullable Upload upload,
        long received,
        long size,
        @Nullable String shareUrl) {
    public static UploadResult of(Upload upload) {
        return new UploadResult(upload, upload.size(), upload.size(), null);
    }

    /** What the sender of a chunk is told while others are missing. */
    public Map<String, Long> progress() {
        return Map.of("received", received, "size", size);
    }

    /** A chunk gets 200, since Resumable.js takes no other status but 201 for success. */
    public Object toResponse(Function<Upload, Object> whenStored) {
        return upload == null ? ResponseEntity.ok(progress()) : whenStored.apply(upload);
    }
}
