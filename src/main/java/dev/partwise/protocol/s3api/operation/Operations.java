package dev.partwise.protocol.s3api.operation;

import static dev.partwise.accounts.UserPrincipal.ALL;
import static dev.partwise.accounts.UserPrincipal.READ;
import static dev.partwise.accounts.UserPrincipal.UPLOAD;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOConsumer;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerMapping;

/** Chooses the operation by the method, the subresource and whether there is a key, and checks the scope that it needs. */
@Component
public final class Operations {
    /** Other parameters name a subresource. Ignoring one would turn a request for it into one that replaces or deletes the object. */
    private static final Pattern PLAIN = Pattern.compile(
            "(?i:x-.*)|AWSAccessKeyId|Expires|Signature|response-.*|content-(type|md5)|partNumber|versionId|prefix|delimiter|encoding-type|list-type|fetch-owner"
                    + "|start-after|continuation-token|.*marker|max-.*|bucket-region");

    private static final Pattern KNOWN_SUBRESOURCE =
            Pattern.compile("uploadId|uploads|delete|location|versions|attributes");
    private static final String ANY_SCOPE = "";

    private final Map<String, Operation> operations = new HashMap<>();
    private final Unsupported unsupported;

    private record Operation(String name, String scope, IOConsumer<Call> action) {}

    Operations(
            BucketOperations buckets,
            ListOperations lists,
            ReadOperations reads,
            WriteOperations writes,
            DeleteOperations deletes,
            MultipartOperations multipart,
            MultipartCompletion completion,
            Unsupported unsupported) {
        this.unsupported = unsupported;
        add("GET /", "ListBuckets", READ, buckets::list);
        add("PUT /bucket", "CreateBucket", UPLOAD, buckets::create);
        add("HEAD /bucket", "HeadBucket", ANY_SCOPE, buckets::head);
        add("GET /bucket?location", "GetBucketLocation", ANY_SCOPE, buckets::location);
        add("DELETE /bucket", "DeleteBucket", ALL, buckets::delete);
        add("GET /bucket", "ListObjects", READ, lists::objects);
        add("GET /bucket?versions", "ListObjectVersions", READ, lists::versions);
        add("GET /bucket?uploads", "ListMultipartUploads", READ, lists::uploads);
        add("POST /bucket?delete", "DeleteObjects", ALL, deletes::many);
        add("GET /bucket/key", "GetObject", READ, reads::get);
        add("HEAD /bucket/key", "HeadObject", READ, reads::get);
        add("GET /bucket/key?attributes", "GetObjectAttributes", READ, reads::attributes);
        add("PUT /bucket/key", "PutObject", UPLOAD, writes::put);
        add("PUT /bucket/key copy", "CopyObject", UPLOAD, writes::copy);
        add("DELETE /bucket/key", "DeleteObject", ALL, deletes::one);
        add("POST /bucket/key?uploads", "CreateMultipartUpload", UPLOAD, multipart::create);
        add("PUT /bucket/key?uploadId", "UploadPart", UPLOAD, multipart::putPart);
        add("PUT /bucket/key?uploadId copy", "UploadPartCopy", UPLOAD, multipart::copyPart);
        add("GET /bucket/key?uploadId", "ListParts", ANY_SCOPE, multipart::listParts);
        add("POST /bucket/key?uploadId", "CompleteMultipartUpload", UPLOAD, completion::complete);
        add("DELETE /bucket/key?uploadId", "AbortMultipartUpload", UPLOAD, multipart::abort);
    }

    private void add(String route, String name, String scope, IOConsumer<Call> action) {
        operations.put(route, new Operation(name, scope, action));
    }

    public void run(Call call) throws IOException {
        S3Request request = call.request();
        boolean reading = request.method().matches("GET|HEAD");
        unsupported.checkHeaders(request.headers());
        Unsupported.checkVersion(request.parameter("versionId"));
        // A read ignores an unknown parameter that has a value, as one that defeats a cache does.
        List<String> subresources = request.query().keySet().stream()
                .filter(name -> !PLAIN.matcher(name).matches()
                        && (!reading
                                || name.equals("uploadId")
                                || request.parameter(name).isEmpty()))
                .toList();
        String subresource = String.join("&", subresources);
        if (!subresources.isEmpty()
                && !request.bucket().isEmpty()
                && !KNOWN_SUBRESOURCE.matcher(subresource).matches()) {
            call.access().require(reading ? READ : ALL, "do that");
            unsupported.answer(call, subresource);
            return;
        }
        if (request.has("partNumber") && !reading && subresources.isEmpty()) {
            throw S3Error.InvalidArgument.because("partNumber needs the uploadId of a multipart upload.");
        }
        Operation operation = operations.get(request.method() + " /"
                + (request.bucket().isEmpty() ? "" : "bucket") + (request.key().isEmpty() ? "" : "/key")
                + (subresources.isEmpty() ? "" : "?" + subresource)
                + (request.method().equals("PUT") && request.header("x-amz-copy-source") != null ? " copy" : ""));
        if (operation == null) {
            throw S3Error.MethodNotAllowed.because("S3 has no " + request.method() + " for this URL.");
        }
        request.http().setAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, "s3:" + operation.name());
        if (!operation.scope().equals(ANY_SCOPE)) {
            call.access().require(operation.scope(), "call " + operation.name());
        }
        operation.action().accept(call);
    }
}
