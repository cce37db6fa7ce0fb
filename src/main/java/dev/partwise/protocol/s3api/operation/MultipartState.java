package dev.partwise.protocol.s3api.operation;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.object.ChecksumAlgorithm;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectInfo;
import dev.partwise.upload.resumable.NumberedParts;
import dev.partwise.upload.resumable.Resumable;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * What a multipart upload was begun with. The component names are stored as JSON.
 *
 * @param composite whether the object's checksum is that of its parts' checksums, instead of its bytes
 */
record MultipartState(Map<String, String> headers, @Nullable ChecksumAlgorithm algorithm, boolean composite) {
    /** What is stored with each part. */
    record PartDetails(String etag, @Nullable ObjectChecksum checksum, long storedAt) {
        static PartDetails of(NumberedParts.Part part) {
            return JsonMapper.shared().readValue(part.details(), PartDetails.class);
        }
    }

    static MultipartState of(S3Request request) {
        ChecksumAlgorithm algorithm = ChecksumAlgorithm.parse(request.header("x-amz-checksum-algorithm"));
        String type = request.header("x-amz-checksum-type");
        boolean composite = type == null ? algorithm != ChecksumAlgorithm.CRC64NVME : type.equals("COMPOSITE");
        if (type != null
                && (algorithm == null
                        || (composite
                                ? algorithm == ChecksumAlgorithm.CRC64NVME
                                : !algorithm.isCrc() || !type.equals("FULL_OBJECT")))) {
            throw S3Error.InvalidRequest.because(
                    "x-amz-checksum-type needs x-amz-checksum-algorithm. It can be FULL_OBJECT for a CRC, and COMPOSITE for all but CRC64NVME.");
        }
        return new MultipartState(ObjectInfo.headersOf(request.headers()), algorithm, algorithm != null && composite);
    }

    static MultipartState of(Resumable upload) {
        return JsonMapper.shared().readValue(upload.protocolState(), MultipartState.class);
    }

    @Nullable
    String type() {
        return algorithm == null ? null : composite ? "COMPOSITE" : "FULL_OBJECT";
    }
}
