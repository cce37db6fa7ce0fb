package dev.partwise.protocol.s3api.operation;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.download.ByteRange;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectInfo;
import dev.partwise.protocol.s3api.object.ObjectRows;
import dev.partwise.protocol.s3api.object.S3Object;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** GetObject, HeadObject and GetObjectAttributes. */
@Component
final class ReadOperations {
    private static final int MOST_PARTS = 1000;

    private final Buckets buckets;
    private final ObjectRows rows;
    private final Downloads downloads;

    ReadOperations(Buckets buckets, ObjectRows rows, Downloads downloads) {
        this.buckets = buckets;
        this.rows = rows;
        this.downloads = downloads;
    }

    /** The bytes to send, and their checksum if one is known. */
    private record Selection(
            @Nullable ByteRange range, @Nullable ObjectChecksum checksum) {}

    void get(Call call) throws IOException {
        S3Object object = buckets.object(call.space(), call.bucket(), call.key());
        S3Response response = call.response();
        boolean modified = ReadConditions.check(call.request(), "", object);
        Selection selection = modified ? select(call, object) : new Selection(null, null);
        // A cookie is sent to every port of its host, so an uploaded page must not run here either.
        DownloadOptions.SHOWN.apply(response.http());
        response.http().setHeader("Cache-Control", null);
        response.header("ETag", object.info().quotedEtag());
        response.http().setDateHeader("Last-Modified", object.lastModified().toEpochMilli());
        if (!modified) {
            Stream.of("cache-control", "expires")
                    .forEach(name ->
                            response.header(name, object.info().headers().get(name)));
            response.status(304);
            return;
        }
        describe(call, object);
        if ("ENABLED".equalsIgnoreCase(call.request().header("x-amz-checksum-mode")) && selection.checksum() != null) {
            response.header(
                    selection.checksum().algorithm().header(),
                    selection.checksum().value());
            response.header(
                    "x-amz-checksum-type",
                    requireNonNullElse(object.info().checksum(), selection.checksum())
                            .type());
        }
        ByteRange range = selection.range();
        if (range == null) {
            response.http().setContentLengthLong(object.size());
        } else {
            range.describe(response.http(), object.size());
        }
        if (!object.item().isFolder()) {
            downloads.sendBytes(
                    object.item().shownFile(),
                    requireNonNullElse(range, new ByteRange(0, object.size())),
                    call.request().http(),
                    response.http());
        }
    }

    private static void describe(Call call, S3Object object) {
        Map<String, String> headers = new HashMap<>(object.info().headers());
        headers.putIfAbsent(
                "content-type",
                object.item().isFolder()
                        ? "application/x-directory"
                        : object.item().shownFile().contentType());
        Map<String, String> overrides = new HashMap<>();
        for (String name : ObjectInfo.STANDARD) {
            if (call.request().has("response-" + name)) {
                overrides.put(name, S3Request.asHeader(call.request().parameter("response-" + name)));
            }
        }
        if (overrides.values().stream().mapToInt(String::length).sum() > ObjectInfo.MAX_SIZE) {
            throw S3Error.InvalidArgument.because(
                    "The response- parameters can have " + ObjectInfo.MAX_SIZE + " bytes in all.");
        }
        headers.putAll(overrides);
        headers.forEach(call.response()::header);
        call.response().header("Accept-Ranges", "bytes");
    }

    private Selection select(Call call, S3Object object) {
        String header = call.request().header("range");
        if (call.request().has("partNumber")) {
            if (header != null) {
                throw S3Error.InvalidRequest.because("Send either Range or partNumber, not both.");
            }
            return selectPart(call, object);
        }
        if (object.size() == 0 && header != null && header.matches("bytes=\\d+-\\d*")) {
            throw S3Error.InvalidRange.because("The object is empty, so no range lies within it.");
        }
        // Last-Modified has whole seconds, so only the ETag tells that the object is still the same.
        String condition = call.request().header("if-range");
        ByteRange range =
                condition == null || object.info().matches(condition) ? ByteRange.parse(header, object.size()) : null;
        return new Selection(range, range == null ? object.info().checksum() : null);
    }

    /** An object that came whole is its own first part. */
    private Selection selectPart(Call call, S3Object object) {
        int number = MultipartOperations.partNumber(call.request());
        List<ObjectInfo.Part> stored = rows.parts(object);
        List<ObjectInfo.Part> parts = stored.isEmpty()
                ? List.of(new ObjectInfo.Part(1, object.size(), object.info().checksum()))
                : stored;
        if (number > parts.size()) {
            throw S3Error.InvalidPart.because(
                    "The object has only " + parts.size() + (parts.size() == 1 ? " part." : " parts."));
        }
        call.response().header("x-amz-mp-parts-count", stored.isEmpty() ? null : stored.size());
        ObjectInfo.Part part = parts.get(number - 1);
        long start = parts.stream()
                .limit(number - 1L)
                .mapToLong(ObjectInfo.Part::size)
                .sum();
        if (part.size() == 0 && start > 0) {
            throw S3Error.InvalidRange.because("That part is empty.");
        }
        return new Selection(part.size() == 0 ? null : new ByteRange(start, part.size()), part.checksum());
    }

    void attributes(Call call) throws IOException {
        S3Object object = buckets.object(call.space(), call.bucket(), call.key());
        Set<String> wanted = Set.copyOf(List.of(call.request()
                .headers()
                .getOrDefault("x-amz-object-attributes", "")
                .split(" *, *", -1)));
        if (!Set.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize")
                .containsAll(wanted)) {
            throw S3Error.InvalidArgument.because(
                    "x-amz-object-attributes must list some of ETag, Checksum, ObjectParts, StorageClass and ObjectSize.");
        }
        if (!ReadConditions.check(call.request(), "", object)) {
            call.response().header("ETag", object.info().quotedEtag());
            call.response().status(304);
            return;
        }
        XmlReply xml = XmlReply.of("GetObjectAttributesResponse")
                .add("ETag", wanted.contains("ETag") ? object.info().etag() : null);
        ObjectChecksum checksum = object.info().checksum();
        if (wanted.contains("Checksum") && checksum != null) {
            xml.open("Checksum")
                    .add(checksum.algorithm().element(), checksum.value())
                    .add("ChecksumType", checksum.type())
                    .end();
        }
        List<ObjectInfo.Part> parts = wanted.contains("ObjectParts") ? rows.parts(object) : List.of();
        if (!parts.isEmpty()) {
            addParts(xml.open("ObjectParts"), call.request(), parts).end();
        }
        call.response()
                .http()
                .setDateHeader("Last-Modified", object.lastModified().toEpochMilli());
        call.response()
                .send(xml.add("StorageClass", wanted.contains("StorageClass") ? "STANDARD" : null)
                        .add("ObjectSize", wanted.contains("ObjectSize") ? object.size() : null));
    }

    private static XmlReply addParts(XmlReply xml, S3Request request, List<ObjectInfo.Part> parts) {
        int marker = S3Request.number(
                "x-amz-part-number-marker", request.headers().getOrDefault("x-amz-part-number-marker", "0"));
        int limit = Math.min(
                MOST_PARTS,
                S3Request.number(
                        "x-amz-max-parts", request.headers().getOrDefault("x-amz-max-parts", "" + MOST_PARTS)));
        List<ObjectInfo.Part> rest =
                parts.stream().filter(part -> part.number() > marker).toList();
        List<ObjectInfo.Part> page = rest.subList(0, Math.min(limit, rest.size()));
        xml.add("PartsCount", parts.size())
                .add("PartNumberMarker", marker)
                .add(
                        "NextPartNumberMarker",
                        page.isEmpty() ? marker : page.get(page.size() - 1).number())
                .add("MaxParts", limit)
                .add("IsTruncated", rest.size() > limit);
        page.forEach(part -> ObjectChecksum.addTo(
                        xml.open("Part").add("PartNumber", part.number()).add("Size", part.size()), part.checksum())
                .end());
        return xml;
    }
}
