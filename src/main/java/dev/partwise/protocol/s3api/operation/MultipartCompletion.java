package dev.partwise.protocol.s3api.operation;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.removal.Purger;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Sized;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlElement;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.ChecksumAlgorithm;
import dev.partwise.protocol.s3api.object.Destination;
import dev.partwise.protocol.s3api.object.HashingInput;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectInfo;
import dev.partwise.protocol.s3api.object.ObjectRows;
import dev.partwise.protocol.s3api.object.ObjectWriter;
import dev.partwise.upload.resumable.NumberedParts;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableRows;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** CompleteMultipartUpload. The upload is unchanged until the commit, so a refused request can be corrected and sent again. */
@Component
final class MultipartCompletion {
    private static final long SMALLEST_PART = 5 << 20;

    private final MultipartOperations uploads;
    private final NumberedParts parts;
    private final ResumableRows rows;
    private final ObjectWriter writer;
    private final ObjectRows objects;
    private final FileCatalog files;
    private final Purger purger;

    MultipartCompletion(
            MultipartOperations uploads,
            NumberedParts parts,
            ResumableRows rows,
            ObjectWriter writer,
            ObjectRows objects,
            FileCatalog files,
            Purger purger) {
        this.uploads = uploads;
        this.parts = parts;
        this.rows = rows;
        this.writer = writer;
        this.objects = objects;
        this.files = files;
        this.purger = purger;
    }

    void complete(Call call) throws IOException {
        Resumable upload = uploads.find(call);
        // Here the checksum header is that of the object, not of the body.
        ObjectChecksum stated = ObjectChecksum.stated(call.request().headers());
        call.request()
                .headers()
                .keySet()
                .removeIf(
                        name -> stated != null && name.equals(stated.algorithm().header()));
        List<XmlElement> listed =
                XmlElement.parse(call.body(), "CompleteMultipartUpload").all("Part");
        if (listed.isEmpty()) {
            throw S3Error.MalformedXML.because("List at least one Part.");
        }
        ObjectInfo info;
        try {
            info = store(call, upload, listed, stated);
        } catch (IOException | S3Exception | Problem failure) {
            // A client repeats the request when the response is lost, and the first one may end at any moment.
            Resumable now = uploads.find(call);
            if (now.uploadId() == null) {
                throw failure;
            }
            info = files.firstOfUpload(call.space(), now.uploadId())
                    .map(objects::of)
                    .filter(stored -> stored.etag().equals(etag(listed)))
                    .orElseThrow(MultipartOperations::noUpload);
        }
        call.response()
                .send(ObjectChecksum.addTo(
                                XmlReply.of("CompleteMultipartUploadResult")
                                        .add("Location", call.request().urlOf(call.key()))
                                        .add("Bucket", call.bucket())
                                        .add("Key", call.key())
                                        .add("ETag", info.quotedEtag()),
                                info.checksum())
                        .add(
                                "ChecksumType",
                                info.checksum() == null ? null : info.checksum().type()));
    }

    private static String etag(XmlElement part) {
        return part.required("ETag").strip().replace("\"", "");
    }

    private static String etag(List<XmlElement> listed) {
        return listed.stream().allMatch(part -> etag(part).matches("\\p{XDigit}{32}"))
                ? HexFormat.of()
                                .formatHex(ChecksumAlgorithm.MD5.ofAll(listed.stream()
                                        .map(part -> HexFormat.of().parseHex(etag(part)))))
                        + "-" + listed.size()
                : "";
    }

    private ObjectInfo store(Call call, Resumable upload, List<XmlElement> listed, @Nullable ObjectChecksum stated)
            throws IOException {
        List<NumberedParts.Part> chosen = choose(upload, listed);
        String size = call.request().header("x-amz-mp-object-size");
        if (size != null && !size.equals(String.valueOf(Sized.total(chosen)))) {
            throw S3Error.InvalidRequest.because(
                    "The parts have " + Sized.total(chosen) + " bytes, not those of x-amz-mp-object-size.");
        }
        String type = call.request().header("x-amz-checksum-type");
        String begun = MultipartState.of(upload).type();
        if (type != null && begun != null && !type.equals(begun)) {
            throw S3Error.BadDigest.because(
                    "x-amz-checksum-type is " + Problem.quote(type) + ", but the upload was begun with " + begun + ".");
        }
        Destination to = Destination.of(call.request(), call.access());
        Joined joined = new Joined(upload, chosen, etag(listed), stated);
        writer.check(to);
        call.response().keepAlive();
        try {
            return writer.put(to, joined);
        } catch (NoSuchFileException e) {
            throw S3Error.InvalidPart.because("A part was replaced or removed while the upload was being completed.");
        } finally {
            purger.purge();
        }
    }

    private List<NumberedParts.Part> choose(Resumable upload, List<XmlElement> listed) {
        List<Integer> numbers = listed.stream()
                .map(part -> S3Request.number(
                        "PartNumber", part.required("PartNumber").strip()))
                .toList();
        if (!numbers.equals(numbers.stream().sorted().distinct().toList())) {
            throw S3Error.InvalidPartOrder.because("List each part once, in ascending order of their numbers.");
        }
        Map<Integer, NumberedParts.Part> stored =
                parts.partsAfter(upload.id(), 0, MultipartOperations.MOST_PARTS).stream()
                        .collect(Collectors.toMap(NumberedParts.Part::number, part -> part));
        List<NumberedParts.Part> chosen = new ArrayList<>();
        for (int number : numbers) {
            NumberedParts.Part part = stored.get(number);
            if (part == null || !matches(listed.get(chosen.size()), MultipartState.PartDetails.of(part))) {
                throw S3Error.InvalidPart.because(
                        "Part " + number + " has not been uploaded, or has another ETag or checksum.");
            }
            chosen.add(part);
        }
        for (NumberedParts.Part part : chosen.subList(0, chosen.size() - 1)) {
            if (part.size() < SMALLEST_PART) {
                throw S3Error.EntityTooSmall.because("Part " + part.number() + " has " + part.size()
                        + " bytes, but all except the last need 5 MiB.");
            }
        }
        return chosen;
    }

    private static boolean matches(XmlElement listed, MultipartState.PartDetails part) {
        String checksum = part.checksum() == null
                ? null
                : listed.text(part.checksum().algorithm().element());
        return etag(listed).equals(part.etag())
                && (checksum == null
                        || checksum.strip()
                                .equals(requireNonNull(part.checksum()).value()));
    }

    /** The chosen parts as one object. */
    private final class Joined implements ObjectWriter.Content {
        private final Resumable upload;
        private final MultipartState state;
        private final List<NumberedParts.Part> chosen;
        private final List<ObjectInfo.Part> described;
        private final String etag;
        private final @Nullable ObjectChecksum stated;
        private final @Nullable ObjectChecksum composite;
        private final HashingInput in;

        Joined(Resumable upload, List<NumberedParts.Part> chosen, String etag, @Nullable ObjectChecksum stated) {
            this.upload = upload;
            this.state = MultipartState.of(upload);
            this.chosen = chosen;
            this.described = chosen.stream()
                    .map(part -> new ObjectInfo.Part(
                            part.number(),
                            part.size(),
                            MultipartState.PartDetails.of(part).checksum()))
                    .toList();
            this.etag = etag;
            this.stated = stated;
            ChecksumAlgorithm algorithm =
                    state.algorithm() != null || stated == null ? state.algorithm() : stated.algorithm();
            this.composite = algorithm != null && state.composite() ? ofParts(algorithm) : null;
            this.in = new HashingInput(parts.open(chosen), false, composite == null ? algorithm : null);
        }

        private ObjectChecksum ofParts(ChecksumAlgorithm algorithm) {
            byte[] value = algorithm.ofAll(described.stream()
                    .map(part -> Base64.getDecoder()
                            .decode(requireNonNull(part.checksum()).value())));
            return new ObjectChecksum(algorithm, Base64.getEncoder().encodeToString(value) + "-" + described.size());
        }

        @Override
        public InputStream open() {
            return in;
        }

        @Override
        public long length() {
            return Sized.total(chosen);
        }

        @Override
        public ObjectInfo verify(long size, String sha256) {
            if (size != length()) {
                throw ErrorCode.INTERNAL.problem("A stored part is shorter than it was. Upload the parts again.");
            }
            ObjectChecksum checksum = composite == null ? in.finish().checksum() : composite;
            if (checksum != null) {
                checksum.verify(stated);
            }
            return new ObjectInfo(etag, state.headers(), checksum);
        }

        @Override
        public List<ObjectInfo.Part> parts() {
            return described;
        }

        @Override
        public long charged() {
            return upload.received();
        }

        @Override
        public void commit(String uploadId) {
            rows.consume(parts.requireOpen(upload.id()), uploadId);
        }
    }
}
