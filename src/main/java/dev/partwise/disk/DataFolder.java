package dev.partwise.disk;

import dev.partwise.problem.Code;
import dev.partwise.settings.Settings;
import dev.partwise.settings.Sizes;
import dev.partwise.settings.StartRefused;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.output.ProxyOutputStream;
import org.springframework.stereotype.Component;

/** The data folder, held by one process at a time. */
@Component
public final class DataFolder implements Closeable {
    private static final long SPACE_CHECK_STEP = 1 << 20;

    private final Path root;
    private final Path temporary;
    private final FileChannel lock;
    private final long minFree;
    private final AtomicLong writtenSinceCheck = new AtomicLong();

    public DataFolder(Settings settings) throws IOException {
        this.root = settings.dataDir().toAbsolutePath().normalize();
        this.minFree = settings.limits().minFreeDisk().toBytes();
        this.lock = lock(root);
        this.temporary = Files.createDirectories(root.resolve("tmp"));
        PathUtils.cleanDirectory(temporary);
    }

    private static FileChannel lock(Path root) throws IOException {
        FileChannel channel;
        try {
            createDurably(root);
            channel = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new StartRefused(
                    "The data folder " + root + " cannot be written: " + e,
                    "Set partwise.data-dir to a folder that this user may write.");
        }
        if (channel.tryLock() == null) {
            channel.close();
            throw new StartRefused(
                    "Another Partwise process is using the data folder " + root + ".",
                    "Stop it, or give this one another partwise.data-dir.");
        }
        return channel;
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

    /** Syncs a folder's entries. Windows cannot open a folder, and journals entries by itself. */
    public static void syncFolder(Path folder) throws IOException {
        if (File.separatorChar == '/') {
            try (FileChannel channel = FileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }

    public Path resolve(String name) {
        return root.resolve(name);
    }

    /** A new name in the folder that every start empties. */
    public Path temporaryPath() {
        return temporary.resolve(UUID.randomUUID().toString());
    }

    /** A file that is gone when it is closed or the process dies. */
    public FileChannel openTemporary() throws IOException {
        return FileChannel.open(
                temporaryPath(),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    /** Refuses with 507 unless that many more bytes leave the reserve untouched. */
    public void checkSpace(long bytes) {
        if (root.toFile().getUsableSpace() - bytes < minFree) {
            throw Code.STORAGE_FULL.problem("The server's disk is too full for this request: " + Sizes.format(minFree)
                    + " must stay free (partwise.limits.min-free-disk). Try again later.");
        }
    }

    /** Counts bytes about to be written, and checks the free space once they add up. */
    public void willWrite(int bytes) {
        if (writtenSinceCheck.addAndGet(bytes) >= SPACE_CHECK_STEP) {
            checkSpace(bytes);
            writtenSinceCheck.set(0);
        }
    }

    /** Wraps a stream to a file in this folder so that it leaves the reserve alone. */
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
        lock.close();
    }
}
