package dev.partwise.storage.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.FoundBlob.Status;
import dev.partwise.storage.blob.PackSlot;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Lists a data folder's blobs: first those with an entry in a pack, and then the files without one. */
final class DiskInventory {
    /** The label of a widget's chunk. */
    static final String PIECE = "piece\n";

    private final Path blobs;
    private final Path incoming;
    private final DiskBlobStore files;
    private final Packs packs;

    DiskInventory(DataFolder folder, DiskBlobStore files, Packs packs) {
        this.blobs = folder.resolve("blobs");
        this.incoming = folder.resolve("incoming");
        this.files = files;
        this.packs = packs;
    }

    Stream<FoundBlob> walk(Consumer<String> damage) {
        Stream<Path> folders =
                Stream.concat(list(blobs, damage).filter(folder -> name(folder).length() == 2), Stream.of(incoming));
        return Stream.concat(
                list(blobs.resolve("packs"), damage).flatMap(pack -> inPack(pack, damage).stream()),
                folders.flatMap(folder -> list(folder, damage))
                        .flatMap(file -> withoutPackEntry(file, damage).stream()));
    }

    private static String name(Path file) {
        return String.valueOf(file.getFileName());
    }

    private static Stream<Path> list(Path folder, Consumer<String> damage) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList().stream();
        } catch (IOException | UncheckedIOException e) {
            damage.accept("the folder " + folder + " (" + e + ")");
            return Stream.empty();
        }
    }

    private List<FoundBlob> inPack(Path pack, Consumer<String> damage) {
        List<FoundBlob> found = new ArrayList<>();
        try (FileChannel file = FileChannel.open(pack)) {
            PackTable table = PackTable.read(file);
            Instant writtenAt = Files.getLastModifiedTime(pack).toInstant();
            // Bytes that the table does not list are damage, unless the marker shows that a crash left them.
            boolean overfull = file.size() > PackTable.SIZE + table.length(entry -> true)
                    && !Files.exists(incoming.resolve(name(pack) + Packs.MARKER));
            if (table.end() < 0 || overfull) {
                damage.accept("the table of the pack " + name(pack) + ". Small files in it may be lost");
            }
            for (int number : table.numbers(PackTable.Entry::isLive).toArray()) {
                entry(new PackSlot(name(pack), number), table.get(number), writtenAt)
                        .ifPresent(found::add);
            }
        } catch (IOException e) {
            damage.accept("the pack " + name(pack) + " (" + e + ")");
        }
        return found;
    }

    private Optional<FoundBlob> entry(PackSlot slot, PackTable.Entry entry, Instant writtenAt) throws IOException {
        boolean small = entry.content().exists();
        long size = small ? packs.size(slot) : files.size(slot.key());
        // A large blob's entry and its file are settled separately, and either one proves the commit.
        boolean settled = entry.state() == PackTable.State.SETTLED
                || (!small && files.settledFile(slot.key()).isPresent());
        byte[] label = label(slot);
        Status status;
        if (Arrays.equals(label, PIECE.getBytes(UTF_8))) {
            status = Status.PIECE;
        } else if (settled) {
            status = BlobLabel.parse(label).isPresent() ? Status.FILE : Status.UNPROVEN;
        } else {
            status = Status.UNSETTLED;
        }
        return size < 0 && status != Status.FILE
                ? Optional.empty()
                : Optional.of(new FoundBlob(slot.key(), size, status, writtenAt));
    }

    /** Empty if the blob has no readable label. */
    private byte[] label(PackSlot slot) {
        try {
            return requireNonNullElse(packs.read(slot, PackTable.Entry::label), new byte[0]);
        } catch (IOException e) {
            return new byte[0];
        }
    }

    private Optional<FoundBlob> withoutPackEntry(Path file, Consumer<String> damage) {
        PackSlot slot = PackSlot.of(name(file));
        if (slot != null && hasEntry(slot)) {
            return Optional.empty();
        }
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            Instant writtenAt = attributes.lastModifiedTime().toInstant();
            boolean settled = !file.startsWith(incoming);
            return slot == null
                    ? FoundBlob.ungrouped(name(file), attributes.size(), settled, writtenAt)
                    : Optional.of(new FoundBlob(
                            name(file), attributes.size(), settled ? Status.UNPROVEN : Status.UNSETTLED, writtenAt));
        } catch (IOException e) {
            damage.accept("the blob " + name(file) + " (" + e + ")");
            return Optional.empty();
        }
    }

    private boolean hasEntry(PackSlot slot) {
        try (FileChannel pack = FileChannel.open(blobs.resolve("packs").resolve(slot.group()))) {
            return PackTable.readEntry(pack, slot.number()).isLive();
        } catch (IOException e) {
            return false;
        }
    }
}
