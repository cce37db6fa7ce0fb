package dev.partwise.protocol.s3api.operation;

import dev.partwise.files.download.ByteRange;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Sized;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import dev.partwise.protocol.s3api.object.Destination;
import dev.partwise.protocol.s3api.object.HashingInput;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectKeys;
import dev.partwise.protocol.s3api.object.ObjectWriter;
import dev.partwise.protocol.s3api.object.Payload;
import dev.partwise.protocol.s3api.object.S3Object;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.resumable.ChunkStore;
import dev.partwise.upload.resumable.NumberedParts;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableRows;
import dev.partwise.upload.resumable.UnfinishedUploads;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Begins and aborts multipart uploads, and stores and lists their parts. */
@Component
final class MultipartOperations {
    static final int MOST_PARTS = 10_000;

    private static final int PAGE = 1000;
    private static final Pattern RANGE = Pattern.compile("bytes=(\\d{1,18})-(\\d{1,18})");

    private final Buckets buckets;
    private final ObjectWriter writer;
    private final WriteOperations copies;
    private final ResumableRows rows;
    private final NumberedParts parts;
    private final UnfinishedUploads unfinished;
    private final StagingArea stagingArea;
    private final ChunkStore chunks;
    private final Clock clock;

    MultipartOperations(
            Buckets buckets,
            ObjectWriter writer,
            WriteOperations copies,
            ResumableRows rows,
            NumberedParts parts,
            UnfinishedUploads unfinished,
            StagingArea stagingArea,
            ChunkStore chunks,
            Clock clock) {
        this.buckets = buckets;
        this.writer = writer;
        this.copies = copies;
        this.rows = rows;
        this.parts = parts;
        this.unfinished = unfinished;
        this.stagingArea = stagingArea;
        this.chunks = chunks;
        this.clock = clock;
    }

    static int partNumber(S3Request request) {
        int number = request.number("partNumber", 0);
        if (number < 1 || number > MOST_PARTS) {
            throw S3Error.InvalidArgument.because("partNumber must be from 1 to " + MOST_PARTS + ".");
        }
        return number;
    }

    static S3Exception noUpload() {
        return S3Error.NoSuchUpload.because(
                "There is no such multipart upload for this key. It may have been completed or aborted, or have expired.");
    }

    /** The request's upload, which may have been completed. */
    Resumable find(Call call) {
        buckets.get(call.space(), call.bucket());
        return rows.find(call.access().caller(), call.request().parameter("uploadId"), Resumable.Kind.MULTIPART)
                .filter(upload -> upload.description().path().equals(call.bucket() + "/" + call.key()))
                .orElseThrow(MultipartOperations::noUpload);
    }

    private Resumable open(Call call) {
        return Optional.of(find(call))
                .filter(upload -> upload.uploadId() == null)
                .orElseThrow(MultipartOperations::noUpload);
    }

    void create(Call call) throws IOException {
        if (ObjectKeys.isFolder(call.key())) {
            throw S3Error.InvalidArgument.because("A key that ends in a slash is a folder, and cannot have content.");
        }
        Destination to = Destination.of(call.request(), call.access());
        writer.check(to);
        MultipartState state = MultipartState.of(call.request());
        Resumable upload = parts.create(
                call.access().caller(), to.path(), JsonMapper.shared().writeValueAsString(state));
        call.response().header("x-amz-checksum-algorithm", state.algorithm());
        call.response().header("x-amz-checksum-type", state.type());
        call.response()
                .send(XmlReply.of("InitiateMultipartUploadResult")
                        .add("Bucket", call.bucket())
                        .add("Key", call.key())
                        .add("UploadId", upload.id()));
    }

    void putPart(Call call) throws IOException {
        Resumable upload = open(call);
        MultipartState.PartDetails part =
                store(call, upload, call.payload(MultipartState.of(upload).algorithm()));
        call.response().header("ETag", '"' + part.etag() + '"');
        if (part.checksum() != null) {
            call.response()
                    .header(
                            part.checksum().algorithm().header(),
                            part.checksum().value());
        }
    }

    void copyPart(Call call) throws IOException {
        Resumable upload = open(call);
        S3Object source = copies.source(call);
        ByteRange range = range(call.request().header("x-amz-copy-source-range"), source.size());
        call.response().keepAlive();
        try (InputStream in = copies.open(source, range.start(), range.length())) {
            MultipartState.PartDetails part = store(
                    call,
                    upload,
                    new Payload(
                            in,
                            range.length(),
                            Map.of(),
                            MultipartState.of(upload).algorithm()));
            call.response()
                    .send(ObjectChecksum.addTo(
                            XmlReply.of("CopyPartResult")
                                    .add("ETag", '"' + part.etag() + '"')
                                    .add("LastModified", Instant.ofEpochMilli(part.storedAt())),
                            part.checksum()));
        }
    }

    private static ByteRange range(@Nullable String header, long size) {
        if (header == null) {
            return new ByteRange(0, size);
        }
        Matcher range = RANGE.matcher(header);
        if (!range.matches() || Long.parseLong(range.group(1)) > Long.parseLong(range.group(2))) {
            throw S3Error.InvalidArgument.because("x-amz-copy-source-range must look like bytes=FIRST-LAST.");
        }
        if (Long.parseLong(range.group(2)) >= size) {
            throw S3Error.InvalidRange.because(
                    "x-amz-copy-source-range goes past the source, which has " + size + " bytes.");
        }
        return new ByteRange(
                Long.parseLong(range.group(1)), Long.parseLong(range.group(2)) - Long.parseLong(range.group(1)) + 1);
    }

    private MultipartState.PartDetails store(Call call, Resumable upload, Payload payload) throws IOException {
        int number = partNumber(call.request());
        String path = upload.description().path();
        long replaced = Sized.total(parts.partsAfter(upload.id(), number - 1, 1).stream()
                .filter(part -> part.number() == number)
                .toList());
        try (Staging staging =
                stagingArea.open(call.access().caller(), replaced).forChunk()) {
            BodyFile bytes = BodyReader.readFile(payload.content(), payload.length(), path, call.limits(), staging)
                    .files()
                    .get(0);
            HashingInput.Hashes hashes = payload.verify(bytes.size(), bytes.sha256());
            chunks.checkType(staging, new ChunkStore.StagedChunk(number - 1L, bytes), path);
            MultipartState.PartDetails details =
                    new MultipartState.PartDetails(hashes.etag(), hashes.checksum(), clock.millis());
            parts.put(
                    staging,
                    upload.id(),
                    number,
                    bytes.size(),
                    JsonMapper.shared().writeValueAsString(details));
            return details;
        } catch (Problem problem) {
            open(call);
            throw problem;
        }
    }

    void listParts(Call call) throws IOException {
        Resumable upload = open(call);
        MultipartState state = MultipartState.of(upload);
        int marker = call.request().number("part-number-marker", 0);
        int limit = Math.min(PAGE, call.request().number("max-parts", PAGE));
        List<NumberedParts.Part> found = parts.partsAfter(upload.id(), marker, limit + 1);
        List<NumberedParts.Part> page = found.subList(0, Math.min(limit, found.size()));
        XmlReply xml = XmlReply.of("ListPartsResult")
                .add("Bucket", call.bucket())
                .add("Key", call.key())
                .add("UploadId", upload.id())
                .owner("Initiator", call.space())
                .owner("Owner", call.space())
                .add("StorageClass", "STANDARD")
                .add("ChecksumAlgorithm", state.algorithm())
                .add("ChecksumType", state.type())
                .add("PartNumberMarker", marker)
                .add(
                        "NextPartNumberMarker",
                        page.isEmpty() ? marker : page.get(page.size() - 1).number())
                .add("MaxParts", limit)
                .add("IsTruncated", found.size() > limit);
        for (NumberedParts.Part part : page) {
            MultipartState.PartDetails details = MultipartState.PartDetails.of(part);
            xml.open("Part")
                    .add("PartNumber", part.number())
                    .add("LastModified", Instant.ofEpochMilli(details.storedAt()))
                    .add("ETag", '"' + details.etag() + '"')
                    .add("Size", part.size());
            ObjectChecksum.addTo(xml, details.checksum()).end();
        }
        call.response().send(xml);
    }

    void abort(Call call) {
        unfinished.discard(call.space(), open(call).id());
        call.response().status(204);
    }
}
