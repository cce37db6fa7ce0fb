package dev.partwise.storage.blob;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Keeps bytes under keys that the caller chooses and never reuses.
 *
 * <p>A new blob is <em>unsettled</em> until the caller says that the catalog knows it. That mark lives with the bytes,
 * so a lost or older catalog cannot make a stored blob look like a leftover.
 */
public interface BlobStore extends AutoCloseable {

    /** Refuses with a problem if that many more bytes would not fit. */
    void checkSpace(long bytes);

    /** Throws if the store cannot be reached. */
    void checkReachable() throws IOException;

    /** Starts an unsettled blob. It can be read once it is synced. */
    BlobWriter create(String key) throws IOException;

    /**
     * Cuts a blob that the catalog lists to that size and writes on from there, if this store can. Nobody else may be writing it.
     *
     * @throws NoSuchFileException if the blob is gone or shorter
     */
    default Optional<BlobWriter> extend(String key, long size) throws IOException {
        return Optional.empty();
    }

    /** Makes an unsettled blob of a synced one that has exactly that size, if this store can without copying. */
    default boolean link(String existing, long size, String key) throws IOException {
        return false;
    }

    /** Says that a closed blob is a whole file, and whose. It is synced, settled and deleted with the blob. */
    default void label(String key, BlobLabel label) throws IOException {}

    /** Says that a closed blob of a group is only part of a file. That holds once the blob is synced. */
    void markPiece(String key) throws IOException;

    /** After such blobs have been deleted: removes marks that do not go with their blobs. */
    default void forgetPieces(List<String> keys) throws IOException {}

    /** What a blob says of itself. */
    Optional<BlobLabel> labelOf(String key) throws IOException;

    /** Returns once the closed blobs, and whatever names them, would survive a power cut. */
    default void sync(List<String> keys) throws IOException {
        beginSync(keys).finish();
    }

    /** The last step of a sync. It is quick, and one call does it for all who have got that far. */
    interface SharedSync {
        void finish() throws IOException;
    }

    /** As {@link #sync}, but may leave a last step for whoever commits many uploads together. The blobs can be read at once. */
    SharedSync beginSync(List<String> keys) throws IOException;

    /** For a request's blobs: as {@link #settleAll}, but need not wait for a bucket. */
    default void settleSoon(List<String> keys) throws IOException {
        settleAll(keys);
    }

    /** Takes many marks off. One that stays is still among the {@link #unsettled}. */
    void settleAll(List<String> keys) throws IOException;

    /** The keys of all unsettled blobs, finished or not. */
    List<String> unsettled() throws IOException;

    /** Reads a range. Throws {@link NoSuchFileException} if there is no such blob. */
    InputStream open(String key, long offset, long length) throws IOException;

    /** The blob's size, or -1 if there is no such blob. */
    long size(String key) throws IOException;

    /** The blob as a file, if this store keeps it as one. The caller only reads it. An unsettled one moves as it settles. */
    default Optional<Path> file(String key) {
        return Optional.empty();
    }

    /** The same for a settled blob, whose file stays where it is until it is deleted. */
    default Optional<Path> settledFile(String key) {
        return Optional.empty();
    }

    /**
     * Removes blobs in any state, and returns the keys of those that are gone. One that cannot be removed is logged and
     * left out. If the whole store fails, this may throw with some removed.
     */
    List<String> deleteAll(List<String> keys) throws IOException;

    /** Removes a blob only if it is unsettled, so that a mistaken caller cannot cost stored bytes. */
    void deleteUnsettled(String key) throws IOException;

    /**
     * Every blob, in no order, found without changing anything. Exact only while nothing writes to the store.
     *
     * @param damage is told of what could not be read, and the walk goes on
     */
    Stream<FoundBlob> walk(Consumer<String> damage) throws IOException;

    Notes notes();

    @Override
    void close();
}
