package dev.partwise.upload.commit;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.platform.db.CommitInDoubtException;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.upload.body.FileSink;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the blobs of one request until it is committed. Closing it deletes those that were not kept. */
public final class Staging implements FileSink, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Staging.class);

    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final Caller caller;
    private final StreamingLimits limits;
    private final SenderRules rules;
    private final List<String> keys = new ArrayList<>();
    private final Set<String> kept = new HashSet<>();
    private @Nullable BlobWriter writer;

    private String writerKey = "";
    private long size;
    private boolean isChunk;
    private BiConsumer<String, Supplier<String>> fieldListener = (name, value) -> {};

    /** How many files have a known path. A path may arrive before or after the file's bytes. */
    private int namedFiles;

    private String lastPath = "";

    Staging(Caller caller, BlobStore blobs, BlobKeys blobKeys, SenderRules rules, StreamingLimits limits) {
        this.rules = rules;
        this.caller = caller;
        this.limits = limits;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
    }

    public Caller caller() {
        return caller;
    }

    public SenderRules rules() {
        return rules;
    }

    @Override
    public void fieldSeen(String name, Supplier<String> value) {
        fieldListener.accept(name, value);
        limits.fieldSeen(name);
        rules.checkField(name, value);
    }

    void onField(BiConsumer<String, Supplier<String>> listener) {
        fieldListener = listener;
    }

    /** Marks the request as a chunk, for routes that accept nothing else. */
    public Staging forChunk() {
        limits.expectChunk();
        return this;
    }

    @Override
    public void expect(long bytes) {
        limits.checkDeclared(bytes);
        blobs.checkSpace(bytes);
    }

    @Override
    public void expectFile(long bytes) {
        rules.checkSize(bytes);
    }

    @Override
    public OutputStream nextFile() throws IOException {
        limits.checkFiles(keys.size() + 1L);
        long before = size;
        String path = namedFiles > keys.size() ? lastPath : "";
        return new ProxyOutputStream(create(add(keys.size(), blobKeys.newKey()), path)) {
            @Override
            protected void beforeWrite(int bytes) {
                size += bytes;
                rules.checkSize(size - before);
                limits.checkWritten(size);
            }
        };
    }

    private BlobWriter create(String key, String path) throws IOException {
        writer = blobs.create(key);
        writerKey = key;
        writer.describe(new BlobLabel("", Instant.now(), caller.owner(), path));
        return writer;
    }

    private String add(int index, String key) {
        keys.add(index, key);
        return key;
    }

    /** Returns a slot for a file whose bytes are already stored and charged. */
    HeldFiles.Slot slotAt(int index) {
        return new HeldFiles.Slot() {
            private @Nullable String key;

            @Override
            public String keyFor(String segmentKey, long bytes) {
                key = add(index, blobKeys.newKeyFor(segmentKey, bytes));
                return key;
            }

            @Override
            public OutputStream nextFile() throws IOException {
                return create(key == null ? add(index, blobKeys.newKey()) : key, lastPath);
            }

            @Override
            public void typeKnown(String path, String contentType) {
                lastPath = path;
                limits.checkType(path, contentType);
            }
        };
    }

    @Override
    public void typeKnown(String path, String contentType) {
        namedFiles++;
        lastPath = path;
        limits.checkType(path, contentType);
    }

    void label(Upload upload) throws IOException {
        for (int i = 0; i < keys.size(); i++) {
            StoredFile file = upload.files().get(i);
            BlobLabel label = new BlobLabel(file.sha256(), file.createdAt(), caller.owner(), file.path());
            blobs.label(keys.get(i), label);
            if (writer != null && writerKey.equals(keys.get(i))) {
                writer.describe(label);
            }
        }
    }

    BlobStore.SharedSync beginSync() throws IOException {
        return blobs.beginSync(keys);
    }

    void checkGates(Upload upload) throws IOException {
        limits.checkGates(new Gate.Pending(upload, caller.actor(), blobs, keys::get));
    }

    /** Returns the first bytes of the request's chunk. */
    public byte[] head() throws IOException {
        blobs.sync(keys);
        try (InputStream in = blobs.open(keys.get(0), 0, Math.min(size, ContentTypes.HEAD))) {
            return in.readAllBytes();
        }
    }

    /** Syncs the request's chunk and passes its key to {@code write}, which returns whether it recorded the key. */
    public void commitChunk(Predicate<String> write) throws IOException {
        isChunk = true;
        blobs.markPiece(keys.get(0));
        blobs.sync(keys);
        try {
            if (write.test(keys.get(0))) {
                keepAll();
                settle(keys.subList(0, 1));
            }
        } catch (CommitInDoubtException e) {
            keepAll();
            throw e;
        }
    }

    /** Returns the blob key of each file, in order. */
    List<String> keys() {
        return keys;
    }

    /** Marks blobs that the database lists as committed. */
    void settle(List<String> listed) {
        try {
            blobs.settleSoon(listed);
        } catch (IOException | RuntimeException e) {
            log.warn("Stored blobs are left for the sweeper to settle: {}", e.toString());
        }
    }

    /** Call once the database may list the blobs. The sweeper handles any that are not settled or dropped later. */
    void keepAll() {
        kept.addAll(keys);
    }

    /** Deletes synced blobs that the database is known not to list. */
    void drop(List<String> unlisted) {
        try {
            if (!unlisted.isEmpty()) {
                blobs.deleteAll(unlisted);
            }
        } catch (IOException | RuntimeException e) {
            log.warn("Duplicate blobs are left for the sweeper: {}", e.toString());
        }
    }

    @Override
    public void close() {
        if (writer != null) {
            writer.abandon();
        }
        try {
            for (String key : keys) {
                if (!kept.contains(key)) {
                    blobs.deleteUnsettled(key);
                }
            }
            if (isChunk && kept.isEmpty()) {
                blobs.forgetPieces(keys);
            }
        } catch (IOException | RuntimeException e) {
            log.warn("Unused blobs are left for the sweeper: {}", e.toString());
        } finally {
            keys.forEach(blobKeys::release);
        }
    }
}
