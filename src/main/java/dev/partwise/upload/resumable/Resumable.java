package dev.partwise.upload.resumable;

import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.io.Sized;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A resumable upload's row in the database.
 *
 * @param received how many bytes are synced and recorded
 * @param sha256 known if one process saw every byte
 * @param protocolState the ids of the joined parts, the size and number of chunks, or the token that began it
 * @param uploadId the upload that it became or, for a part, the resumable upload that it was joined into
 */
public record Resumable(
        String id,
        Sender sender,
        Actor actor,
        boolean mayShare,
        Kind kind,
        String metadata,
        String protocolState,
        boolean hold,
        @Nullable Long length,
        long received,
        @Nullable String sha256,
        @Nullable String writer,
        boolean checkpointRequested,
        Instant expiresAt,
        @Nullable String uploadId,
        StorageLimits.TextCharge text,
        @Nullable Long lastStart,
        @Nullable Instant committedAt) {

    /** These are stored by name. */
    public enum Kind {
        TUS,
        /** A part of a parallel tus upload. It does not count as a file. */
        PART,
        CHUNKS,
        /** An upload in {@linkplain NumberedParts numbered parts}. */
        MULTIPART,
        /** The finished upload keeps this id, since it is the only id that the widget receives. */
        FILEPOND;

        FileDescription describe(String metadata) {
            return this == TUS || this == PART
                    ? Metadata.parse(metadata).description()
                    : FileDescription.parse(metadata);
        }

        int files() {
            return this == PART ? 0 : 1;
        }
    }

    /** The values for creating a resumable upload. */
    public record Plan(
            Kind kind,
            String metadata,
            String protocolState,
            boolean hold,
            @Nullable Long length) {
        /** A tus upload, or one part of a parallel one. A part is never committed by itself. */
        public static Plan tus(boolean part, String metadata, String protocolState, @Nullable Long length) {
            boolean hold = part || Metadata.parse(metadata).hold();
            return new Plan(part ? Kind.PART : Kind.TUS, metadata, protocolState, hold, length);
        }

        /** Whether it ends as an upload of its own, and not as a part of another. */
        boolean becomesUpload() {
            return kind == Kind.FILEPOND || !hold;
        }
    }

    /** The caller who created it, for work that is done outside their request. */
    public Caller caller() {
        return new Caller(sender, actor, Role.EDITOR, null, mayShare);
    }

    public FileDescription description() {
        return kind.describe(metadata);
    }

    public boolean isCommittedAfter(Instant time) {
        return committedAt != null && committedAt.isAfter(time);
    }

    /** A range of the file's bytes that is stored in one blob. */
    record Segment(String key, long start, long size) implements Sized {}

    public boolean isComplete() {
        return length != null && received == length;
    }

    /** An account reserves the full length in advance. Through a request link, only the bytes received count. */
    boolean isReserved() {
        return length != null && sender.link() == null;
    }

    /** The bytes that count against the quota. */
    long charged() {
        return length != null && isReserved() ? length : received;
    }

    public static Problem missing(String id) {
        return ErrorCode.NOT_FOUND.problem(
                "There is no resumable upload " + Problem.quote(id) + ". It may have expired. Start a new one.");
    }

    public static Problem conflict(String detail) {
        return ErrorCode.INVALID_REQUEST.problem(detail).withStatus(409);
    }

    static Resumable of(ResultSet row) throws SQLException {

        return new Resumable(
                row.getString("id"),
                UploadCatalog.sender(row),
                Actor.read(row),
                row.getInt("may_share") == 1,
                Resumable.Kind.valueOf(row.getString("kind")),
                row.getString("metadata"),
                row.getString("terms"),
                row.getInt("hold") == 1,
                Rows.optionalLong(row, "length"),
                row.getLong("received"),
                row.getString("sha256"),
                row.getString("writer"),
                row.getInt("asked") == 1,
                Rows.time(row, "expires_at"),
                row.getString("upload_id"),
                new StorageLimits.TextCharge(row.getLong("text_waived"), row.getLong("text_charged")),
                Rows.optionalLong(row, "last_start"),
                Rows.optionalTime(row, "committed_at"));
    }
}
