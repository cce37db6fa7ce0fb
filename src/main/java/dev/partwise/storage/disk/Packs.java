package dev.partwise.storage.disk;

import dev.partwise.platform.io.Threads;
import dev.partwise.storage.blob.PackSlot;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOBiConsumer;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of packs. Each group of keys has one pack, with its small blobs and the labels of all its blobs. Reading
 * takes no lock and changes nothing, so a command can read while the server runs.
 */
final class Packs {
    private static final Logger log = LoggerFactory.getLogger(Packs.class);

    /** The largest content that goes into a pack. */
    static final int LARGEST = 64 * 1024 - 1;

    static final String MARKER = ".pack";
    static final String COPY = ".new";

    /** A few packs stay open, because slow uploads still write to one while the next fills. */
    private static final int MAX_OPEN = 3;

    private final Path folder;
    private final Path incoming;
    private final Map<String, Pack> open = new ConcurrentHashMap<>();

    private final ExecutorService closer = Threads.coalescing("packs-");

    Packs(Path folder, Path incoming) {
        this.folder = folder;
        this.incoming = incoming;
    }

    /** The blob's content or its label, if it is in a pack. */
    byte @Nullable [] read(PackSlot slot, Function<PackTable.Entry, PackTable.Extent> part) throws IOException {
        try (FileChannel file = FileChannel.open(folder.resolve(slot.group()))) {
            PackTable.Entry entry = PackTable.readEntry(file, slot.number());
            PackTable.Extent extent = part.apply(entry);
            if (!entry.isLive() || !extent.exists()) {
                return null;
            }
            ByteBuffer bytes = ByteBuffer.allocate(Math.min(Math.max(0, extent.length()), LARGEST));
            if (extent.start() < 0 || !FileRanges.fill(file, bytes, extent.start())) {
                throw new EOFException("The pack " + slot.group() + " is shorter than its table says");
            }
            // It may have been erased while it was read.
            return PackTable.readEntry(file, slot.number()).isLive() ? bytes.array() : null;
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** The size of the blob's content, or -1 if that is not in a pack. */
    long size(PackSlot slot) throws IOException {
        try (FileChannel file = FileChannel.open(folder.resolve(slot.group()))) {
            PackTable.Entry entry = PackTable.readEntry(file, slot.number());
            PackTable.Extent content = entry.content();
            return !entry.isLive() || !content.exists()
                    ? -1
                    : Math.max(0, Math.min(content.length(), file.size() - content.start()));
        } catch (NoSuchFileException e) {
            return -1;
        }
    }

    void add(PackSlot slot, byte[] bytes, int length, boolean isLabel) throws IOException {
        boolean opens = !open.containsKey(slot.group());
        withPack(slot.group(), true, pack -> pack.add(slot.number(), bytes, length, isLabel));
        if (opens && open.size() > MAX_OPEN) {
            closer.execute(() -> tidy(open.keySet().stream()
                    .filter(group -> !group.equals(slot.group()))
                    .toList()));
        }
    }

    /** Applies the change to each existing pack that these keys belong to. */
    void change(List<String> keys, IOBiConsumer<Pack, BitSet> change) throws IOException {
        Map<String, BitSet> groups = new LinkedHashMap<>();
        for (String key : keys) {
            PackSlot slot = PackSlot.of(key);
            if (slot != null) {
                groups.computeIfAbsent(slot.group(), group -> new BitSet()).set(slot.number());
            }
        }
        for (Map.Entry<String, BitSet> group : groups.entrySet()) {
            withPack(group.getKey(), false, pack -> {
                try {
                    change.accept(pack, group.getValue());
                } finally {
                    // A pack that uploads still use is left to the sweeper.
                    if (!pack.isClosed() && !pack.isMarked()) {
                        pack.tidy();
                    }
                }
            });
        }
    }

    private void withPack(String group, boolean create, IOConsumer<Pack> work) throws IOException {
        while (true) {
            Pack pack = open.get(group);
            if (pack == null) {
                pack = open(group, create);
            }
            if (pack == null) {
                return;
            }
            pack.lock.lock();
            try {
                if (!pack.isClosed()) {
                    work.accept(pack);
                    return;
                }
            } finally {
                if (pack.isClosed()) {
                    open.remove(group, pack);
                }
                pack.lock.unlock();
            }
        }
    }

    private synchronized @Nullable Pack open(String group, boolean create) throws IOException {
        Pack pack = open.get(group);
        if (pack == null && (create || Files.exists(folder.resolve(group)))) {
            pack = new Pack(folder.resolve(group), incoming.resolve(group + MARKER));
            open.put(group, pack);
        }
        return pack;
    }

    private void tidy(Collection<String> groups) {
        for (String group : groups) {
            try {
                withPack(group, false, Pack::tidy);
            } catch (IOException e) {
                log.warn("The pack {} cannot be closed: {}", group, e.toString());
            }
        }
    }

    /** The keys of the unsettled entries in marked packs. Packs that have none are closed. */
    List<String> unsettled(List<String> markers) throws IOException {
        Set<String> groups = new HashSet<>(open.keySet());
        markers.forEach(name -> groups.add(name.substring(0, name.indexOf('.'))));
        List<String> keys = new ArrayList<>();
        for (String group : groups) {
            try {
                withPack(group, true, pack -> {
                    Files.deleteIfExists(incoming.resolve(group + MARKER + COPY));
                    pack.unsettled().forEach(number -> keys.add(new PackSlot(group, number).key()));
                    pack.tidy();
                });
            } catch (IOException e) {
                log.warn("The pack {} is left for a later sweep: {}", group, e.toString());
            }
        }
        return keys;
    }

    void close() {
        closer.shutdown();
        try {
            closer.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        tidy(List.copyOf(open.keySet()));
        for (Pack pack : open.values()) {
            IOUtils.closeQuietly(pack::close);
        }
    }
}
