package dev.partwise.storage.encrypted;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.crypto.CipherStreams;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.Notes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Encrypts the blobs whose keys have the {@linkplain Keyring#mark mark}, and passes the others through. The keys come
 * from the database, so tampering with the store cannot pass plaintext off as an encrypted blob. This wraps every
 * store, so that a node without the key refuses such a blob instead of sending ciphertext.
 */
public final class EncryptedBlobStore implements BlobStore {
    private final BlobStore store;
    private final Keyring keyring;

    public EncryptedBlobStore(BlobStore store, Keyring keyring) {
        this.store = store;
        this.keyring = keyring;
    }

    private static boolean isPlain(String key) {
        return Keyring.idIn(key) == null;
    }

    private MasterKey master(String key) throws IOException {
        String id = requireNonNull(Keyring.idIn(key));
        return keyring.find(id)
                .orElseThrow(() -> new IOException(
                        "it is encrypted with the key " + id + ", which is not set",
                        Problem.unavailable(
                                "This file is encrypted with a key that this node lacks (partwise.encryption.key).")));
    }

    @Override
    public BlobWriter create(String key) throws IOException {
        if (isPlain(key)) {
            return store.create(key);
        }
        MasterKey master = master(key);
        return new EncryptingWriter(store.create(key), key, master, 0);
    }

    /**
     * Once encryption is on, an unencrypted blob must not grow. A chain grows only at the end of a full stream and is
     * never truncated, so no position in it is ever encrypted twice.
     */
    @Override
    public Optional<BlobWriter> extend(String key, long size) throws IOException {
        MasterKey current = keyring.current();
        if (current == null) {
            return isPlain(key) ? store.extend(key, size) : Optional.empty();
        }
        CipherStreams streams = CipherStreams.of(key);
        long stored = streams.sizeOf(size);
        return keyring.isOutdated(key) || size == 0 || size % streams.plain() != 0 || store.size(key) != stored
                ? Optional.empty()
                : store.extend(key, stored)
                        .map(writer -> new EncryptingWriter(writer, key, current, size / streams.plain()));
    }

    /** A link needs the same master key and the same associated data, or it could not be decrypted. */
    @Override
    public boolean link(String existing, long size, String key) throws IOException {
        if (!Objects.equals(Keyring.idIn(existing), Keyring.idIn(key))) {
            return false;
        }
        CipherStreams streams = CipherStreams.of(key);
        return isPlain(key)
                ? store.link(existing, size, key)
                : streams.equals(CipherStreams.of(existing)) && store.link(existing, streams.sizeOf(size), key);
    }

    @Override
    public void label(String key, BlobLabel label) throws IOException {
        store.label(key, isPlain(key) ? label : EncryptingWriter.encryptLabel(label, key, master(key)));
    }

    @Override
    public Optional<BlobLabel> labelOf(String key) throws IOException {
        Optional<BlobLabel> stored = store.labelOf(key);
        if (isPlain(key) || stored.isEmpty()) {
            return stored;
        }
        return master(key)
                .decryptText(stored.get().path(), key)
                .flatMap(BlobLabel::parse)
                .or(() -> Optional.of(new BlobLabel("", stored.get().createdAt(), "", "")));
    }

    @Override
    public InputStream open(String key, long offset, long length) throws IOException {
        if (isPlain(key)) {
            return store.open(key, offset, length);
        }
        long size = store.size(key);
        if (size < 0) {
            throw new NoSuchFileException(key);
        }
        return length == 0
                ? InputStream.nullInputStream()
                : new DecryptedRange(store, key, size, master(key), offset, length);
    }

    @Override
    public long size(String key) throws IOException {
        return contentSize(key, store.size(key));
    }

    private static long contentSize(String key, long stored) {
        return stored < 0 || isPlain(key) ? stored : CipherStreams.of(key).contentOf(stored);
    }

    @Override
    public Optional<Path> file(String key) {
        return isPlain(key) ? store.file(key) : Optional.empty();
    }

    @Override
    public Optional<Path> settledFile(String key) {
        return isPlain(key) ? store.settledFile(key) : Optional.empty();
    }

    @Override
    public Stream<FoundBlob> walk(Consumer<String> damage) throws IOException {
        return store.walk(damage)
                .map(blob -> new FoundBlob(
                        blob.key(), contentSize(blob.key(), blob.size()), blob.status(), blob.writtenAt()));
    }

    // The remaining methods only delegate.

    @Override
    public void checkSpace(long bytes) {
        store.checkSpace(bytes);
    }

    @Override
    public void checkReachable() throws IOException {
        store.checkReachable();
    }

    @Override
    public void markPiece(String key) throws IOException {
        store.markPiece(key);
    }

    @Override
    public void forgetPieces(List<String> keys) throws IOException {
        store.forgetPieces(keys);
    }

    @Override
    public Notes notes() {
        return store.notes();
    }

    @Override
    public SharedSync beginSync(List<String> keys) throws IOException {
        return store.beginSync(keys);
    }

    @Override
    public void settleSoon(List<String> keys) throws IOException {
        store.settleSoon(keys);
    }

    @Override
    public void settleAll(List<String> keys) throws IOException {
        store.settleAll(keys);
    }

    @Override
    public List<String> unsettled() throws IOException {
        return store.unsettled();
    }

    @Override
    public List<String> deleteAll(List<String> keys) throws IOException {
        return store.deleteAll(keys);
    }

    @Override
    public void deleteUnsettled(String key) throws IOException {
        store.deleteUnsettled(key);
    }

    @Override
    public void close() {
        store.close();
    }
}
