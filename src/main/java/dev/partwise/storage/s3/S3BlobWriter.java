package dev.partwise.storage.s3;

import static dev.partwise.storage.s3.S3Calls.call;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.storage.blob.BackgroundWrites;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobWriter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.output.DeferredFileOutputStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/**
 * Uploads a blob in parts, sending one while the next fills. Parts wait in temporary files, so that they can be resent
 * and memory does not grow with the number of uploads. A blob of one part is a plain PUT.
 */
public final class S3BlobWriter extends BlobWriter {
    private static final int MAX_PARTS = 10_000;
    private static final long MIB = 1 << 20;
    private static final int IN_MEMORY = 32 * 1024;

    /** {@code mark} writes the unsettled mark, and runs before anything else is sent. */
    record Target(String bucket, String name, String key, long partSize, Runnable mark) {}

    private final S3Client s3;
    private final Target target;
    private final DataFolder folder;
    private final BackgroundWrites background;
    private final List<CompletedPart> sent = new ArrayList<>();
    private Part filling;
    private @Nullable Future<?> sending;
    private @Nullable String uploadId;
    private boolean closed;
    private volatile @Nullable BlobLabel label;

    S3BlobWriter(S3Client s3, Target target, DataFolder folder, BackgroundWrites background) {
        this.s3 = s3;
        this.target = target;
        this.folder = folder;
        this.background = background;
        this.filling = new Part(1);
    }

    /** The size that fits this file in 10,000 parts, from 8 to 1,024 MiB. Cloudflare R2 needs parts of equal size. */
    static long partSize(long largestFile) {
        long mebibytes = (largestFile - 1) / (MAX_PARTS * MIB) + 1;
        return Math.max(8, Math.min(1024, mebibytes)) * MIB;
    }

    /** Has no effect once the first request for the object has been sent. */
    @Override
    public void describe(BlobLabel label) {
        this.label = label;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        folder.willWrite(length);
        for (int done = 0; done < length; ) {
            // Only now is it known that the full part is not the last.
            if (filling.content.getByteCount() == target.partSize()) {
                nextPart();
            }
            int count = (int) Math.min(length - done, target.partSize() - filling.content.getByteCount());
            filling.content.write(bytes, offset + done, count);
            filling.md5.update(bytes, offset + done, count);
            done += count;
        }
    }

    private void nextPart() throws IOException {
        if (filling.number == MAX_PARTS) {
            throw ErrorCode.TOO_LARGE.problem("The file is larger than the storage can hold in 10,000 parts of "
                    + Sizes.format(target.partSize()) + ". The part size is derived from partwise.limits.file-size.");
        }
        BackgroundWrites.join(sending);
        Part full = filling;
        filling = new Part(full.number + 1);
        sending = background.run(() -> send(full));
    }

    @Override
    public void close() throws IOException {
        BackgroundWrites.join(sending);
        closed = true;
        background.finish(target.key(), filling.number == 1 ? this::putWhole : this::complete);
    }

    private void putWhole() throws IOException {
        try (Part part = filling) {
            RequestBody body = part.body();
            String md5 = part.checksum();
            target.mark().run();
            call(() -> s3.putObject(
                    put -> put.bucket(target.bucket())
                            .key(target.name())
                            .metadata(ObjectLabels.toMetadata(label))
                            .contentMD5(md5),
                    body));
        }
    }

    private void send(Part part) throws IOException {
        try (part) {
            if (uploadId == null) {
                target.mark().run();
                uploadId = call(() -> s3.createMultipartUpload(create -> create.bucket(target.bucket())
                                .key(target.name())
                                .metadata(ObjectLabels.toMetadata(label))))
                        .uploadId();
            }
            RequestBody body = part.body();
            String md5 = part.checksum();
            String etag = call(() -> s3.uploadPart(
                            upload -> upload.bucket(target.bucket())
                                    .key(target.name())
                                    .uploadId(uploadId)
                                    .partNumber(part.number)
                                    .contentMD5(md5),
                            body))
                    .eTag();
            sent.add(CompletedPart.builder().partNumber(part.number).eTag(etag).build());
        }
    }

    private void complete() throws IOException {
        send(filling);
        try {
            call(() -> s3.completeMultipartUpload(done -> done.bucket(target.bucket())
                    .key(target.name())
                    .uploadId(uploadId)
                    .multipartUpload(all -> all.parts(sent))));
        } catch (Problem failure) {
            // A retry after a lost response finds no such upload, although the object exists.
            if (S3BlobStore.sizeOf(s3, target.bucket(), target.name()) < 0) {
                throw failure;
            }
        }
    }

    @Override
    public void abandon() {
        if (!closed) {
            BackgroundWrites.joinQuietly(sending);
            IOUtils.closeQuietly(filling);
        }
    }

    private final class Part implements Closeable {
        final int number;
        final Path file = folder.temporaryPath();
        final MessageDigest md5 = DigestUtils.getMd5Digest();
        final DeferredFileOutputStream content = DeferredFileOutputStream.builder()
                .setThreshold(IN_MEMORY)
                .setOutputFile(file)
                .get();

        Part(int number) {
            this.number = number;
        }

        RequestBody body() throws IOException {
            content.close();
            return content.isInMemory() ? RequestBody.fromBytes(content.getData()) : RequestBody.fromFile(file);
        }

        String checksum() {
            return Base64.getEncoder().encodeToString(md5.digest());
        }

        @Override
        public void close() throws IOException {
            IOUtils.closeQuietly(content);
            Files.deleteIfExists(file);
        }
    }
}
