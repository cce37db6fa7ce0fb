package dev.partwise.upload.resumable;

import dev.partwise.files.catalog.Upload;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Sized;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.commit.HeldFiles;
import dev.partwise.upload.resumable.Resumable.Segment;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Turns the segments of a complete resumable upload into one file of an upload. */
@Component
final class Assembler implements HeldFiles {
    private final ResumableRows rows;
    private final SegmentRows segmentRows;
    private final BlobStore blobs;
    private final FileChecksums fileChecksums;

    Assembler(ResumableRows rows, SegmentRows segmentRows, BlobStore blobs, FileChecksums fileChecksums) {
        this.fileChecksums = fileChecksums;
        this.segmentRows = segmentRows;
        this.rows = rows;
        this.blobs = blobs;
    }

    @Override
    public Body stage(Caller caller, String id, Slot slot, BodyLimits bodyLimits) throws IOException {
        // Read the segments first: if the row is still uncommitted afterwards, the list is complete.
        List<Segment> segments = Ids.isPlausible(id) ? segmentRows.segments(id, Integer.MAX_VALUE, false) : List.of();
        Resumable resumable =
                requireReady(rows.get(caller, id, Resumable.Kind.TUS, Resumable.Kind.CHUNKS, Resumable.Kind.FILEPOND));
        if (Sized.total(segments) != resumable.received()) {
            throw incomplete(resumable);
        }
        // Format 1 accepted _share from any token and ignored it. For a held file, the committing request decides.
        FileDescription described = resumable.mayShare() && !resumable.hold()
                ? resumable.description()
                : resumable.description().withoutShare();
        bodyLimits.addText(described.fields().toString().length());
        bodyLimits.checkFileSize("The file " + Problem.quote(described.path()), resumable.received());
        Checksums checksums = new Checksums(
                resumable.kind() == Resumable.Kind.TUS ? fileChecksums.of(id) : List.of(),
                "the file " + Problem.quote(described.path()));
        try (InputStream in = checksums.watch(new SegmentsInput(blobs, segments))) {
            String field = described.field();
            if (segments.size() != 1
                    || !blobs.link(
                            segments.get(0).key(),
                            resumable.received(),
                            slot.keyFor(segments.get(0).key(), resumable.received()))) {
                BodyFile copy = new FileReceiver(slot, bodyLimits)
                        .receive(in, described.path())
                        .named(field, described.path());
                checksums.verify();
                return described.toBody(copy);
            }
            byte[] head = in.readNBytes(ContentTypes.HEAD);
            String type = ContentTypes.of(head, described.path());
            slot.typeKnown(described.path(), type);
            String sha256 = resumable.sha256() != null
                    ? resumable.sha256()
                    : DigestUtils.sha256Hex(new SequenceInputStream(new ByteArrayInputStream(head), in));
            verify(checksums, in);
            return described.toBody(
                    new BodyFile(field, described.path(), type, resumable.received(), sha256, pixels(type, segments)));
        } catch (NoSuchFileException e) {
            requireReady(rows.current(id));
            // The blob is gone, so the database was restored from an older backup.
            rows.remove(id);
            throw Resumable.missing(id);
        }
    }

    private @Nullable PixelSize pixels(String type, List<Segment> segments) throws IOException {
        try (InputStream in = new SegmentsInput(blobs, segments)) {
            return PictureHeader.read(type, in).upright();
        }
    }

    /** Verifies the checksums that a part was created with, except those that describe the whole file. */
    void verifyPart(Resumable part, List<Checksum> ofWhole) throws IOException {
        List<Checksum> stated = FileChecksums.without(fileChecksums.of(part.id()), ofWhole);
        List<Segment> segments =
                stated.isEmpty() ? List.of() : segmentRows.segments(part.id(), Integer.MAX_VALUE, false);
        // If the segments are gone, the part has already been verified and joined.
        if (Sized.total(segments) == part.received()) {
            Checksums checksums = new Checksums(stated, "the part " + Problem.quote(part.id()));
            try (InputStream in = checksums.watch(new SegmentsInput(blobs, segments))) {
                verify(checksums, in);
            }
        }
    }

    private static void verify(Checksums checksums, InputStream rest) throws IOException {
        if (!checksums.isEmpty()) {
            rest.transferTo(OutputStream.nullOutputStream());
            checksums.verify();
        }
    }

    @Override
    public long consume(String id, Upload upload) {
        Resumable resumable = requireReady(rows.current(id));
        rows.consume(resumable, upload.id());
        return resumable.metadata().length();
    }

    private static Resumable requireReady(Resumable resumable) {
        if (resumable.uploadId() != null) {
            throw ErrorCode.INVALID_REQUEST.problem("_tus names " + Problem.quote(resumable.id())
                    + ", which is part of the upload " + resumable.uploadId() + " already.");
        }
        if (!resumable.isComplete()) {
            throw incomplete(resumable);
        }
        return resumable;
    }

    private static Problem incomplete(Resumable resumable) {
        return ErrorCode.INVALID_REQUEST.problem("_tus names " + Problem.quote(resumable.id()) + ", of which only "
                + resumable.received() + " bytes have arrived. Finish it first.");
    }
}
