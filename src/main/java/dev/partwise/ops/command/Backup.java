package dev.partwise.ops.command;

import dev.partwise.files.maintenance.BackupLeases;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.RestoreDetector;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.disk.PackedBlobStore;
import dev.partwise.storage.encrypted.EncryptedBlobStore;
import dev.partwise.upload.resumable.SegmentBlobs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Copies a snapshot of the database and the blobs that it lists. A lease stops the server from purging meanwhile. */
final class Backup {
    private static final Duration LEASE = Duration.ofMinutes(2);

    private Backup() {}

    static int run(Storage storage, Path destination) throws IOException {
        if (storage.db().isPostgres()) {
            throw new StartupException(
                    "backup works only with SQLite.",
                    "Use pg_dump and the bucket's versioning, as docs/backup.md describes.");
        }
        String id = Ids.next();
        Runnable renew = () -> BackupLeases.renew(storage.db(), id, LEASE);
        renew.run();
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Threads.daemons("lease-"));
        Future<?> renewing = timer.scheduleWithFixedDelay(renew, 0, LEASE.toSeconds() / 8, TimeUnit.SECONDS);
        try (DataFolder folder = DataFolder.openLocked(destination, storage.settings());
                BlobStore blobs = new EncryptedBlobStore(new PackedBlobStore(folder), storage.keyring())) {
            Path snapshot = folder.temporaryPath();
            storage.db().sql("vacuum into ?", snapshot.toString()).update();
            Progress progress = copyBlobs(
                    storage, JdbcClient.create(new DriverManagerDataSource("jdbc:sqlite:" + snapshot.toUri())), blobs);
            storage.blobs().notes().copyTo(blobs.notes(), "");
            syncAll(folder.resolve("blobs"));
            try (FileChannel file = FileChannel.open(snapshot, StandardOpenOption.WRITE)) {
                file.force(true);
            }
            // The database comes last, so that a backup that has one is complete.
            Files.move(snapshot, folder.resolve("catalog.db"), StandardCopyOption.ATOMIC_MOVE);
            DataFolder.syncFolder(destination);
            return progress.finish();
        } finally {
            renewing.cancel(false);
            timer.shutdown();
            BackupLeases.end(storage.db(), id);
        }
    }

    private static Progress copyBlobs(Storage storage, JdbcClient snapshot, BlobStore target) throws IOException {
        BackupLeases.removeFrom(snapshot);
        RestoreDetector.mark(snapshot);
        Progress progress = new Progress("Copied", "blobs", ListedBlob.contentSize(snapshot));

        List<String> batch = new ArrayList<>();
        // Sorted by key, so that each pack is read and written in one go.
        try (Stream<ListedBlob> blobs = snapshot
                .sql(SegmentBlobs.SELECT + " union all " + ListedBlob.SELECT + " order by 1")
                .query(ListedBlob::of)
                .stream()) {
            for (Iterator<ListedBlob> rest = blobs.iterator(); rest.hasNext(); ) {
                ListedBlob blob = rest.next();
                CheckedCopy.copy(
                        blob,
                        storage.blobs(),
                        storage.blobs().labelOf(blob.key()).orElse(null),
                        target,
                        blob.key(),
                        progress);
                batch.add(blob.key());
                if (batch.size() == 500) {
                    settle(batch, target);
                }
            }
        }
        settle(batch, target);
        return progress;
    }

    private static void settle(List<String> keys, BlobStore target) throws IOException {
        target.sync(keys);
        target.settleAll(keys);
        keys.clear();
    }

    private static void syncAll(Path blobs) throws IOException {
        try (DirectoryStream<Path> folders = Files.newDirectoryStream(blobs)) {
            for (Path folder : folders) {
                DataFolder.syncFolder(folder);
            }
        }
    }
}
