package dev.partwise.storage.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.Notes;
import dev.partwise.storage.blob.PackSlot;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The blob store in the data folder. Small blobs share packs and their syncs, and each large blob is a file. */
public final class PackedBlobStore implements BlobStore {
    private static final Logger log = LoggerFactory.getLogger(PackedBlobStore.class);

    /** A request with more blobs than this syncs them itself, so that it does not delay the group commit. */
    private static final int MAX_SHARED_SYNC = 16;

    private final DataFolder folder;
    private final DiskBlobStore files;
    private final Packs packs;
    private final DiskInventory inventory;
    private final Notes notes;
    /** This process's unsettled blobs that are known to be in a pack, which saves looking for their files. */
    private final Set<String> packed = ConcurrentHashMap.newKeySet();

    public PackedBlobStore(DataFolder folder) throws IOException {
        this.folder = folder;
        this.files = new DiskBlobStore(folder);
        this.packs = new Packs(folder.subfolder("blobs/packs"), folder.resolve("incoming"));
        this.inventory = new DiskInventory(folder, files, packs);
        this.notes = new DiskNotes(folder.resolve("blobs/notes"));
    }

    public void checkRenames() throws IOException {
        files.checkRenames();
    }

    @Override
    public void checkSpace(long bytes) {
        folder.checkSpace(bytes);
    }

    @Override
    public void checkReachable() throws IOException {
        Path incoming = folder.resolve("incoming");
        if (!Files.isWritable(incoming)) {
            throw new AccessDeniedException(incoming.toString());
        }
    }

    @Override
    public BlobWriter create(String key) throws IOException {
        PackSlot slot = PackSlot.of(key);
        return slot == null
                ? files.create(key)
                : BufferingBlobWriter.open(() -> files.create(key), (bytes, length) -> {
                    folder.willWrite(length);
                    packed.add(key);
                    packs.add(slot, bytes, length, false);
                });
    }

    @Override
    public Optional<BlobWriter> extend(String key, long size) throws IOException {
        return packedSize(key) < 0 ? files.extend(key, size) : Optional.empty();
    }

    /** A small blob is better copied into a pack. */
    @Override
    public boolean link(String existing, long size, String key) throws IOException {
        return size > Packs.LARGEST && files.link(existing, size, key);
    }

    @Override
    public void label(String key, BlobLabel label) throws IOException {
        label(key, label.toBytes());
    }

    @Override
    public void markPiece(String key) throws IOException {
        label(key, DiskInventory.PIECE.getBytes(UTF_8));
    }

    private void label(String key, byte[] bytes) throws IOException {
        PackSlot slot = PackSlot.of(key);
        if (slot != null) {
            packs.add(slot, bytes, bytes.length, true);
        }
    }

    @Override
    public Optional<BlobLabel> labelOf(String key) throws IOException {
        PackSlot slot = PackSlot.of(key);
        return Optional.ofNullable(slot == null ? null : packs.read(slot, PackTable.Entry::label))
                .flatMap(BlobLabel::parse);
    }

    private List<String> maybeFiles(List<String> keys) {
        return keys.stream().filter(key -> !packed.contains(key)).toList();
    }

    @Override
    public SharedSync beginSync(List<String> keys) throws IOException {
        List<String> own = maybeFiles(keys);
        if (!own.isEmpty()) {
            files.sync(own);
        }
        if (keys.size() <= MAX_SHARED_SYNC) {
            return () -> packs.change(keys, Pack::sync);
        }
        packs.change(keys, Pack::sync);
        return () -> {};
    }

    /** Settles the pack entries first, so that a settled file's label is never cleaned up as abandoned. */
    @Override
    public void settleAll(List<String> keys) throws IOException {
        List<String> own = maybeFiles(keys);
        keys.forEach(packed::remove);
        packs.change(keys, Pack::settle);
        for (String key : own) {
            files.settle(key);
        }
    }

    @Override
    public List<String> unsettled() throws IOException {
        Map<Boolean, List<String>> isMarker = files.unsettled().stream()
                .collect(Collectors.partitioningBy(
                        name -> name.endsWith(Packs.MARKER) || name.endsWith(Packs.MARKER + Packs.COPY)));
        return Stream.concat(
                        requireNonNull(isMarker.get(false)).stream(),
                        packs.unsettled(requireNonNull(isMarker.get(true))).stream())
                .distinct()
                .toList();
    }

    @Override
    public InputStream open(String key, long offset, long length) throws IOException {
        makeReadable(key);
        PackSlot slot = offset + length > Packs.LARGEST + 1L ? null : PackSlot.of(key);
        byte[] content = slot == null ? null : packs.read(slot, PackTable.Entry::content);
        if (content == null) {
            return files.open(key, offset, length);
        }
        if (content.length < offset + length) {
            throw new IOException("The blob " + key + " is shorter than the database says");
        }
        return new ByteArrayInputStream(content, (int) offset, (int) length);
    }

    /** The blob's bytes may still be buffered, waiting for a shared sync. */
    private void makeReadable(String key) throws IOException {
        if (packed.contains(key)) {
            packs.change(List.of(key), Pack::sync);
        }
    }

    private long packedSize(String key) throws IOException {
        makeReadable(key);
        PackSlot slot = PackSlot.of(key);
        return slot == null ? -1 : packs.size(slot);
    }

    @Override
    public long size(String key) throws IOException {
        long size = packedSize(key);
        return size < 0 ? files.size(key) : size;
    }

    @Override
    public Optional<Path> file(String key) {
        return Optional.of(files.locate(key)).filter(Files::exists);
    }

    @Override
    public Optional<Path> settledFile(String key) {
        return files.settledFile(key);
    }

    @Override
    public List<String> deleteAll(List<String> keys) {
        Set<String> gone = new HashSet<>();
        for (List<String> together : keys.stream()
                .collect(Collectors.groupingBy(key -> Optional.ofNullable(PackSlot.of(key))
                        .map(PackSlot::group)
                        .orElse(key)))
                .values()) {
            try {
                erase(together);
                gone.addAll(together);
            } catch (IOException e) {
                log.warn("The blob {} cannot be deleted: {}", together.get(0), e.toString());
            }
        }
        return keys.stream().filter(gone::contains).toList();
    }

    private void erase(List<String> keys) throws IOException {
        for (String key : keys) {
            if (!packed.remove(key)) {
                files.delete(key);
            }
        }
        packs.change(keys, (pack, numbers) -> pack.erase(numbers, false));
    }

    @Override
    public void deleteUnsettled(String key) throws IOException {
        if (!packed.remove(key)) {
            files.deleteUnsettled(key);
        }
        packs.change(List.of(key), (pack, numbers) -> pack.erase(numbers, true));
    }

    @Override
    public Stream<FoundBlob> walk(Consumer<String> damage) {
        return inventory.walk(damage);
    }

    @Override
    public Notes notes() {
        return notes;
    }

    @Override
    public void close() {
        files.close();
        packs.close();
    }
}
