package dev.partwise.upload.resumable;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.commit.Gate;
import dev.partwise.upload.commit.Staging;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.stereotype.Component;

/** Adds chunks to a file: each whole or not at all, in any order, and as often as it likes if it is the same each time. */
@Component
public final class ChunkStore {
    private final Database db;
    private final ResumableRows rows;
    private final Heartbeats heartbeats;
    private final UploadCatalog uploads;
    private final FileContents contents;
    private final StorageLimits storageLimits;
    private final Gate gate;

    ChunkStore(
            Database db,
            ResumableRows rows,
            Heartbeats heartbeats,
            UploadCatalog uploads,
            FileContents contents,
            StorageLimits storageLimits,
            Gate gate) {
        this.db = db;
        this.rows = rows;
        this.heartbeats = heartbeats;
        this.uploads = uploads;
        this.contents = contents;
        this.storageLimits = storageLimits;
        this.gate = gate;
    }

    /** A chunk in the staging, and where it belongs. */
    public record StagedChunk(long start, BodyFile bytes) {}

    /** Shows the gates a file's type, if this chunk tells it. */
    public void checkType(Staging staging, StagedChunk staged, String path) throws IOException {
        if (staged.start() == 0 && staged.bytes().size() >= ContentTypes.HEAD) {
            String type = ContentTypes.of(staging.head(), path);
            staging.rules().checkType(path, type);
            gate.checkType(path, type);
        }
    }

    /**
     * Returns once the chunk is on disk, with the file as it is then.
     *
     * @param open finds or makes the file, within the write
     */
    public Resumable add(Staging staging, StagedChunk staged, Supplier<Resumable> open) throws IOException {
        AtomicReference<String> id = new AtomicReference<>();
        AtomicBoolean late = new AtomicBoolean();
        staging.commitChunk(key -> db.write(staging.caller().owner(), () -> {
            Resumable file = open.get();
            id.set(file.id());
            late.set(file.uploadId() != null);
            return !late.get() && record(file, staged, key);
        }));
        Resumable file = rows.current(requireNonNull(id.get()));
        if (late.get() && !isStored(file, staged)) {
            throw differs(staged);
        }
        return file;
    }

    private boolean record(Resumable file, StagedChunk staged, String key) {
        Optional<String> earlier = hashAt(file, staged.start());
        if (earlier.isPresent() && !earlier.get().equals(staged.bytes().sha256())) {
            throw differs(staged);
        }
        if (earlier.isPresent() || staged.bytes().size() == 0) {
            return false;
        }
        heartbeats.checkLive(List.of(key));
        storageLimits.charge(
                file.sender(), file.isReserved() ? 0 : staged.bytes().size());
        db.sql(
                        "insert into segments (blob_key, resumable, start, size, sha256) values (?, ?, ?, ?, ?)",
                        key,
                        file.id(),
                        staged.start(),
                        staged.bytes().size(),
                        staged.bytes().sha256())
                .update();
        // The writer is named so that other nodes leave the commit to this one.
        db.sql(
                        "update resumables set received = received + ?, last_start = ?, writer = ?, expires_at = ? where id = ?",
                        staged.bytes().size(),
                        staged.start(),
                        key,
                        rows.expiry(),
                        file.id())
                .update();
        return true;
    }

    /** Within a write: takes the chunks out of an unfinished file that are not marked as repeated. */
    public void dropUnlessRepeated(Resumable file) {
        String chunks = " from segments where resumable = ? and repeated = 0";
        long bytes = db.sql("select coalesce(sum(size), 0)" + chunks, file.id())
                .query((row, n) -> row.getLong(1))
                .single();
        contents.discard("select blob_key" + chunks, file.id());
        db.sql("delete" + chunks, file.id()).update();
        db.sql("update resumables set received = received - ? where id = ?", bytes, file.id())
                .update();
        storageLimits.charge(file.sender(), file.isReserved() ? 0 : -bytes);
    }

    /** The SHA-256 of the chunk that starts there, if it has arrived and its file is not committed. */
    public Optional<String> hashAt(Resumable file, long start) {
        return db.sql("select sha256 from segments where resumable = ? and start = ?", file.id(), start)
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** The upload that a file has become, unless that or its file has been deleted. It does not tell of a move. */
    public Optional<Upload> upload(Resumable file) {
        return Optional.ofNullable(file.uploadId())
                .flatMap(id -> uploads.find(file.sender().owner(), id))
                .filter(upload -> !upload.files().isEmpty())
                .map(upload -> upload.files().get(0).sentPath() != null
                                && uploads.changedAt(upload).isPresent()
                        ? upload.asSent()
                        : upload);
    }

    /** Whether a committed file is still there, and has these very bytes at this place. */
    public boolean isStored(Resumable file, StagedChunk staged) throws IOException {
        Optional<Upload> upload = upload(file);
        if (upload.isEmpty()) {
            return false;
        }
        try (InputStream in = contents.open(
                upload.get().files().get(0), staged.start(), staged.bytes().size())) {
            return DigestUtils.sha256Hex(in).equals(staged.bytes().sha256());
        }
    }

    private static Problem differs(StagedChunk staged) {
        return ErrorCode.INVALID_REQUEST.problem(
                "The chunk at byte " + staged.start()
                        + " differs from the one that came before it under this identifier. Give each file an identifier of its own, and send it again.");
    }
}
