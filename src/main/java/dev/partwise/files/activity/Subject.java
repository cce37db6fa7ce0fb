package dev.partwise.files.activity;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an activity is about. A path must come with a file or an entry, whose erasure takes it out of the record.
 *
 * @param details must hold neither the name of a file nor a secret
 */
public record Subject(
        @Nullable String fileId,
        @Nullable Long entry,
        @Nullable String path,
        @Nullable String previousPath,
        @Nullable String uploadId,
        @Nullable String linkId,
        Map<String, @Nullable Object> details) {
    public static final Subject NONE = new Subject(null, null, null, null, null, null, Map.of());

    public static Subject file(String id, String path) {
        return new Subject(id, null, path, null, null, null, Map.of());
    }

    public static Subject folder(long entry, String path) {
        return new Subject(null, entry, path, null, null, null, Map.of());
    }

    public Subject movedFrom(String previous) {
        return new Subject(fileId, entry, path, previous, uploadId, linkId, details);
    }

    public Subject upload(String id) {
        return new Subject(fileId, entry, path, previousPath, id, linkId, details);
    }

    public Subject link(String id) {
        return new Subject(fileId, entry, path, previousPath, uploadId, id, details);
    }

    public Subject with(String name, @Nullable Object value) {
        Map<String, @Nullable Object> more = new LinkedHashMap<>(details);
        more.put(name, value);
        return new Subject(fileId, entry, path, previousPath, uploadId, linkId, more);
    }
}
