package dev.partwise.files.activity;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.TextSize;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * One record of who did what, as the API shows it.
 *
 * @param path null if it is about no file or folder, or that has been erased
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Activity(
        @JsonIgnore long seq,
        Instant at,
        String type,
        Actor actor,
        @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String path,
        @Nullable String previousPath,
        @Nullable String fileId,
        @Nullable String uploadId,
        @Nullable String linkId,
        @Nullable JsonNode details) {
    /** The types in a space's record. */
    public static final List<String> TYPES = List.of(
            "upload.completed",
            "upload.updated",
            "upload.deleted",
            "upload.restored",
            "upload.erased",
            "upload.expired",
            "file.downloaded",
            "file.moved",
            "file.deleted",
            "file.restored",
            "file.erased",
            "folder.moved",
            "folder.deleted",
            "folder.restored",
            "folder.erased",
            "share.created",
            "share.updated",
            "share.revoked",
            "request.created",
            "request.updated",
            "request.revoked",
            "recipient.added",
            "recipient.updated",
            "recipient.removed",
            "recipient.reminded",
            "document.returned",
            "key.created",
            "key.revoked",
            "member.added",
            "member.updated",
            "member.removed",
            "space.created",
            "space.updated");

    /** The types in the administrator's record. */
    public static final List<String> AUDIT_TYPES = List.of(
            "login.succeeded",
            "login.failed",
            "account.created",
            "account.updated",
            "account.invited",
            "account.removed",
            "token.created",
            "token.updated",
            "token.revoked",
            "space.created",
            "space.updated",
            "space.deleted");

    static Activity read(ResultSet row, int number) throws SQLException {
        String details = row.getString("details");
        Activity activity = new Activity(
                row.getLong("seq"),
                Rows.time(row, "happened_at"),
                row.getString("type"),
                Actor.read(row),
                row.getString("path"),
                row.getString("previous_path"),
                row.getString("file_id"),
                row.getString("upload_id"),
                row.getString("link_id"),
                details == null ? null : JsonMapper.shared().readTree(details));
        Memory.current()
                .reserveAtMost(Memory.PER_PART
                        + 2 * (TextSize.stored(activity.path) + TextSize.stored(activity.previousPath)));
        return activity;
    }
}
