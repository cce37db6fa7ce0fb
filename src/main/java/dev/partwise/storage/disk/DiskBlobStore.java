package dev.partwise.storage.disk;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BackgroundWrites;
import dev.partwise.storage.blob.BlobWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The part of {@link PackedBlobStore} that keeps one file per blob. The file is in {@code incoming/} while it is
 * unsettled, and then in {@code blobs/} under the key's last two characters. Settling is an atomic rename, and reads
 * look in both places.
 */
final class DiskBlobStore {
    private static final Logger log = LoggerFactory.getLogger(DiskBlobStore.class);
    private static final boolean HAS_LINKS =
            FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

    private final DataFolder folder;
    private final Path incoming;
    private final Path settled;
    private final FolderSync entries;

    private final BackgroundWrites background = new BackgroundWrites("sync-", 32, 128);

    DiskBlobStore(DataFolder folder) throws IOException {
        this.folder = folder;
        this.incoming = folder.subfolder("incoming");
        this.entries = new FolderSync(incoming);
        this.settled = folder.subfolder("blobs");
    }

    /** Fails startup if blobs cannot be settled. It tries a real rename, which even two mounts of one disk refuse. */
    void checkRenames() throws IOException {
        Path from = incoming.resolve("probe");
        Path to = settled.resolve("probe");
        try {
            Files.move(Files.write(from, new byte[0]), to, StandardCopyOption.ATOMIC_MOVE);
        } catch (AtomicMoveNotSupportedException e) {
            throw new StartupException(
                    incoming + " and " + settled
                            + " are on different file systems or mounts, so a finished file cannot be renamed from one to the other.",
                    "Mount the whole data folder as one. Or move both folders, with their contents, to one mount, and leave a symbolic link to each.");
        } catch (AccessDeniedException e) {
            throw new StartupException(
                    incoming + " or " + settled + " cannot be written.", "Let Partwise's user write to both.");
        } catch (FileSystemException e) {
            // A full disk still serves downloads and deletes.
            log.warn("No file can be created in the data folder: {}", e.toString());
        } finally {
            FileUtils.deleteQuietly(from.toFile());
            FileUtils.deleteQuietly(to.toFile());
        }
    }

    BlobWriter create(String key) throws IOException {
        background.nextBlobStarted();
        Path file = incoming.resolve(key);
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        return new DiskBlobWriter(file, channel, 0, folder, background);
    }

    Optional<BlobWriter> extend(String key, long size) throws IOException {
        // Otherwise the sweeper could move the file between these steps, and it would seem to be missing.
        settle(key);
        Path file = settledPath(key);
        if (Files.size(file) < size) {
            throw new NoSuchFileException(key);
        }
        if (hasHardLinks(file)) {
            return Optional.empty();
        }
        FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE);
        return Optional.of(new DiskBlobWriter(file, channel.truncate(size).position(size), size, folder, background));
    }

    boolean link(String existing, long size, String key) throws IOException {
        if (!HAS_LINKS || size(existing) != size) {
            return false;
        }
        try {
            Files.createLink(incoming.resolve(key), locate(existing));
        } catch (FileSystemException | UnsupportedOperationException noHardLinks) {
            return false;
        }
        // The link count is part of the file's own metadata, so the file needs a sync.
        try (FileChannel file = FileChannel.open(incoming.resolve(key))) {
            file.force(true);
        }
        return true;
    }

    void sync(List<String> keys) throws IOException {
        background.await(keys);
        entries.run();
    }

    void settle(String key) throws IOException {
        Path from = incoming.resolve(key);
        Path to = settledPath(key);
        try {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        } catch (NoSuchFileException e) {
            if (Files.exists(from)) {
                DataFolder.createDurably(requireNonNull(to.getParent()));
                Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }

    List<String> unsettled() throws IOException {
        try (Stream<Path> files = Files.list(incoming)) {
            return files.map(file -> String.valueOf(file.getFileName())).toList();
        }
    }

    InputStream open(String key, long offset, long length) throws IOException {
        FileChannel channel;
        try {
            channel = FileChannel.open(locate(key));
        } catch (NoSuchFileException settledMeanwhile) {
            channel = FileChannel.open(settledPath(key));
        }
        if (channel.size() < offset + length) {
            channel.close();
            throw new IOException("The blob " + key + " is shorter than the database says");
        }
        return BoundedInputStream.builder()
                .setInputStream(Channels.newInputStream(channel.position(offset)))
                .setMaxCount(length)
                .get();
    }

    long size(String key) throws IOException {
        for (Path place : List.of(locate(key), settledPath(key))) {
            try {
                return Files.size(place);
            } catch (NoSuchFileException e) {
                // Settled meanwhile, or not there.
            }
        }
        return -1;
    }

    Optional<Path> settledFile(String key) {
        return Optional.of(settledPath(key)).filter(Files::exists);
    }

    void delete(String key) throws IOException {
        deleteUnsettled(key);
        Files.deleteIfExists(settledPath(key));
    }

    void deleteUnsettled(String key) throws IOException {
        background.forget(key);
        Files.deleteIfExists(incoming.resolve(key));
    }

    void close() {
        background.close();
    }

    /** Another hard link may belong to a stored file or a backup, which must never change. */
    static boolean hasHardLinks(Path file) throws IOException {
        return HAS_LINKS && (int) Files.getAttribute(file, "unix:nlink") > 1;
    }

    Path locate(String key) {
        Path unsettled = incoming.resolve(key);
        return Files.exists(unsettled) ? unsettled : settledPath(key);
    }

    private Path settledPath(String key) {
        return settled.resolve(key.substring(key.length() - 2)).resolve(key);
    }
}
