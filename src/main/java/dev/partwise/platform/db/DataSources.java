package dev.partwise.platform.db;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.StartupException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationInfoService;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.Environment;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Opens the database and migrates its schema. */
public final class DataSources {
    private DataSources() {}

    public static boolean isPostgres(@Nullable String url) {
        return url != null && url.startsWith("jdbc:postgresql:");
    }

    /** SQLite in the data folder, unless spring.datasource.url says otherwise. */
    public static String url(Environment environment, Path dataDir) {
        String url = environment.getProperty("spring.datasource.url", "");
        if (!url.isEmpty() && !isPostgres(url) && !url.startsWith("jdbc:sqlite:")) {
            throw new StartupException(
                    "spring.datasource.url names a database that Partwise cannot use.",
                    "Use a URL such as jdbc:postgresql://HOST/partwise, or remove the setting.");
        }
        return url.isEmpty() ? sqliteIn(dataDir) : url;
    }

    public static String sqliteIn(Path dataDir) {
        return "jdbc:sqlite:" + dataDir.toAbsolutePath().resolve("catalog.db").toUri();
    }

    public static HikariDataSource open(String url, Environment environment, DataFolder folder) throws IOException {
        HikariDataSource source = new HikariDataSource();
        source.setJdbcUrl(url);
        source.setPoolName("catalog");
        if (isPostgres(url)) {
            PostgresSetup.configure(source, environment);
        } else {
            forSqlite(source);
            SqliteFolders.choose(source, folder);
        }
        Binder.get(environment).bind("spring.datasource.hikari", Bindable.ofInstance(source));
        try {
            if (isPostgres(url)) {
                PostgresSetup.probe(source);
            }
            boolean snapshot = !isPostgres(url) && RestoreDetector.isSqliteSnapshot(url);
            migrate(source);
            if (snapshot || (isPostgres(url) && RestoreDetector.isRestoredDump(source))) {
                RestoreDetector.mark(JdbcClient.create(source));
            }
        } catch (FlywayException | SQLException e) {
            source.close();
            throw unusable(e);
        }
        return source;
    }

    /** Connects once, and neither creates nor migrates anything. */
    public static void tryOut(String url, Environment environment) {
        try (HikariDataSource source = new HikariDataSource()) {
            source.setJdbcUrl(url);
            if (isPostgres(url)) {
                PostgresSetup.configure(source, environment);
                PostgresSetup.probe(source);
            } else {
                source.addDataSourceProperty("open_mode", "2");
            }
            JdbcClient.create(source)
                    .sql(isPostgres(url) ? "select 1" : "select count(*) from sqlite_master")
                    .query()
                    .singleRow();
        } catch (SQLException | DataAccessException | HikariPool.PoolInitializationException e) {
            throw unusable(e);
        }
    }

    private static StartupException unusable(Exception failure) {
        String cause = String.valueOf(
                NestedExceptionUtils.getMostSpecificCause(failure).getMessage());
        return new StartupException(
                "The database cannot be opened: " + cause.replaceFirst("\\.?$", "."), adviceFor(cause));
    }

    private static String adviceFor(String cause) {
        if (cause.contains("trgm")) {
            return "Install the extension pg_trgm, and give this user access to it: grant usage on schema SCHEMA to USER.";
        }
        return cause.contains("SQLITE_NOTADB") || cause.contains("SQLITE_CORRUPT")
                ? "Move catalog.db aside with its -wal and -shm, restore a backup if you have one, and run the command recover."
                : "Check spring.datasource.url, .username and .password, and that the database is up.";
    }

    private static void forSqlite(HikariDataSource source) {
        source.addDataSourceProperty("journal_mode", "WAL");
        source.addDataSourceProperty("synchronous", "FULL");
        // Ids and hashes are random, so commits touch pages all over their indexes. With fewer checkpoints, each page
        // is copied less often.
        source.addDataSourceProperty("wal_autocheckpoint", "8000");
        // On macOS a plain fsync leaves a commit in the drive's cache. The driver's property for this is misspelt, and
        // has no effect.
        source.setConnectionInitSql("pragma fullfsync = on");
        // Otherwise the names and fields of deleted uploads would stay in free pages.
        source.addDataSourceProperty("secure_delete", "true");
        source.addDataSourceProperty("cache_size", "-8000");
        source.addDataSourceProperty("foreign_keys", "true");
        source.addDataSourceProperty("busy_timeout", "30000");
        source.addDataSourceProperty("transaction_mode", "IMMEDIATE");
        source.addDataSourceProperty("jdbc.get_generated_keys", "false");
    }

    private static void migrate(HikariDataSource source) {
        boolean postgres = isPostgres(source.getJdbcUrl());
        Flyway flyway = Flyway.configure(DataSources.class.getClassLoader())
                .dataSource(source)
                .locations("db/migration", postgres ? "db/postgresql" : "db/sqlite")
                .javaMigrations(new V9__IndexFields())
                .placeholders(Map.of(
                        "sequence",
                        postgres
                                ? "bigint generated always as identity primary key"
                                : "integer primary key autoincrement",
                        "clustered",
                        postgres ? "" : "without rowid",
                        "bytewise",
                        postgres ? "collate \"C\"" : ""))
                // Migration 4.1 was added after migration 5.
                .outOfOrder(true)
                .load();
        MigrationInfoService state = flyway.info();
        if (Stream.of(state.applied())
                .anyMatch(migration ->
                        migration.getVersion() != null && !migration.getState().isResolved())) {
            source.close();
            throw new StartupException(
                    "The database was written by a newer Partwise than this one. Nothing was changed.",
                    "Start the newer jar again, or restore the backup from before the upgrade.");
        }
        if (!Stream.of(state.all()).allMatch(DataSources::isDone)) {
            flyway.migrate();
        }
    }

    private static boolean isDone(MigrationInfo migration) {
        return migration.getState().isApplied() && !migration.getState().isFailed() && migration.isChecksumMatching();
    }
}
