package dev.partwise.protocol.s3api.operation;

import dev.partwise.platform.settings.Limits;
import dev.partwise.protocol.s3api.auth.Access;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.object.ChecksumAlgorithm;
import dev.partwise.protocol.s3api.object.Payload;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A signed request and its response. */
public record Call(S3Request request, S3Response response, Access access, Limits limits) {
    String space() {
        return access.space();
    }

    String bucket() {
        return request.bucket();
    }

    String key() {
        return request.key();
    }

    /** The checksum is the one to compute if the request names none. */
    Payload payload(@Nullable ChecksumAlgorithm checksum) throws IOException {
        if (request.http().getContentLengthLong() < 0
                && request.header("transfer-encoding") == null
                && request.http().getProtocol().startsWith("HTTP/1")) {
            throw S3Error.MissingContentLength.because("The request needs a Content-Length.");
        }
        return Payload.of(request, access, limits, checksum);
    }

    /** A body that is XML or empty. */
    byte[] body() throws IOException {
        return Payload.of(request, access, limits, null).readAll();
    }
}
