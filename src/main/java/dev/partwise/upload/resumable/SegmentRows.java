package dev.partwise.upload.resumable;

import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.resumable.Resumable.Segment;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Records the segments of a resumable upload, and which request may write to it. */
@Component
final class SegmentRows {
    private final Database db;
    private final ResumableRows rows;
    private final StorageLimits storageLimits;
    private final Heartbeats heartbeats;

    SegmentRows(Database db, ResumableRows rows, StorageLimits storageLimits, Heartbeats heartbeats) {
        this.db = db;
        this.rows = rows;
        this.storageLimits = storageLimits;
        this.heartbeats = heartbeats;
    }

    List<Segment> segments(String id, int limit, boolean lastFirst) {
        return db.sql("""
                select blob_key, start, size from segments
                where resumable = ?
                order by start %s limit ?
                """.formatted(lastFirst ? "desc" : "asc"), id, limit)
                .query((row, n) -> new Segment(row.getString(1), row.getLong(2), row.getLong(3)))
                .list();
    }

    /** Makes this token the only writer, so that earlier ones can record nothing more. Also sets a deferred length. */
    Resumable takeOver(String owner, String id, long offset, @Nullable Long length, String token) {
        return db.write(owner, () -> {
            Resumable before = rows.current(id);
            if (before.received() != offset) {
                throw Resumable.conflict("Upload-Offset is " + offset + ", but " + before.received()
                                + " bytes have arrived. Continue from that offset.")
                        .withHeader("Upload-Offset", String.valueOf(before.received()));
            }
            if (length != null && (before.length() == null ? length < offset : !length.equals(before.length()))) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Upload-Length cannot change, or be less than what has arrived.");
            }
            Long known = length == null ? before.length() : length;
            storageLimits.announce(before.sender(), 0, known == null ? 0 : known - before.charged());
            db.sql(
                            "update resumables set writer = ?, asked = 0, length = ?, expires_at = ? where id = ?",
                            token,
                            known,
                            rows.expiry(),
                            id)
                    .update();
            return rows.current(id);
        });
    }

    /**
     * Records a synced segment, new or extended, unless another writer has taken over.
     *
     * @param last whether the writer is done. If it wrote the last byte it stays in the row, since it will commit
     */
    void record(
            String owner, String id, String token, @Nullable Segment segment, @Nullable String sha256, boolean last) {
        db.write(owner, () -> {
            Resumable before = rows.current(id);
            if (!token.equals(before.writer())) {
                throw Resumable.conflict("Another request has taken this upload over.");
            }
            heartbeats.checkLive(List.of(token));
            long received = segment == null ? before.received() : segment.start() + segment.size();
            if (segment != null) {
                db.sql("""
                        insert into segments (blob_key, resumable, start, size)
                        values (?, ?, ?, ?)
                        on conflict (blob_key) do update set size = excluded.size
                        """, segment.key(), id, segment.start(), segment.size()).update();
                storageLimits.charge(before.sender(), before.isReserved() ? 0 : received - before.received());
            }
            boolean complete = Objects.equals(before.length(), received);
            db.sql(
                            "update resumables set received = ?, sha256 = coalesce(sha256, ?), writer = ?, asked = 0, expires_at = ? where id = ?",
                            received,
                            complete ? sha256 : null,
                            last && !complete ? null : token,
                            rows.expiry(),
                            id)
                    .update();
            return received;
        });
    }

    Set<String> checkpointRequests() {
        return db.sql("select id from resumables where asked = 1")
                .query((row, n) -> row.getString(1))
                .set();
    }

    void requestCheckpoint(String id) {
        db.update("update resumables set asked = 1 where id = ? and writer is not null", id);
    }
}
