package dev.partwise.ops.backup;

import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Removes a backup's old and unfinished snapshots, and the contents that only they list. It can be interrupted at any point. */
final class Pruner {
    private static final int BATCH = 5000;

    private Pruner() {}

    static void run(Snapshots snapshots, BlobStore contents, int keep) throws IOException, SQLException {
        List<Instant> times = snapshots.times();
        for (Instant old : times.subList(0, Math.max(0, times.size() - keep))) {
            snapshots.rename(snapshots.at(old), snapshots.newUnused());
        }
        List<Path> unused = snapshots.unused();
        if (unused.isEmpty()) {
            return;
        }
        // A database without a name is a temporary one, which can outgrow the memory.
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:")) {
            JdbcClient keys = JdbcClient.create(new SingleConnectionDataSource(connection, true));
            keys.sql("create table spare (blob_key text primary key) without rowid")
                    .update();
            for (Path snapshot : unused) {
                // One without a sound database goes all the same, and only costs the room of its contents.
                if (Files.exists(snapshot.resolve(Snapshots.DATABASE))
                        && Snapshots.isSound(Snapshots.database(snapshot))) {
                    withKeysOf(snapshot, keys, "insert or ignore into spare %s order by 1");
                }
            }
            for (Instant kept : snapshots.times()) {
                withKeysOf(snapshots.at(kept), keys, "delete from spare where blob_key in (%s)");
            }
            delete(keys, contents);
        }
        for (Path snapshot : unused) {
            PathUtils.deleteDirectory(snapshot);
        }
    }

    private static void withKeysOf(Path snapshot, JdbcClient keys, String statement) {
        keys.sql("attach ? as snapshot").param(Snapshots.databaseUri(snapshot)).update();
        keys.sql(statement.formatted("select blob_key from (" + ListedBlob.SELECT + ")"))
                .update();
        keys.sql("detach snapshot").update();
    }

    private static void delete(JdbcClient keys, BlobStore contents) throws IOException {
        for (String last = ""; ; ) {
            List<String> batch = keys.sql("select blob_key from spare where blob_key > ? order by 1 limit " + BATCH)
                    .param(last)
                    .query((row, n) -> row.getString(1))
                    .list();
            if (batch.isEmpty()) {
                return;
            }
            if (contents.deleteAll(batch).size() < batch.size()) {
                throw new IOException("The contents of old snapshots cannot all be deleted");
            }
            last = batch.get(batch.size() - 1);
        }
    }
}
