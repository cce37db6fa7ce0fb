package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.files.mediatype.TypePolicy;
import dev.partwise.platform.http.Actor;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.IntFunction;

/** Accepts or rejects an upload before any of it is visible. It rejects by throwing a Problem. */
public interface Gate extends TypePolicy {
    /** Called for each file as soon as its type is known, while the body may still be arriving. */
    @Override
    default void checkType(String path, String contentType) {}

    /** Called once all bytes have arrived. */
    default void check(Pending pending) throws IOException {}

    /**
     * An upload that is not committed yet.
     *
     * @param keyOf returns the blob key of the file at an index
     */
    record Pending(Upload upload, Actor actor, BlobStore blobs, IntFunction<String> keyOf) {
        public InputStream open(int file) throws IOException {
            return blobs.open(keyOf.apply(file), 0, upload.files().get(file).size());
        }
    }
}
