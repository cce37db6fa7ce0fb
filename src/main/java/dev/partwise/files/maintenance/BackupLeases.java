package dev.partwise.files.maintenance;

import dev.partwise.platform.db.Database;
import java.time.Duration;
import org.springframework.jdbc.core.simple.JdbcClient;

/** While a backup holds a lease, the server keeps the bytes of deleted files. */
public final class BackupLeases {
    private BackupLeases() {}

    public static void renew(Database db, String id, Duration lease) {
        db.update("""
                insert into backups (id, expires_at) values (?, ?)
                on conflict (id) do update set expires_at = excluded.expires_at
                """, id, db.millis() + lease.toMillis());
    }

    /** Deletes this lease and all expired ones. */
    public static void end(Database db, String id) {
        db.update("delete from backups where id = ? or expires_at < ?", id, db.millis());
    }

    public static void removeFrom(JdbcClient snapshot) {
        snapshot.sql("delete from backups").update();
    }
}
