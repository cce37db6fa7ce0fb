package dev.partwise.storage.s3;

import static dev.partwise.storage.s3.S3Calls.call;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BackgroundWrites;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.Notes;
import dev.partwise.storage.blob.PackSlot;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * Stores each blob as an object under {@code blobs/}. An empty object under {@code unsettled/}, which is written first,
 * marks it as unsettled.
 */
public final class S3BlobStore implements BlobStore {
    private static final Logger log = LoggerFactory.getLogger(S3BlobStore.class);

    private final SdkHttpClient http;
    private final S3Client s3;
    private final Duration probeTime;
    private final String bucket;
    private final String blobs;
    private final String marks;
    private final long partSize;
    private final S3BatchDelete deletes;
    private final S3Inventory inventory;
    private final DataFolder folder;
    private final BackgroundWrites background = new BackgroundWrites("s3-", 64, 1);

    public S3BlobStore(Settings.S3 settings, long largestFile, DataFolder folder) {
        this(settings, largestFile, folder, Ticker.systemTicker());
    }

    /** @param ticker measures how long a request has been idle */
    S3BlobStore(Settings.S3 settings, long largestFile, DataFolder folder, Ticker ticker) {
        String prefix = settings.prefix().replaceFirst("([^/])$", "$1/");
        this.http = S3Clients.http(settings, ticker);
        this.s3 = S3Clients.create(settings, http);
        this.probeTime = settings.timeout().multipliedBy(3).dividedBy(10);
        this.bucket = settings.bucket();
        this.blobs = prefix + "blobs/";
        this.marks = prefix + "unsettled/";
        this.partSize = S3BlobWriter.partSize(largestFile);
        this.deletes = new S3BatchDelete(s3, bucket);
        this.folder = folder;
        this.inventory = new S3Inventory(s3, bucket, prefix, deletes, folder);
        try {
            probe(settings.timeout().multipliedBy(2));
            Versioning.warnIfNothingExpires(s3, bucket, blobs);
        } catch (SdkException e) {
            if (e instanceof S3Exception refusal && refusal.statusCode() < 500 && !refusal.isThrottlingException()) {
                throw new StartupException(
                        "The bucket " + bucket + " cannot be used: " + e.getMessage(),
                        "Create it, and check partwise.s3.* and the credentials.");
            }
            log.warn("S3 cannot be reached yet: {}", e.toString());
        }
    }

    /** Lists an unused prefix. With versioning, listing the marks would have to skip every deleted one. */
    private void probe(Duration timeout) {
        s3.listObjectsV2(list -> list.bucket(bucket)
                .prefix(marks + "none/")
                .maxKeys(1)
                .overrideConfiguration(limits -> limits.apiCallTimeout(timeout)));
    }

    @Override
    public void checkReachable() {
        S3Calls.run(() -> probe(probeTime));
    }

    /** A bucket has no size limit. Parts that wait on disk are checked for free space as they are written. */
    @Override
    public void checkSpace(long bytes) {}

    @Override
    public BlobWriter create(String key) {
        background.nextBlobStarted();
        Runnable mark = () -> call(() -> s3.putObject(put -> put.bucket(bucket).key(marks + key), RequestBody.empty()));
        return new S3BlobWriter(
                s3, new S3BlobWriter.Target(bucket, blobs + key, key, partSize, mark), folder, background);
    }

    @Override
    public void markPiece(String key) throws IOException {
        if (PackSlot.of(key) != null) {
            // The sweeper finds a piece mark only through the unsettled mark, so wait until that is written.
            background.await(List.of(key));
            call(() ->
                    s3.putObject(put -> put.bucket(bucket).key(blobs + key + S3Inventory.PIECE), RequestBody.empty()));
        }
    }

    @Override
    public void forgetPieces(List<String> keys) {
        call(() -> deletes.all(keys.stream()
                .filter(key -> PackSlot.of(key) != null)
                .map(key -> blobs + key + S3Inventory.PIECE)
                .toList()));
    }

    @Override
    public Optional<BlobLabel> labelOf(String key) {
        return PackSlot.of(key) == null
                ? Optional.empty()
                : head(s3, bucket, blobs + key).map(ObjectLabels::of);
    }

    @Override
    public Stream<FoundBlob> walk(Consumer<String> damage) {
        return inventory.walk(damage);
    }

    @Override
    public Notes notes() {
        return inventory;
    }

    @Override
    public SharedSync beginSync(List<String> keys) throws IOException {
        background.await(keys);
        return () -> {};
    }

    /** Does not wait, because the sweeper removes any mark that is left. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void settleSoon(List<String> keys) {
        for (String key : keys) {
            background.run(() -> remove(marks + key));
        }
    }

    @Override
    public void settleAll(List<String> keys) {
        call(() -> deletes.all(keys.stream().map(key -> marks + key).toList()));
    }

    @Override
    public List<String> unsettled() {
        return call(() -> s3.listObjectsV2Paginator(list -> list.bucket(bucket).prefix(marks)).contents().stream()
                .map(mark -> mark.key().substring(marks.length()))
                .toList());
    }

    @Override
    public InputStream open(String key, long offset, long length) throws IOException {
        if (length == 0) {
            if (size(key) < 0) {
                throw new NoSuchFileException(key);
            }
            return InputStream.nullInputStream();
        }
        return S3RangeInput.open(s3, bucket, blobs + key, offset, offset + length);
    }

    @Override
    public long size(String key) {
        return sizeOf(s3, bucket, blobs + key);
    }

    static long sizeOf(S3Client s3, String bucket, String name) {
        return head(s3, bucket, name).map(HeadObjectResponse::contentLength).orElse(-1L);
    }

    private static Optional<HeadObjectResponse> head(S3Client s3, String bucket, String name) {
        return call(() -> {
            try {
                return Optional.of(s3.headObject(head -> head.bucket(bucket).key(name)));
            } catch (NoSuchKeyException e) {
                return Optional.empty();
            }
        });
    }

    @Override
    public List<String> deleteAll(List<String> keys) {
        Set<String> gone = call(() -> deletes.all(keys.stream()
                .flatMap(key -> Stream.of(blobs + key, marks + key))
                .toList()));
        return keys.stream()
                .filter(key -> gone.contains(blobs + key) && gone.contains(marks + key))
                .toList();
    }

    @Override
    public void deleteUnsettled(String key) {
        background.forget(key);
        if (sizeOf(s3, bucket, marks + key) >= 0) {
            // The parts of an unfinished multipart upload are not listed as objects, but are billed.
            call(() -> s3.listMultipartUploads(list -> list.bucket(bucket).prefix(blobs + key)))
                    .uploads()
                    .forEach(upload -> S3Calls.run(() -> S3BatchDelete.unlessMissing(() -> s3.abortMultipartUpload(
                            abort -> abort.bucket(bucket).key(upload.key()).uploadId(upload.uploadId())))));
            remove(blobs + key);
            remove(marks + key);
        }
    }

    private void remove(String name) {
        S3Calls.run(() -> deletes.one(name));
    }

    @Override
    public void close() {
        background.close();
        deletes.close();
        s3.close();
        http.close();
    }
}
