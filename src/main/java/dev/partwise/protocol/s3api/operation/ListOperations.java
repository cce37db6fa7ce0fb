package dev.partwise.protocol.s3api.operation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.tree.Item;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import dev.partwise.protocol.s3api.object.KeyPage;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.S3Object;
import dev.partwise.upload.resumable.NumberedParts;
import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Lists a bucket's objects and its unfinished multipart uploads. */
@Component
final class ListOperations {
    private static final int MOST = 1000;

    private final Buckets buckets;
    private final NumberedParts multiparts;

    ListOperations(Buckets buckets, NumberedParts multiparts) {
        this.buckets = buckets;
        this.multiparts = multiparts;
    }

    /** The parameters that all lists share. */
    private record Query(S3Request request, int limit, boolean encoded) {
        static Query of(Call call, String limit) {
            String encoding = call.request().parameter("encoding-type");
            if (!encoding.matches("|url")) {
                throw S3Error.InvalidArgument.because("encoding-type can only be url.");
            }
            return new Query(call.request(), Math.min(MOST, call.request().number(limit, MOST)), !encoding.isEmpty());
        }

        <T> KeyPage<T> page(String marker) {
            return new KeyPage<>(request.parameter("prefix"), request.parameter("delimiter"), marker, limit);
        }

        String show(String key) {
            return encoded ? S3Request.encodePath(key) : key;
        }

        /** Adds the elements that all lists share. */
        XmlReply describe(XmlReply xml, KeyPage<?> page) {
            String delimiter = request.parameter("delimiter");
            return xml.add("Prefix", show(page.prefix()))
                    .add("Delimiter", delimiter.isEmpty() ? null : show(delimiter))
                    .add("EncodingType", encoded ? "url" : null)
                    .add("IsTruncated", page.isTruncated());
        }

        XmlReply addPrefixes(XmlReply xml, KeyPage<?> page) {
            page.prefixes()
                    .forEach(prefix -> xml.open("CommonPrefixes")
                            .add("Prefix", show(prefix))
                            .end());
            return xml;
        }
    }

    static String toToken(String key) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
    }

    /** Returns "" if the request has none. */
    static String fromToken(S3Request request) {
        try {
            return new String(Base64.getUrlDecoder().decode(request.parameter("continuation-token")), UTF_8);
        } catch (IllegalArgumentException e) {
            throw S3Error.InvalidArgument.because("The continuation-token is not valid. Pass it on unchanged.");
        }
    }

    /** Both versions of ListObjects. */
    void objects(Call call) throws IOException {
        S3Request request = call.request();
        boolean second = request.parameter("list-type").equals("2");
        Query query = Query.of(call, "max-keys");
        String marker = second
                ? StringUtils.firstNonEmpty(fromToken(request), request.parameter("start-after"))
                : request.parameter("marker");
        KeyPage<Item> page = query.page(requireNonNullElse(marker, ""));
        List<S3Object> objects = buckets.list(call.space(), buckets.get(call.space(), call.bucket()), page);
        XmlReply xml = query.describe(XmlReply.of("ListBucketResult").add("Name", call.bucket()), page)
                .add("MaxKeys", query.limit());
        if (second) {
            xml.add("KeyCount", objects.size() + page.prefixes().size())
                    .add(
                            "ContinuationToken",
                            request.has("continuation-token") ? request.parameter("continuation-token") : null)
                    .add("NextContinuationToken", page.isTruncated() ? toToken(page.last()) : null)
                    .add(
                            "StartAfter",
                            request.has("start-after") ? query.show(request.parameter("start-after")) : null);
        } else {
            xml.add("Marker", query.show(request.parameter("marker")))
                    .add("NextMarker", page.isTruncated() ? query.show(page.last()) : null);
        }
        boolean owners = !second || request.parameter("fetch-owner").equalsIgnoreCase("true");
        objects.forEach(object -> describe(xml.open("Contents"), query, object, owners ? call.space() : null)
                .end());
        call.response().send(query.addPrefixes(xml, page));
    }

    /** As in a bucket whose versioning was never turned on, each object is the version "null". */
    void versions(Call call) throws IOException {
        Query query = Query.of(call, "max-keys");
        KeyPage<Item> page = query.page(call.request().parameter("key-marker"));
        List<S3Object> objects = buckets.list(call.space(), buckets.get(call.space(), call.bucket()), page);
        XmlReply xml = query.describe(XmlReply.of("ListVersionsResult").add("Name", call.bucket()), page)
                .add("MaxKeys", query.limit())
                .add("KeyMarker", query.show(call.request().parameter("key-marker")))
                .add("VersionIdMarker", call.request().parameter("version-id-marker"))
                .add("NextKeyMarker", page.isTruncated() ? query.show(page.last()) : null)
                .add("NextVersionIdMarker", page.isTruncated() ? "null" : null);
        objects.forEach(object -> describe(xml.open("Version"), query, object, call.space())
                .add("VersionId", "null")
                .add("IsLatest", true)
                .end());
        call.response().send(query.addPrefixes(xml, page));
    }

    private static XmlReply describe(XmlReply xml, Query query, S3Object object, @Nullable String owner) {
        ObjectChecksum checksum = object.info().checksum();
        xml.add("Key", query.show(object.key()))
                .add("LastModified", object.lastModified())
                .add("ETag", object.info().quotedEtag())
                .add("ChecksumAlgorithm", checksum == null ? null : checksum.algorithm())
                .add("ChecksumType", checksum == null ? null : checksum.type())
                .add("Size", object.size())
                .add("StorageClass", "STANDARD");
        return owner == null ? xml : xml.owner("Owner", owner);
    }

    void uploads(Call call) throws IOException {
        buckets.get(call.space(), call.bucket());
        Query query = Query.of(call, "max-uploads");
        String keyMarker = call.request().parameter("key-marker");
        String idMarker = call.request().parameter("upload-id-marker");
        KeyPage<NumberedParts.Listed> page = query.page(keyMarker);
        String top = call.bucket() + "/";
        // An id begins with the time in base 36, so none sorts after "zz".
        NumberedParts.Listed last =
                new NumberedParts.Listed(idMarker.isEmpty() ? "zz" : idMarker, top + keyMarker, Instant.EPOCH);
        for (boolean more = true; more && !page.isDone(); ) {
            List<NumberedParts.Listed> batch = multiparts.list(
                    call.access().caller(), top + page.prefix(), last.path(), last.id(), query.limit() + 1);
            for (int i = 0; i < batch.size() && !page.isDone(); i++) {
                last = batch.get(i);
                page.add(last.path().substring(top.length()), last);
            }
            more = batch.size() > query.limit();
        }
        NumberedParts.Listed end =
                page.items().isEmpty() ? null : page.items().get(page.items().size() - 1);
        XmlReply xml = query.describe(XmlReply.of("ListMultipartUploadsResult").add("Bucket", call.bucket()), page)
                .add("MaxUploads", query.limit())
                .add("KeyMarker", query.show(keyMarker))
                .add("UploadIdMarker", idMarker)
                .add("NextKeyMarker", query.show(page.last()))
                .add("NextUploadIdMarker", end != null && end.path().equals(top + page.last()) ? end.id() : "");
        page.items()
                .forEach(upload -> xml.open("Upload")
                        .add("Key", query.show(upload.path().substring(top.length())))
                        .add("UploadId", upload.id())
                        .owner("Initiator", call.space())
                        .owner("Owner", call.space())
                        .add("StorageClass", "STANDARD")
                        .add("Initiated", upload.createdAt())
                        .end());
        call.response().send(query.addPrefixes(xml, page));
    }
}
