package dev.partwise.upload.resumable;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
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

/** Adds chunks to a file atomically and in any order. A chunk may be repeated if its content is the same. */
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

    /** A chunk in the staging, and its offset in the file. */
    public record StagedChunk(long start, BodyFile bytes) {}

    /** Checks the file's type, if this chunk contains enough of the file's start to detect it. */
    public void checkType(Staging staging, StagedChunk staged, String path) throws IOException {
        if (staged.start() == 0 && staged.bytes().size() >= ContentTypes.HEAD) {
            String type = ContentTypes.of(staging.head(), path);
            staging.rules().checkType(path, type);
            gate.checkType(path, type);
        }
    }

    /**
     * Returns the updated file once the chunk is on disk.
     *
     * @param open finds or creates the file, in the transaction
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
        // Setting the writer makes other nodes leave the commit to this one.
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

    /** Removes the chunks of an unfinished file that are not marked as repeated. Runs in a transaction. */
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

    /** Returns the SHA-256 of the chunk at that offset, if it has arrived and its file is not committed. */
    public Optional<String> hashAt(Resumable file, long start) {
        return db.sql("select sha256 from segments where resumable = ? and start = ?", file.id(), start)
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** Returns the upload that a file became, unless it was deleted. A later move is not revealed, nor a number to outsiders. */
    public Optional<Upload> upload(Resumable file) {
        return Optional.ofNullable(file.uploadId())
                .flatMap(id -> uploads.find(file.sender().owner(), id))
                .filter(upload -> !upload.files().isEmpty())
                .map(upload -> {
                    StoredFile stored = upload.files().get(0);
                    if (uploads.changedAt(upload).isPresent()) {
                        return upload.asSent();
                    }
                    String asked = FilePaths.join(
                            FilePaths.parentOf(stored.path()), stored.asSent().filename());
                    return stored.request() == null ? upload : upload.withFiles(List.of(stored.at(asked)));
                });
    }

    /** Whether a committed file still exists and has the chunk's bytes at the chunk's offset. */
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
                        + " differs from an earlier one with this identifier. Give each file an identifier of its own, and send it again.");
    }
}
