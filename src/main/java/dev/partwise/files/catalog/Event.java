package dev.partwise.files.catalog;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change to what is stored. It is published inside the transaction that makes the change, so a listener's database
 * writes are committed with it.
 *
 * @param space the id of the space
 * @param previousSpace set only for a move from another space
 * @param data the upload, the file or the folder as the API shows it
 */
public record Event(
        String type,
        Instant timestamp,
        String space,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String previousSpace,
        Actor actor,
        Object data) {
    public static final String COMPLETED = "upload.completed";
    public static final String UPDATED = "upload.updated";
    public static final String DELETED = "upload.deleted";
    public static final String EXPIRED = "upload.expired";
    public static final String FILE_DELETED = "file.deleted";
    public static final String FILE_RESTORED = "file.restored";
    public static final String FILE_MOVED = "file.moved";
    public static final String FOLDER_MOVED = "folder.moved";

    /** The types sent to a listener that names none. The list never grows, so existing listeners get no surprises. */
    public static final List<String> USUAL = List.of(COMPLETED, DELETED, EXPIRED, FILE_DELETED);

    public static final List<String> TYPES =
            List.of(COMPLETED, UPDATED, DELETED, EXPIRED, FILE_DELETED, FILE_RESTORED, FILE_MOVED, FOLDER_MOVED);

    /** The data of file.moved. */
    public record MovedFile(@JsonUnwrapped StoredFile.View file, String previousPath) {}

    public Event(String type, Instant timestamp, String space, Actor actor, Object data) {
        this(type, timestamp, space, null, actor, data);
    }

    public Event(String type, Instant timestamp, Caller caller, Object data) {
        this(type, timestamp, caller.owner(), caller.actor(), data);
    }
}
