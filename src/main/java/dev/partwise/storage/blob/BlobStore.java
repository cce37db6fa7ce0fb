package dev.partwise.storage.blob;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Stores bytes under keys that the caller chooses and never reuses.
 *
 * <p>A new blob is <em>unsettled</em> until the caller confirms that the database lists it. That mark is stored with
 * the bytes, so a lost or older database cannot make a committed blob look abandoned.
 */
public interface BlobStore extends AutoCloseable {

    /** Refuses with a problem if that many more bytes would not fit. */
    void checkSpace(long bytes);

    /** Throws if the store cannot be reached. */
    void checkReachable() throws IOException;

    /** Starts an unsettled blob. It can be read once it is synced. */
    BlobWriter create(String key) throws IOException;

    /**
     * Truncates a committed blob to this size and appends to it, if the store can. There must be no other writer.
     *
     * @throws NoSuchFileException if the blob is gone or shorter
     */
    default Optional<BlobWriter> extend(String key, long size) throws IOException {
        return Optional.empty();
    }

    /** Creates an unsettled blob from a synced one of exactly this size, if the store can do so without copying. */
    default boolean link(String existing, long size, String key) throws IOException {
        return false;
    }

    /** Labels a closed blob as a complete file. The label is synced, settled and deleted with the blob. */
    default void label(String key, BlobLabel label) throws IOException {}

    /** Marks a closed blob with a {@link PackSlot} key as only part of a file. The mark is synced with the blob. */
    void markPiece(String key) throws IOException;

    /** Removes the piece marks of deleted blobs, if the store keeps them separately. */
    default void forgetPieces(List<String> keys) throws IOException {}

    Optional<BlobLabel> labelOf(String key) throws IOException;

    /** Returns once the closed blobs and their directory entries would survive a power cut. */
    default void sync(List<String> keys) throws IOException {
        beginSync(keys).finish();
    }

    /** The last step of a sync. It is quick, and one call covers all uploads that have reached it. */
    interface SharedSync {
        void finish() throws IOException;
    }

    /** Like {@link #sync}, but may leave a last step to the group commit. The blobs can be read at once. */
    SharedSync beginSync(List<String> keys) throws IOException;

    /** Like {@link #settleAll}, but may return before a bucket has responded. */
    default void settleSoon(List<String> keys) throws IOException {
        settleAll(keys);
    }

    /** Removes the blobs' unsettled marks, if they have any. Where that fails, the blob stays {@link #unsettled}. */
    void settleAll(List<String> keys) throws IOException;

    /** The keys of all unsettled blobs, finished or not. */
    List<String> unsettled() throws IOException;

    /** Reads a range. Throws {@link NoSuchFileException} if there is no such blob. */
    InputStream open(String key, long offset, long length) throws IOException;

    /** The blob's size, or -1 if there is no such blob. */
    long size(String key) throws IOException;

    /** The blob's file, if it has its own. The caller must not change it. It moves when the blob is settled. */
    default Optional<Path> file(String key) {
        return Optional.empty();
    }

    /** The file of a settled blob, which stays in place until the blob is deleted. */
    default Optional<Path> settledFile(String key) {
        return Optional.empty();
    }

    /**
     * Removes blobs in any state, and returns the keys of those that are gone. One that cannot be removed is logged and
     * left out. If the whole store fails, this may throw with some removed.
     */
    List<String> deleteAll(List<String> keys) throws IOException;

    /** Removes a blob only if it is unsettled, so that a caller's mistake cannot delete committed data. */
    void deleteUnsettled(String key) throws IOException;

    /**
     * Lists all blobs in any order, without the database. It changes nothing, and is exact only if nothing is writing.
     *
     * @param damage receives a description of each thing that cannot be read, and the walk continues
     */
    Stream<FoundBlob> walk(Consumer<String> damage) throws IOException;

    Notes notes();

    @Override
    void close();
}
