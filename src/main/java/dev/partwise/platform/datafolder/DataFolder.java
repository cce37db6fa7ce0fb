package dev.partwise.platform.datafolder;

import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.settings.StartupException;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;

/** The data folder. Only one process at a time can lock it. */
public final class DataFolder implements Closeable {
    /** The file that marks a folder of snapshots. */
    public static final String BACKUP_MARKER = "PARTWISE-BACKUP.txt";

    /** The file that a data folder has while it is being restored. */
    public static final String RESTORE_MARKER = "restore-unfinished";

    private static final long SPACE_CHECK_STEP = 1 << 20;

    private static final long PLENTY_OF_SPACE = 2L << 30;
    private static final String WORK = "work";

    /** The folder for what can be made again. */
    public static final String CACHE = "cache";

    private final Path root;
    private final Path temporary;
    private final Closeable onClose;
    private final long minFree;
    private boolean readOnly;

    /** Encrypts temporary files if encryption is on. It is random, because no later process reads them. */
    private final @Nullable MasterKey temporaryKey;

    private final AtomicLong writtenSinceCheck = new AtomicLong();

    private volatile long skipCheckUntil = System.nanoTime();

    private DataFolder(Path root, Path temporary, Settings settings, Closeable onClose) {
        this.root = root;
        this.temporary = temporary;
        this.minFree = settings.limits().minFreeDisk().toBytes();
        this.onClose = onClose;
        this.temporaryKey = settings.encryption().isUsed() ? MasterKey.random() : null;
    }

    /** Locks the folder for this process, or fails if another process has the lock. */
    public static DataFolder openLocked(Path folder, Settings settings) throws IOException {
        requireUsable(folder);
        return openToRestore(folder, settings);
    }

    /** Refuses a folder that a server would take for an empty one. */
    public static void requireUsable(Path folder) {
        Path root = folder.toAbsolutePath().normalize();
        for (Path above = root; above != null; above = above.getParent()) {
            if (Files.exists(above.resolve(BACKUP_MARKER))) {
                throw new StartupException(
                        above + " holds the snapshots of a backup, and no data folder.",
                        "Fill a data folder from it with: java -jar partwise.jar restore " + above
                                + " --partwise.data-dir=DIR");
            }
        }
        if (Files.exists(root.resolve(RESTORE_MARKER))) {
            throw new StartupException(
                    "The restore into " + root + " has not finished.", "Run the command restore again.");
        }
    }

    /** Like {@link #openLocked}, and also for a folder in which a restore was interrupted. */
    public static DataFolder openToRestore(Path folder, Settings settings) throws IOException {
        return tryOpenLocked(folder, settings)
                .orElseThrow(() -> new StartupException(
                        "Another Partwise process is using the data folder "
                                + folder.toAbsolutePath().normalize() + ".",
                        "Stop it, or give this one another partwise.data-dir."));
    }

    /** For a node that keeps only temporary files. Each such node locks its own subfolder of the data folder. */
    public static DataFolder openScratch(Settings settings) throws IOException {
        requireUsable(settings.dataDir());
        for (int slot = 0; ; slot++) {
            Optional<DataFolder> free = tryOpenLocked(settings.dataDir().resolve("node-" + slot), settings);
            if (free.isPresent()) {
                return free.get();
            }
        }
    }

    /** For a command that reads while a server may be running. */
    public static DataFolder openUnlocked(Settings settings) throws IOException {
        Path root = settings.dataDir().toAbsolutePath().normalize();
        Path temporary = Files.createTempDirectory(
                Files.isWritable(systemTemporary()) ? systemTemporary() : Files.createDirectories(root.resolve(WORK)),
                "partwise");
        return new DataFolder(root, temporary, settings, () -> PathUtils.deleteDirectory(temporary));
    }

    /** For reading a backup's blobs. It takes no lock and has no temporary folder, so it changes nothing. */
    public static DataFolder openToRead(Path folder, Settings settings) {
        Path root = folder.toAbsolutePath().normalize();
        DataFolder opened = new DataFolder(root, systemTemporary(), settings, () -> {});
        opened.readOnly = true;
        return opened;
    }

    /** Empty if another process has the lock. */
    public static Optional<DataFolder> tryOpenLocked(Path folder, Settings settings) throws IOException {
        Path root = folder.toAbsolutePath().normalize();
        FileChannel lock;
        try {
            lock = FileChannel.open(
                    createDurably(root).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new StartupException(
                    "The data folder " + root + " cannot be written: " + e,
                    "Set partwise.data-dir to a folder that this user may write.");
        }
        if (lock.tryLock() == null) {
            lock.close();
            return Optional.empty();
        }
        Path temporary = Files.createDirectories(root.resolve("tmp"));
        PathUtils.cleanDirectory(temporary);
        if (settings.encryption().isUsed()
                && root.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            // Gates and decoders get unencrypted copies in this folder.
            Files.setPosixFilePermissions(temporary, PosixFilePermissions.fromString("rwx------"));
        }
        FileSystemUtils.deleteRecursively(root.resolve(WORK));
        return Optional.of(new DataFolder(root, temporary, settings, lock));
    }

    /** Those of a single server, and of a cluster's nodes on this machine. */
    public static void deleteCaches(Settings settings) throws IOException {
        Path root = settings.dataDir();
        FileSystemUtils.deleteRecursively(root.resolve(CACHE));
        for (int slot = 0; Files.exists(root.resolve("node-" + slot)); slot++) {
            FileSystemUtils.deleteRecursively(root.resolve("node-" + slot).resolve(CACHE));
        }
    }

    /** Creates a folder and its parents so that they survive a power cut. */
    public static Path createDurably(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            createDurably(parent);
            Files.createDirectories(folder);
            syncFolder(parent);
        }
        return folder;
    }

    /** Syncs a folder's entries. Windows cannot open a folder, but journals its entries anyway. */
    public static void syncFolder(Path folder) throws IOException {
        if (File.separatorChar == '/') {
            try (FileChannel channel = FileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }

    /** One of its folders, which is created unless it was opened {@linkplain #openToRead to read}. */
    public Path subfolder(String name) throws IOException {
        return readOnly ? resolve(name) : createDurably(resolve(name));
    }

    public Path resolve(String name) {
        return root.resolve(name);
    }

    /** A folder for the files of libraries. It is emptied at each start. */
    public Path work() throws IOException {
        return Files.createDirectories(root.resolve(WORK));
    }

    /** The system's temporary folder, which may be missing, read-only or mounted noexec. */
    public static Path systemTemporary() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /** An unused path in the temporary folder, which is emptied at each start. */
    public Path temporaryPath() {
        return temporary.resolve(UUID.randomUUID().toString());
    }

    /** Encrypts a temporary file that only this process reads, if encryption is on. Close the stream. */
    public OutputStream encrypting(OutputStream file, Path path) throws IOException {
        return temporaryKey == null ? file : temporaryKey.encrypt(file, path.toString());
    }

    public InputStream decrypting(InputStream file, Path path) throws IOException {
        return temporaryKey == null ? file : temporaryKey.decrypt(file, path.toString());
    }

    /** Refuses with 507 if writing this many bytes would leave less than the minimum free space. */
    public void checkSpace(long bytes) {
        // Small requests skip the system call if the disk had plenty of space a moment ago.
        if (bytes < SPACE_CHECK_STEP && skipCheckUntil - System.nanoTime() > 0) {
            return;
        }
        long spare = root.toFile().getUsableSpace() - minFree;
        skipCheckUntil = System.nanoTime() + (spare > PLENTY_OF_SPACE ? TimeUnit.MILLISECONDS.toNanos(100) : 0);
        if (bytes > spare) {
            throw ErrorCode.STORAGE_FULL.problem("The server's disk is too full for this request: "
                    + Sizes.format(minFree) + " must stay free (partwise.limits.min-free-disk). Try again later.");
        }
    }

    /** Whether less is free above the reserve than the reserve itself, or than 1 GB if that is less. */
    public boolean isNearReserve() {
        return root.toFile().getUsableSpace() - minFree < Math.min(minFree, 1L << 30);
    }

    /** The bytes that can still be stored. */
    public long spareBytes() {
        return Math.max(0, root.toFile().getUsableSpace() - minFree);
    }

    void checkHalfReserve() {
        checkSpace(-minFree / 2);
    }

    /** Counts bytes about to be written, and checks the free space once they add up. */
    public void willWrite(int bytes) {
        if (writtenSinceCheck.addAndGet(bytes) >= SPACE_CHECK_STEP) {
            checkSpace(bytes);
            writtenSinceCheck.set(0);
        }
    }

    /** Wraps a stream to a file in this folder, so that it fails before it uses the minimum free space. */
    public OutputStream guard(OutputStream file) {
        return new ProxyOutputStream(file) {
            @Override
            protected void beforeWrite(int bytes) {
                willWrite(bytes);
            }
        };
    }

    @Override
    public void close() throws IOException {
        onClose.close();
    }
}
