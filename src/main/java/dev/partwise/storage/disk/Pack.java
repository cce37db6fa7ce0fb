package dev.partwise.storage.disk;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.disk.PackTable.Entry;
import dev.partwise.storage.disk.PackTable.Extent;
import dev.partwise.storage.disk.PackTable.State;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A pack that is open for changes. A marker file in {@code incoming/} exists while it may hold unsettled entries. All
 * callers that wait for a sync share the next one.
 */
final class Pack {
    private static final Logger log = LoggerFactory.getLogger(Pack.class);

    /** {@link Packs} holds this lock around each method call. */
    final ReentrantLock lock = new ReentrantLock();

    private final Condition syncEnded = lock.newCondition();
    private final Path path;
    private final Path marker;
    private final PackFile file;
    private final BitSet unsynced = new BitSet();
    private final BitSet syncing = new BitSet();
    private final Map<Integer, IOException> failed = new HashMap<>();
    /** Whether this process has synced the marker and the pack's directory entry. */
    private boolean markerSynced;
    /** Whether a process died with this pack open, and may have left bytes that were never acknowledged. */
    private boolean crashed;
    /** Whether the file was replaced by a compacted copy, and the rename may not be synced yet. */
    private boolean renamed;

    private boolean closed;

    Pack(Path path, Path marker) throws IOException {
        this.path = path;
        this.marker = marker;
        this.crashed = Files.exists(marker);
        this.file = new PackFile(path);
    }

    boolean isClosed() {
        return closed;
    }

    boolean isMarked() {
        return markerSynced || Files.exists(marker);
    }

    IntStream unsettled() {
        return file.table().numbers(entry -> entry.state() == State.UNSETTLED);
    }

    void add(int number, byte[] bytes, int length, boolean isLabel) throws IOException {
        if (!markerSynced) {
            Files.write(marker, new byte[0]);
            DataFolder.syncFolder(requireNonNull(marker.getParent()));
            DataFolder.syncFolder(requireNonNull(path.getParent()));
            markerSynced = true;
        }
        Entry before = file.table().get(number);
        Extent extent = file.next(length);
        file.set(
                number,
                new Entry(State.UNSETTLED, isLabel ? extent : before.label(), isLabel ? before.content() : extent));
        unsynced.set(number);
        try {
            file.append(bytes, length);
        } catch (IOException e) {
            throw fail(unsynced, e);
        }
    }

    private IOException fail(BitSet numbers, IOException cause) {
        numbers.stream().forEach(number -> failed.put(number, cause));
        numbers.clear();
        return cause;
    }

    private void flush() throws IOException {
        try {
            file.flush();
        } catch (IOException e) {
            throw fail(unsynced, e);
        }
    }

    /** Throws if any write or sync of these entries has failed, even on another thread. */
    void sync(BitSet numbers) throws IOException {
        while (unsynced.intersects(numbers) || syncing.intersects(numbers)) {
            if (syncing.isEmpty()) {
                syncAll();
            } else {
                syncEnded.awaitUninterruptibly();
            }
        }
        for (int number = numbers.nextSetBit(0);
                number >= 0 && !failed.isEmpty();
                number = numbers.nextSetBit(number + 1)) {
            if (failed.containsKey(number)) {
                throw new IOException("A blob could not be stored", failed.get(number));
            }
        }
    }

    /** Releases the lock during the sync, so that other threads can keep appending. */
    private void syncAll() throws IOException {
        flush();
        syncName();
        FileChannel channel = file.channel();
        syncing.or(unsynced);
        unsynced.clear();
        IOException failure = null;
        lock.unlock();
        try {
            channel.force(false);
        } catch (IOException | RuntimeException | Error e) {
            failure = new IOException(e);
        } finally {
            lock.lock();
            if (failure != null) {
                // The OS reports a failed write-back only once, and it may concern bytes that were appended meanwhile.
                syncing.or(unsynced);
                unsynced.clear();
                fail(syncing, failure);
            }
            syncing.clear();
            syncEnded.signalAll();
        }
    }

    private void syncName() throws IOException {
        if (renamed) {
            DataFolder.syncFolder(requireNonNull(path.getParent()));
            renamed = false;
        }
    }

    /** Like the rename that settles a large blob, this is not synced before the response. */
    void settle(BitSet numbers) throws IOException {
        for (int number = numbers.nextSetBit(0); number >= 0; number = numbers.nextSetBit(number + 1)) {
            Entry entry = file.table().get(number);
            if (entry.state() == State.UNSETTLED) {
                file.set(number, entry.in(State.SETTLED));
            }
        }
        file.writeTable();
    }

    /** Overwrites the entries' bytes. Repeating it finishes an erase that a crash interrupted. */
    void erase(BitSet numbers, boolean onlyUnsettled) throws IOException {
        int[] toErase = numbers.stream()
                .filter(number -> {
                    State state = file.table().get(number).state();
                    return state != State.FREE && !(onlyUnsettled && state == State.SETTLED);
                })
                .toArray();
        if (toErase.length == 0) {
            return;
        }
        if (Arrays.stream(toErase).anyMatch(number -> file.table().get(number).state() == State.SETTLED)
                && DiskBlobStore.hasHardLinks(path)) {
            breakHardLink();
        }
        for (int number : toErase) {
            file.set(number, file.table().get(number).in(State.ERASED));
            failed.remove(number);
        }
        flush();
        for (int number : toErase) {
            unsynced.clear(number);
            file.blank(file.table().get(number));
        }
    }

    /** Replaces a hard-linked pack with a copy. It first waits for any sync of the old file. */
    private void breakHardLink() throws IOException {
        while (!syncing.isEmpty()) {
            syncEnded.awaitUninterruptibly();
        }
        if (closed) {
            throw new IOException("The pack " + path.getFileName() + " was closed meanwhile");
        }
        rewrite();
    }

    private void rewrite() throws IOException {
        if (!crashed && file.unlistedBytes() > 0) {
            throw new IOException("It holds bytes that its table does not list");
        }
        flush();
        file.rewrite(marker.resolveSibling(marker.getFileName() + Packs.COPY));
        crashed = false;
        renamed = true;
        syncName();
    }

    /** Compacts the pack once a quarter of it is erased, and closes it unless an entry is unsettled. */
    void tidy() throws IOException {
        if (!syncing.isEmpty() || !unsynced.isEmpty()) {
            return;
        }
        long live = file.table().length(Entry::isLive);
        long dead = file.table().length(entry -> !entry.isLive());
        if (file.table().numbers(Entry::isLive).findAny().isEmpty() && (crashed || file.unlistedBytes() == 0)) {
            close();
            Files.deleteIfExists(path);
            Files.deleteIfExists(marker);
            return;
        }
        if (failed.isEmpty() && (3 * dead > live || (crashed && dead + file.unlistedBytes() > 0))) {
            try {
                rewrite();
            } catch (IOException e) {
                log.warn("The pack {} cannot be compacted now: {}", path.getFileName(), e.toString());
            }
        }
        if (unsettled().findAny().isEmpty()) {
            flush();
            syncName();
            file.channel().force(false);
            Files.deleteIfExists(marker);
            close();
        }
    }

    void close() throws IOException {
        closed = true;
        file.close();
    }
}
