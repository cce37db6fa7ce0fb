package dev.partwise.storage.s3;

import dev.partwise.storage.blob.BackgroundWrites;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Deletes objects, in batches if the store supports that. A missing object counts as deleted. */
final class S3BatchDelete implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(S3BatchDelete.class);
    private static final int MAX_BATCH = 1000;

    private final S3Client s3;
    private final String bucket;
    private final BackgroundWrites parallel = new BackgroundWrites("s3-delete-", 16, 1);

    S3BatchDelete(S3Client s3, String bucket) {
        this.s3 = s3;
        this.bucket = bucket;
    }

    /** Google Cloud Storage answers 404 where Amazon answers 204. */
    static void unlessMissing(Runnable removal) {
        try {
            removal.run();
        } catch (S3Exception e) {
            if (e.statusCode() != 404 || isNoBucket(e)) {
                throw e;
            }
        }
    }

    private static boolean isNoBucket(S3Exception e) {
        return S3Calls.code(e).equals("NoSuchBucket");
    }

    void one(String name) {
        unlessMissing(() -> s3.deleteObject(delete -> delete.bucket(bucket).key(name)));
    }

    /** Returns the names that are gone, and logs the others. Throws if a whole request fails. */
    Set<String> all(List<String> names) {
        Set<String> gone = new HashSet<>();
        for (int from = 0; from < names.size(); from += MAX_BATCH) {
            List<String> batch = names.subList(from, Math.min(names.size(), from + MAX_BATCH));
            try {
                gone.addAll(inOneRequest(batch));
            } catch (S3Exception e) {
                boolean unsupported = e.statusCode() / 100 == 4 || e.statusCode() == 501;
                if (!unsupported || e.isThrottlingException() || isNoBucket(e)) {
                    throw e;
                }
                gone.addAll(oneByOne(batch));
            }
        }
        return gone;
    }

    private Set<String> inOneRequest(List<String> names) {
        List<ObjectIdentifier> objects = names.stream()
                .map(name -> ObjectIdentifier.builder().key(name).build())
                .toList();
        Set<String> gone = new HashSet<>(names);
        for (S3Error error : s3.deleteObjects(request -> request.bucket(bucket)
                        .delete(delete -> delete.objects(objects).quiet(true)))
                .errors()) {
            if (!"NoSuchKey".equals(error.code())) {
                log.warn("The object {} cannot be deleted: {} {}", error.key(), error.code(), error.message());
                gone.remove(error.key());
            }
        }
        return gone;
    }

    private Set<String> oneByOne(List<String> names) {
        Set<String> gone = ConcurrentHashMap.newKeySet();
        // If the store stops responding, each further name would only wait for its own timeout.
        AtomicBoolean unreachable = new AtomicBoolean();
        List<? extends Future<?>> started = names.stream()
                .takeWhile(name -> !unreachable.get())
                .map(name -> parallel.run(() -> {
                    try {
                        one(name);
                        gone.add(name);
                    } catch (SdkException e) {
                        log.warn("The object {} cannot be deleted: {}", name, e.toString());
                        unreachable.compareAndSet(false, !(e instanceof S3Exception));
                    }
                }))
                .toList();
        started.forEach(BackgroundWrites::joinQuietly);
        return gone;
    }

    @Override
    public void close() {
        parallel.close();
    }
}
