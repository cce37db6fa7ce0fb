package dev.partwise.ops.backup;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.maintenance.BackupLeases;
import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.DataSources;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.RestoreDetector;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.Times;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.disk.PackedBlobStore;
import dev.partwise.storage.encrypted.EncryptedBlobStore;
import dev.partwise.storage.recovery.KeysInUse;
import dev.partwise.upload.resumable.SegmentBlobs;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Fills an empty data folder from a backup, which it only reads. The database comes last. */
public final class Restore {
    /** What an empty data folder may have. */
    private static final String NO_DATA = "lock|tmp|work|lost\\+found";

    /** @param own the store with its notes and segments */
    private record Source(Path database, Path contents, Path own, String name) {}

    private Restore() {}

    /** Takes the newest snapshot that is not after the time. Returns the exit status. */
    public static int run(Environment environment, Path backup, @Nullable Instant at) throws IOException {
        Settings settings = Storage.settings(environment);
        Path root = settings.dataDir().toAbsolutePath().normalize();
        if (settings.s3().isUsed() || !DataSources.url(environment, root).equals(DataSources.sqliteIn(root))) {
            throw new StartupException(
                    "restore fills a single server's data folder, but the settings name a database or a bucket.",
                    "Run it without spring.datasource.url and partwise.s3.bucket. Then run migrate with them.");
        }
        if (root.startsWith(backup.toAbsolutePath().normalize())) {
            throw new StartupException(
                    "The data folder " + root + " is inside the backup.", "Name another with --partwise.data-dir=DIR.");
        }
        Source source = find(backup, at);
        try (Closeable unchanging = lockShared(source.contents());
                DataFolder folder = claim(root, settings)) {
            int status = copy(source, folder, environment, settings);
            Files.delete(folder.resolve(DataFolder.RESTORE_MARKER));
            DataFolder.syncFolder(root);
            System.out.println(root + " now holds " + source.name() + ".");
            return status;
        }
    }

    /** Reads a snapshot's name, a time, or a day in UTC. A day or a whole second means its end. */
    public static Instant time(String text) {
        Instant start =
                Instant.ofEpochMilli(Times.millis("--at", text.replaceFirst("T(\\d\\d)(\\d\\d)(\\d\\d)", "T$1:$2:$3")));
        return text.contains(".")
                ? start
                : start.plus(text.contains("T") ? Duration.ofSeconds(1) : Duration.ofDays(1))
                        .minusMillis(1);
    }

    private static Source find(Path backup, @Nullable Instant at) throws IOException {
        Snapshots snapshots = new Snapshots(backup);
        if (!snapshots.exists()) {
            // Until snapshots, a backup was a data folder.
            if (at != null || !Files.exists(backup.resolve("catalog.db"))) {
                throw new StartupException(
                        backup + " has no snapshots" + (at == null ? ", and no catalog.db." : " to choose from."),
                        at == null ? "Name the folder that the command backup wrote." : "Leave out --at.");
            }
            return new Source(backup.resolve("catalog.db"), backup, backup, "the backup");
        }
        List<Instant> times = snapshots.times();
        Instant chosen = times.stream()
                .filter(time -> at == null || !time.isAfter(at))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new StartupException(
                        backup + " has no finished snapshot" + (at == null ? "." : " from " + at + " or earlier."),
                        times.isEmpty() ? "Run the command backup to its end." : "It has those of " + times + "."));
        Path snapshot = snapshots.at(chosen);
        return new Source(
                snapshot.resolve(Snapshots.DATABASE), snapshots.contents(), snapshot, "the snapshot of " + chosen);
    }

    /** Keeps a backup from pruning meanwhile. A shared lock needs no right to write. */
    private static Closeable lockShared(Path store) throws IOException {
        if (!Files.exists(store.resolve("lock"))) {
            return () -> {};
        }
        FileChannel lock = FileChannel.open(store.resolve("lock"));
        if (lock.tryLock(0, Long.MAX_VALUE, true) == null) {
            lock.close();
            throw new StartupException(
                    "Another Partwise process is writing to the backup.", "Wait until it has ended.");
        }
        return lock;
    }

    /** What an interrupted restore has left is removed. */
    private static DataFolder claim(Path root, Settings settings) throws IOException {
        Path marker = root.resolve(DataFolder.RESTORE_MARKER);
        // Opening empties tmp/ and work/, so a folder that never was a data folder is looked at first.
        if (!Files.exists(root.resolve("lock"))) {
            requireEmpty(root, "lost\\+found");
        }
        DataFolder folder = DataFolder.openToRestore(root, settings);
        try {
            if (!Files.exists(marker)) {
                requireEmpty(root, NO_DATA);
            }
            for (Path left : FolderEntries.except(root, "(?!(blobs|incoming|catalog\\.db)$).*")) {
                PathUtils.delete(left);
            }
            Files.write(marker, new byte[0]);
            DataFolder.syncFolder(root);
            return folder;
        } catch (IOException | RuntimeException e) {
            folder.close();
            throw e;
        }
    }

    private static void requireEmpty(Path root, String allowed) throws IOException {
        if (!FolderEntries.except(root, allowed).isEmpty()) {
            throw new StartupException(
                    "The data folder " + root + " is not empty.",
                    "Move it aside, or name another with --partwise.data-dir=DIR.");
        }
    }

    private static int copy(Source source, DataFolder folder, Environment environment, Settings settings)
            throws IOException {
        Path file = folder.temporaryPath();
        copyDatabase(source.database(), file);
        if (!Snapshots.isSound(JdbcClient.create(new DriverManagerDataSource("jdbc:sqlite:" + file.toUri())))) {
            throw new StartupException(
                    "The database of " + source.name() + " is damaged.", "Restore an earlier one with --at.");
        }
        Keyring keyring = new Keyring(settings.encryption());
        Progress progress;
        try (HikariDataSource pool = DataSources.open("jdbc:sqlite:" + file.toUri(), environment, folder);
                Database db = new Database(pool, Clock.systemUTC());
                BlobStore contents = open(DataFolder.openToRead(source.contents(), settings), keyring);
                BlobStore own = open(DataFolder.openToRead(source.own(), settings), keyring);
                BlobStore target = open(folder, keyring)) {
            keyring.require(new KeysInUse(db, own, keyring).ids());
            JdbcClient database = JdbcClient.create(pool);
            BackupLeases.removeFrom(database);
            RestoreDetector.mark(database);
            progress = new Progress("Restored", "blobs", ListedBlob.contentSize(database));
            new BlobTransfer(contents, target, progress)
                    .copyContents(database, new BlobCatalog(db), blob -> true, 2)
                    .forEach(new FileContents(db, target)::markDamaged);
            new BlobTransfer(own, target, progress).copy(database, SegmentBlobs.SELECT, blob -> true, 1);
            own.notes().copyTo(target.notes(), "");
            database.sql("pragma wal_checkpoint(truncate)").query().singleRow();
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
        FolderEntries.syncStore(folder);
        FolderEntries.publish(file, folder.resolve("catalog.db"));
        return progress.finish();
    }

    /** As a stream, so that a read-only backup gives a writable copy. One that a server has run on may have a log. */
    private static void copyDatabase(Path from, Path to) throws IOException {
        for (String suffix : List.of("", "-wal")) {
            if (suffix.isEmpty() || Files.exists(Path.of(from + suffix))) {
                try (InputStream in = Files.newInputStream(Path.of(from + suffix))) {
                    Files.copy(in, Path.of(to + suffix));
                }
            }
        }
    }

    private static BlobStore open(DataFolder folder, Keyring keyring) throws IOException {
        return new EncryptedBlobStore(new PackedBlobStore(folder), keyring);
    }
}
