package dev.partwise.storage.s3;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.BlockInput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Reads a range of an object. S3 drops a connection that a slow client leaves idle, so this resumes the read. */
final class S3RangeInput extends BlockInput {
    private final S3Client s3;
    private final String bucket;
    private final String key;
    private final long end;
    private long position;
    private @Nullable ResponseInputStream<GetObjectResponse> body;

    private S3RangeInput(S3Client s3, String bucket, String key, long start, long end) {
        this.s3 = s3;
        this.bucket = bucket;
        this.key = key;
        this.position = start;
        this.end = end;
    }

    static S3RangeInput open(S3Client s3, String bucket, String key, long start, long end) throws IOException {
        S3RangeInput range = new S3RangeInput(s3, bucket, key, start, end);
        range.request();
        return range;
    }

    private ResponseInputStream<GetObjectResponse> request() throws IOException {
        close();
        try {
            body = s3.getObject(get -> get.bucket(bucket).key(key).range("bytes=" + position + "-" + (end - 1)));
        } catch (NoSuchKeyException e) {
            throw new NoSuchFileException(key);
        } catch (SdkException e) {
            if (!(e instanceof S3Exception refusal && refusal.statusCode() == 416)) {
                throw S3Calls.explain(e);
            }
        }
        if (body == null || body.response().contentLength() != end - position) {
            close();
            throw new IOException("The blob " + key + " is shorter than the database says");
        }
        return body;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (position == end) {
            return -1;
        }
        int count;
        try {
            count = requireNonNull(body).read(target, offset, length);
        } catch (IOException | SdkException dropped) {
            count = -1;
        }
        if (count < 0) {
            count = request().read(target, offset, length);
        }
        if (count < 0) {
            throw S3Calls.explain(new EOFException(key));
        }
        position += count;
        return count;
    }

    @Override
    public void close() {
        if (body != null && position < end) {
            // Without an abort, closing would read the rest of the body to reuse the connection.
            body.abort();
        }
        IOUtils.closeQuietly(body);
        body = null;
    }
}
