package dev.partwise.upload.resumable;

import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.upload.body.Checksum;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Joins parts that were sent in parallel into one upload. Their bytes are not moved until the commit. */
@Component
public final class Concatenation {
    private final Database db;
    private final ResumableRows rows;
    private final Appender appender;
    private final StorageLimits storageLimits;
    private final Heartbeats heartbeats;
    private final Assembler assembler;
    private final FileChecksums fileChecksums;

    Concatenation(
            Database db,
            ResumableRows rows,
            Appender appender,
            StorageLimits storageLimits,
            Heartbeats heartbeats,
            Assembler assembler,
            FileChecksums fileChecksums) {
        this.assembler = assembler;
        this.fileChecksums = fileChecksums;
        this.storageLimits = storageLimits;
        this.heartbeats = heartbeats;
        this.db = db;
        this.rows = rows;
        this.appender = appender;
    }

    /** A retry with the same parts, as after a lost response, returns the same upload. */
    public Resumable join(
            Caller caller, List<String> partIds, String metadata, String protocolState, List<Checksum> checksums)
            throws IOException {
        if (Set.copyOf(partIds).size() < partIds.size()) {
            throw ErrorCode.INVALID_REQUEST.problem("Upload-Concat names a part twice.");
        }
        for (String id : partIds) {
            assembler.verifyPart(finishedPart(caller, id), checksums);
        }
        return db.write(caller.owner(), () -> {
            List<Resumable> parts =
                    partIds.stream().map(id -> finishedPart(caller, id)).toList();
            Optional<Resumable> earlier =
                    Optional.ofNullable(parts.get(0).uploadId()).map(rows::current);
            if (earlier.isPresent()
                    && earlier.get().protocolState().equals(protocolState)
                    && earlier.get().metadata().equals(metadata)) {
                return earlier.get();
            }
            if (parts.stream().anyMatch(part -> part.uploadId() != null)) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Upload-Concat names a part that is in another upload already.");
            }
            long length = parts.stream().mapToLong(Resumable::received).sum();
            appender.checkRoom(caller, length);
            // The length is set later, so that the joined upload is charged only once its parts no longer are.
            Resumable whole = rows.insert(Ids.next(), caller, Resumable.Plan.tus(false, metadata, protocolState, null));
            fileChecksums.save(whole, checksums);
            long start = 0;
            for (Resumable part : parts) {
                db.sql(
                                "update segments set resumable = ?, start = start + ? where resumable = ?",
                                whole.id(),
                                start,
                                part.id())
                        .update();
                rows.consume(part, whole.id());
                start += part.received();
            }
            storageLimits.charge(caller.sender(), length);
            db.sql(
                            "update resumables set length = ?, received = ?, writer = ? where id = ?",
                            length,
                            length,
                            heartbeats.id(),
                            whole.id())
                    .update();
            return rows.current(whole.id());
        });
    }

    private Resumable finishedPart(Caller caller, String id) {
        Resumable part = rows.get(caller, id, Resumable.Kind.PART, Resumable.Kind.TUS);
        if (part.kind() != Resumable.Kind.PART || !part.isComplete()) {
            throw ErrorCode.INVALID_REQUEST.problem("Upload-Concat names " + Problem.quote(id) + ", which "
                    + (part.kind() != Resumable.Kind.PART
                            ? "was not created with Upload-Concat: partial."
                            : "is not finished."));
        }
        return part;
    }
}
