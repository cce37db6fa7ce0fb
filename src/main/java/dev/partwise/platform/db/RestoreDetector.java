package dev.partwise.platform.db;

import javax.sql.DataSource;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/**
 * Detects a database that was restored from a backup of any release. Using the database removes the evidence, so the
 * finding is saved in a row until a server has acted on it.
 */
public final class RestoreDetector {
    private RestoreDetector() {}

    /** Call this before opening. A live SQLite database is in WAL mode, and a copy by "vacuum into" is not. */
    static boolean isSqliteSnapshot(String url) {
        try {
            return isTrue(new DriverManagerDataSource(url), """
                    select journal_mode <> 'wal' and exists (select 1 from sqlite_master where name = 'uploads')
                    from pragma_journal_mode
                    """);
        } catch (DataAccessException unreadable) {
            // The cause is reported when the database is opened.
            return false;
        }
    }

    /**
     * Each migration and each server start writes its row in a separate transaction, whose id is the row's xmin.
     * Restoring a dump writes all rows of a table in one transaction.
     */
    static boolean isRestoredDump(DataSource postgres) {
        return isTrue(postgres, """
                select (select count(distinct xmin::text) from flyway_schema_history where version in ('1', '2')) = 1
                   and (select count(distinct xmin::text) from runs) = 1
                """);
    }

    private static boolean isTrue(DataSource source, String query) {
        return JdbcClient.create(source).sql(query).query(Boolean.class).single();
    }

    public static void mark(JdbcClient database) {
        database.sql("insert into pending_restore (id) values (1) on conflict do nothing")
                .update();
    }

    /** Within a write: removes the mark, and returns whether there was one. */
    public static boolean unmark(Database db) {
        return db.sql("delete from pending_restore").update() > 0;
    }
}
