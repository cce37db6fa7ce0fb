package dev.partwise.ops.backup;

import dev.partwise.files.maintenance.BackupLeases;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.Runs;
import dev.partwise.storage.disk.PackedBlobStore;
import dev.partwise.storage.encrypted.EncryptedBlobStore;
import dev.partwise.upload.resumable.SegmentBlobs;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.ObjectUtils;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Adds a snapshot to a backup's folder, with the contents that it does not have yet. A lease stops the server from purging meanwhile. */
public final class Backup {
    private static final Duration LEASE = Duration.ofMinutes(2);

    /** Each blob takes several round trips to a bucket. */
    private static final int BUCKET_THREADS = 8;

    private final Storage storage;
    private final BlobStore contents;

    private Backup(Storage storage, BlobStore contents) {
        this.storage = storage;
        this.contents = contents;
    }

    /** Returns the exit status. */
    public static int run(Storage storage, Path destination, int keep) throws IOException, SQLException {
        Snapshots snapshots = Snapshots.create(destination);
        try (DataFolder folder = lock(snapshots, storage.settings())) {
            requireSameServer(snapshots, storage.db());
            Path unfinished = snapshots.newUnused();
            // Later than all others, even if the clock was set back.
            Instant taken = snapshots.times().stream()
                    .map(time -> time.plusMillis(1))
                    .reduce(storage.db().now(), ObjectUtils::max);
            Progress progress;
            try (Lease lease = new Lease(storage.db());
                    BlobStore contents = open(folder, storage)) {
                progress = new Backup(storage, contents).take(unfinished);
            }
            FolderEntries.syncStore(folder);
            snapshots.rename(unfinished, snapshots.at(taken));
            int status = progress.finish();
            if (status == 0) {
                new LastBackup(storage.db()).record(taken);
            }
            try (BlobStore contents = open(folder, storage)) {
                // A snapshot with faults pushes out no sound one.
                Pruner.run(snapshots, contents, status == 0 ? keep : Integer.MAX_VALUE);
            }
            System.out.printf(
                    "Snapshot: %s. Snapshots kept: %d.%n",
                    taken, snapshots.times().size());
            return status;
        }
    }

    /** Otherwise the snapshots of another server, or of an emptied one, would push out those that are there. */
    private static void requireSameServer(Snapshots snapshots, Database db) throws IOException {
        for (Instant time : snapshots.times()) {
            try {
                if (!Runs.isCopyOf(db, Snapshots.database(snapshots.at(time)))) {
                    throw new StartupException(
                            snapshots.root() + " holds the snapshots of another server.",
                            "Name a new folder, or check partwise.data-dir.");
                }
                return;
            } catch (DataAccessException e) {
                System.err.println("The database of the snapshot of " + time + " cannot be read.");
            }
        }
    }

    private static DataFolder lock(Snapshots snapshots, Settings settings) throws IOException {
        return DataFolder.tryOpenLocked(snapshots.contents(), settings)
                .orElseThrow(() -> new StartupException(
                        "Another backup or restore is using " + snapshots.root() + ".", "Wait until it has ended."));
    }

    private static BlobStore open(DataFolder folder, Storage storage) throws IOException {
        return new EncryptedBlobStore(new PackedBlobStore(folder), storage.keyring());
    }

    private Progress take(Path snapshot) throws IOException, SQLException {
        try (DataFolder folder =
                DataFolder.tryOpenLocked(snapshot, storage.settings()).orElseThrow()) {
            Path file = folder.temporaryPath();
            if (storage.db().isPostgres()) {
                PostgresSnapshot.write(storage, file, folder);
            } else {
                storage.db().sql("vacuum into ?", file.toString()).update();
            }
            // Before any content is copied, so that an interrupted run leaves a list of what it may have added.
            FolderEntries.publish(file, folder.resolve(Snapshots.DATABASE));
            JdbcClient database = Snapshots.database(snapshot);
            Progress progress = new Progress("Copied", "blobs", ListedBlob.contentSize(database));
            copyContents(database, progress);
            try (BlobStore own = open(folder, storage)) {
                new BlobTransfer(storage.blobs(), own, progress).copy(database, SegmentBlobs.SELECT, blob -> true, 1);
                storage.blobs().notes().copyTo(own.notes(), "");
            }
            FolderEntries.syncStore(folder);
            return progress;
        }
    }

    private void copyContents(JdbcClient database, Progress progress) throws IOException {
        Set<String> doubtful = new HashSet<>(contents.unsettled());
        doubtful.addAll(storage.contents().damagedKeys());
        new BlobTransfer(storage.blobs(), contents, progress)
                .copyContents(
                        database,
                        storage.catalog(),
                        blob -> isNeeded(blob, doubtful.contains(blob.key())),
                        storage.settings().s3().isUsed() ? BUCKET_THREADS : 2)
                // So that the next backup does not take their copies for sound ones.
                .forEach(storage.contents()::markDamaged);
    }

    /** A copy that is there is read only if an interrupted run wrote it, or its original is known to be damaged. */
    private boolean isNeeded(ListedBlob blob, boolean doubtful) throws IOException {
        long size = contents.size(blob.key());
        if (size == blob.size() && !doubtful) {
            return false;
        }
        if (size == blob.size()
                && CheckedCopy.copy(blob, contents, OutputStream.nullOutputStream(), bytes -> {}) == null) {
            contents.settleAll(List.of(blob.key()));
            return false;
        }
        if (size >= 0) {
            contents.deleteAll(List.of(blob.key()));
        }
        return true;
    }

    private static final class Lease implements AutoCloseable {
        private final Database db;
        private final String id = Ids.next();
        private final ScheduledExecutorService timer =
                Executors.newSingleThreadScheduledExecutor(Threads.daemons("lease-"));
        private final Future<?> renewing;

        Lease(Database db) {
            this.db = db;
            BackupLeases.renew(db, id, LEASE);
            long pause = LEASE.toSeconds() / 8;
            renewing = timer.scheduleWithFixedDelay(this::renew, pause, pause, TimeUnit.SECONDS);
        }

        /** A failure must not end the renewals. If the lease runs out, purged contents are reported as missing. */
        private void renew() {
            try {
                BackupLeases.renew(db, id, LEASE);
            } catch (RuntimeException e) {
                System.err.println("The backup's lease was not renewed: " + e.getMessage());
            }
        }

        @Override
        public void close() {
            renewing.cancel(false);
            timer.shutdown();
            BackupLeases.end(db, id);
        }
    }
}
