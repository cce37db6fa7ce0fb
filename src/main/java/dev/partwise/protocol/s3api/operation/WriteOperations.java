package dev.partwise.protocol.s3api.operation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.files.catalog.BlobPins;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.platform.text.Charsets;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import dev.partwise.protocol.s3api.object.ChecksumAlgorithm;
import dev.partwise.protocol.s3api.object.Destination;
import dev.partwise.protocol.s3api.object.HashingInput;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectInfo;
import dev.partwise.protocol.s3api.object.ObjectKeys;
import dev.partwise.protocol.s3api.object.ObjectWriter;
import dev.partwise.protocol.s3api.object.Payload;
import dev.partwise.protocol.s3api.object.S3Object;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** PutObject and CopyObject. */
@Component
final class WriteOperations {
    private final Buckets buckets;
    private final ObjectWriter writer;
    private final FileContents contents;
    private final BlobPins pins;

    WriteOperations(Buckets buckets, ObjectWriter writer, FileContents contents, BlobPins pins) {
        this.buckets = buckets;
        this.writer = writer;
        this.contents = contents;
        this.pins = pins;
    }

    void put(Call call) throws IOException {
        ObjectInfo info = writer.put(
                Destination.of(call.request(), call.access()),
                ObjectWriter.content(
                        call.payload(null), ObjectInfo.headersOf(call.request().headers()), size -> {}));
        call.response().header("ETag", info.quotedEtag());
        ObjectChecksum.addTo(call.response(), info.checksum());
    }

    /** The object that x-amz-copy-source names, if it meets the request's conditions. */
    S3Object source(Call call) {
        call.access().require(UserPrincipal.READ, "read the source of a copy");
        if (!call.request()
                .headers()
                .getOrDefault("x-amz-source-expected-bucket-owner", call.space())
                .equals(call.space())) {
            throw S3Error.AccessDenied.because(
                    "The source's owner is " + call.space() + ", not the one in x-amz-source-expected-bucket-owner.");
        }
        String header = Charsets.guess(
                requireNonNull(call.request().header("x-amz-copy-source")).getBytes(ISO_8859_1), null);
        String[] nameAndVersion = header.split("\\?versionId=", 2);
        String[] halves =
                S3Request.decode(nameAndVersion[0]).replaceFirst("^/", "").split("/", 2);
        if (halves.length < 2 || halves[1].isEmpty()) {
            throw S3Error.InvalidArgument.because("x-amz-copy-source must be BUCKET/KEY.");
        }
        Unsupported.checkVersion(nameAndVersion.length < 2 ? null : nameAndVersion[1]);
        S3Object source = buckets.object(call.space(), halves[0], halves[1]);
        if (!ReadConditions.check(call.request(), "x-amz-copy-source-", source)) {
            throw S3Error.PreconditionFailed.because(
                    "The source does not meet x-amz-copy-source-if-none-match or -if-modified-since.");
        }
        return source;
    }

    /** Reads a range of an object, whose bytes stay even if it is deleted meanwhile. */
    InputStream open(S3Object object, long start, long length) throws IOException {
        if (object.item().isFolder()) {
            return InputStream.nullInputStream();
        }
        BlobPins.Pin pin = pins.pin(List.of(object.item().shownFile()));
        try {
            return new FilterInputStream(contents.open(object.item().shownFile(), start, length)) {
                @Override
                public void close() throws IOException {
                    try (pin) {
                        super.close();
                    }
                }
            };
        } catch (IOException | RuntimeException e) {
            pin.close();
            throw e;
        }
    }

    void copy(Call call) throws IOException {
        Destination to = Destination.of(call.request(), call.access());
        String directive = call.request().headers().getOrDefault("x-amz-metadata-directive", "COPY");
        if (!directive.matches("COPY|REPLACE")) {
            throw S3Error.InvalidArgument.because("x-amz-metadata-directive can only be COPY or REPLACE.");
        }
        S3Object source = source(call);
        ChecksumAlgorithm asked = ChecksumAlgorithm.parse(call.request().header("x-amz-checksum-algorithm"));
        if (directive.equals("COPY")
                && asked == null
                && source.key().equals(to.key())
                && source.item().path().equals(to.path())) {
            throw S3Error.InvalidRequest.because(
                    "Copying an object to itself changes nothing. To change its metadata, set x-amz-metadata-directive to REPLACE.");
        }
        Map<String, String> headers = directive.equals("COPY")
                ? source.info().headers()
                : ObjectInfo.headersOf(call.request().headers());
        writer.check(to);
        call.response().keepAlive();
        ObjectInfo info;
        Instant time;
        if (source.item().isFolder() || ObjectKeys.isFolder(to.key())) {
            try (InputStream in = open(source, 0, source.size())) {
                info = writer.put(
                        to, ObjectWriter.content(new Payload(in, source.size(), Map.of(), asked), headers, size -> {}));
            }
            time = buckets.object(call.space(), to.bucket(), to.key()).lastModified();
        } else {
            HashingInput.Hashes hashes = hashes(source, asked);
            info = new ObjectInfo(hashes.etag(), headers, hashes.checksum());
            time = writer.copy(to, source.item().shownFile(), info);
        }
        call.response()
                .send(ObjectChecksum.addTo(
                                XmlReply.of("CopyObjectResult")
                                        .add("ETag", info.quotedEtag())
                                        .add("LastModified", time),
                                info.checksum())
                        .add(
                                "ChecksumType",
                                info.checksum() == null ? null : info.checksum().type()));
    }

    /** A copy is one part, so its ETag is its MD5. The source is read only if that or the checksum is not known. */
    private HashingInput.Hashes hashes(S3Object source, @Nullable ChecksumAlgorithm asked) throws IOException {
        ObjectChecksum known = source.info().checksum();
        ChecksumAlgorithm algorithm = asked != null || known == null ? asked : known.algorithm();
        if (!source.info().etag().contains("-") && algorithm == (known == null ? null : known.algorithm())) {
            return new HashingInput.Hashes(source.info().etag(), known);
        }
        try (HashingInput in = new HashingInput(open(source, 0, source.size()), true, algorithm)) {
            in.transferTo(OutputStream.nullOutputStream());
            return in.finish();
        }
    }
}
