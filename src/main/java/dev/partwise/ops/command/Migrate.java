package dev.partwise.ops.command;

import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import dev.partwise.storage.cleanup.Heartbeats;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.datasource.DataSourceUtils;

/**
 * Copies a single node to PostgreSQL and S3. The blobs go first, and then one transaction replaces all rows. It
 * therefore refuses a cluster that has data of its own.
 */
final class Migrate {
    private final Storage source;
    private final Storage target;
    private final Database db;
    private final TableCopy tables;
    private final MigrationRecord record;

    Migrate(Storage source, Storage target) {
        this.source = source;
        this.target = target;
        this.db = target.db();
        this.tables = new TableCopy(source.db(), db);
        this.record = new MigrationRecord(source.db(), db, tables.names());
    }

    int run() throws IOException, InterruptedException {
        longWrite(record::requireUnchanged);
        StoppedNodes.await(target);
        // The signing secrets are copied as they are.
        target.keys().record(source.keys().ids());
        AccountNotes notes = target.accountNotes();
        source.accountNotes().copyTo(notes);
        try (Heartbeats onSource = new Heartbeats(source.db(), source.settings());
                Heartbeats onTarget = new Heartbeats(db, target.settings())) {
            BlobCopy blobs = new BlobCopy(source, target, onTarget, record);
            blobs.copyContents();
            blobs.copySegments();
            List<Map.Entry<String, String>> formerAccounts = notes.listed();
            longWrite(() -> replaceRows(blobs, onSource.id()));
            formerAccounts.forEach(account -> notes.changed(account.getKey()));
            notes.addMissing();
            return blobs.finish();
        }
    }

    private void replaceRows(BlobCopy blobs, String sourceProcessId) {
        // A node may have started since the first check.
        tables.lock();
        record.requireUnchanged();
        List<Map<String, @Nullable Object>> admin = tables.targetRows("accounts", Caller.ADMIN);
        blobs.discardSegments();
        tables.replaceAll((table, row) -> {
            if (table.equals("segments")) {
                row.put("blob_key", blobs.keyOfSegment(String.valueOf(row.get("blob_key"))));
            }
        });
        target.catalog().countUses();
        record.save(sourceProcessId);
        // A node in local mode has no admin, so the cluster keeps the one that it created at its start.
        tables.insert("accounts", admin, "on conflict do nothing");
    }

    /** Runs a transaction without the timeouts meant for requests, since it reads and writes whole tables. */
    private void longWrite(Runnable work) {
        db.write(() -> {
            try {
                DataSourceUtils.getConnection(target.source()).setNetworkTimeout(Runnable::run, 0);
            } catch (SQLException e) {
                throw new UncategorizedSQLException("Migrating", null, e);
            }
            db.sql("set local idle_in_transaction_session_timeout = 0").update();
            work.run();
            return true;
        });
    }
}
