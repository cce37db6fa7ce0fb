package dev.partwise.files.catalog;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import java.util.List;

/**
 * A change to what is stored. It is published inside the transaction that makes the change, so a listener's database
 * writes are committed with it.
 *
 * @param data the upload, the file or the folder as the API shows it
 */
public record Event(String type, Instant timestamp, Object data) {
    public static final String COMPLETED = "upload.completed";
    public static final String DELETED = "upload.deleted";
    public static final String EXPIRED = "upload.expired";
    public static final String FILE_DELETED = "file.deleted";
    public static final String FILE_RESTORED = "file.restored";
    public static final String FILE_MOVED = "file.moved";
    public static final String FOLDER_MOVED = "folder.moved";

    /** The types sent to a listener that names none. The list never grows, so existing listeners get no surprises. */
    public static final List<String> USUAL = List.of(COMPLETED, DELETED, EXPIRED, FILE_DELETED);

    public static final List<String> TYPES =
            List.of(COMPLETED, DELETED, EXPIRED, FILE_DELETED, FILE_RESTORED, FILE_MOVED, FOLDER_MOVED);

    /** The data of file.moved. */
    record MovedFile(@JsonUnwrapped StoredFile.View file, String previousPath) {}

    public static Event fileMoved(Instant time, StoredFile.View file, String previousPath) {
        return new Event(FILE_MOVED, time, new MovedFile(file, previousPath));
    }
}
