package dev.partwise.upload.resumable;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.removal.Purger;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.commit.Staging;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.stereotype.Component;

/**
 * Stores uploads whose parts have numbers instead of offsets, and can be replaced or left out. A part is a segment whose
 * start is its number, and counts against the quota once it has arrived.
 */
@Component
public final class NumberedParts {
    private final Database db;
    private final ResumableRows rows;
    private final Heartbeats heartbeats;
    private final FileContents contents;
    private final StorageLimits storageLimits;
    private final BlobStore blobs;
    private final Purger purger;
    private final Limits limits;

    /** A stored part, with the details that its protocol gave. */
    public record Part(int number, long size, String key, String details) implements Sized {}

    /** An unfinished upload. */
    public record Listed(String id, String path, Instant createdAt) {}

    NumberedParts(
            Database db,
            ResumableRows rows,
            Heartbeats heartbeats,
            FileContents contents,
            StorageLimits storageLimits,
            BlobStore blobs,
            Purger purger,
            Settings settings) {
        this.db = db;
        this.rows = rows;
        this.heartbeats = heartbeats;
        this.contents = contents;
        this.storageLimits = storageLimits;
        this.blobs = blobs;
        this.purger = purger;
        this.limits = settings.limits();
    }

    /** The ids sort in the order in which the uploads began. */
    public Resumable create(Caller caller, String path, String protocolState) {
        String id = Long.toString(db.millis(), 36) + Ids.next();
        String description = new FileDescription(null, path, Map.of(), List.of()).toJson();
        return db.write(caller.owner(), () -> {
            Resumable upload = rows.insert(
                    id, caller, new Resumable.Plan(Resumable.Kind.MULTIPART, description, protocolState, true, null));
            db.sql("update resumables set listed_path = ? where id = ?", path, id)
                    .update();
            return upload;
        });
    }

    /** Returns once the staging's one file is on disk as the part with that number. Throws a 404 if the upload has ended. */
    public void put(Staging staging, String id, int number, long size, String details) throws IOException {
        AtomicBoolean replaced = new AtomicBoolean();
        staging.commitChunk(key -> db.write(staging.caller().owner(), () -> {
            Resumable upload = requireOpen(id);
            heartbeats.checkLive(List.of(key));
            contents.discard("select blob_key from segments where resumable = ? and start = ?", id, number);
            Optional<Long> earlier = db.sql(
                            "delete from segments where resumable = ? and start = ? returning size", id, number)
                    .query((row, n) -> row.getLong(1))
                    .optional();
            replaced.set(earlier.isPresent());
            long growth = size - earlier.orElse(0L);
            new BodyLimits(limits).checkFileSize("The file", upload.received() + growth);
            storageLimits.charge(upload.sender(), growth);
            db.sql(
                            "insert into segments (blob_key, resumable, start, size, details) values (?, ?, ?, ?, ?)",
                            key,
                            id,
                            number,
                            size,
                            details)
                    .update();
            db.sql(
                            "update resumables set received = received + ?, expires_at = ? where id = ?",
                            growth,
                            rows.expiry(),
                            id)
                    .update();
            return true;
        }));
        if (replaced.get()) {
            purger.purge();
        }
    }

    /** Throws a 404 if the upload has been committed or removed. */
    public Resumable requireOpen(String id) {
        return rows.find(id).filter(upload -> upload.uploadId() == null).orElseThrow(() -> Resumable.missing(id));
    }

    /** Up to that many parts, by number. */
    public List<Part> partsAfter(String id, int number, int limit) {
        return db.sql(
                        "select start, size, blob_key, details from segments where resumable = ? and start > ? order by start limit ?",
                        id,
                        number,
                        limit)
                .query((row, n) -> {
                    Memory.current().reserveAtMost(Memory.PER_PART);
                    return new Part(row.getInt(1), row.getLong(2), row.getString(3), row.getString(4));
                })
                .list();
    }

    /** Reading throws NoSuchFileException if one of them has been replaced or removed meanwhile. */
    public InputStream open(List<Part> parts) {
        return new SegmentsInput(
                blobs,
                parts.stream()
                        .map(part -> new Resumable.Segment(part.key(), part.number(), part.size()))
                        .toList());
    }

    /** The caller's unfinished uploads whose paths have a prefix, after a path and an id, by path and then by id. */
    public List<Listed> list(Caller caller, String prefix, String afterPath, String afterId, int limit) {
        return db.sql("""
                        select id, listed_path, created_at from resumables
                        where owner = :owner and listed_path is not null and upload_id is null and actor_id = :actor and expires_at > :now
                            and listed_path >= :prefix and substr(listed_path, 1, length(:prefix)) = :prefix
                            and (listed_path > :path or (listed_path = :path and id > :id))
                        order by listed_path, id limit :limit
                        """)
                .params(Map.of(
                        "owner",
                        caller.owner(),
                        "actor",
                        caller.actorId(),
                        "now",
                        db.millis(),
                        "limit",
                        limit,
                        "prefix",
                        prefix.replace('\0', '\1'),
                        "path",
                        afterPath.replace('\0', '\1'),
                        "id",
                        afterId.replace('\0', '\1')))
                .query((row, n) -> new Listed(row.getString(1), row.getString(2), Rows.time(row, "created_at")))
                .list();
    }
}
