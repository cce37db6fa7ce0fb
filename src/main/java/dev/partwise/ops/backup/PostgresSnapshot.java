package dev.partwise.ops.backup;

import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.DataSources;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Copies one moment of a PostgreSQL database into a new SQLite one. It discovers the tables and columns, so a new one cannot be forgotten. */
final class PostgresSnapshot {
    private static final int FETCHED_ROWS = 100;

    private final Connection postgres;
    private final Connection sqlite;

    private PostgresSnapshot(Connection postgres, Connection sqlite) {
        this.postgres = postgres;
        this.sqlite = sqlite;
    }

    static void write(Storage storage, Path file, DataFolder scratch) throws IOException, SQLException {
        String url = "jdbc:sqlite:" + file.toUri();
        // With no settings, since those of the pool are for PostgreSQL.
        DataSources.open(url, new StandardEnvironment(), scratch).close();
        // Without the pool's pragmas, so that foreign keys do not dictate an order of the tables.
        try (Connection postgres = storage.source().getConnection();
                Connection sqlite = DriverManager.getConnection(url)) {
            jdbc(sqlite).sql("pragma journal_mode = off").query().singleRow();
            postgres.setNetworkTimeout(Runnable::run, 0);
            postgres.setAutoCommit(false);
            jdbc(postgres)
                    .sql("set transaction isolation level repeatable read, read only")
                    .update();
            jdbc(postgres)
                    .sql("set local idle_in_transaction_session_timeout = 0")
                    .update();
            sqlite.setAutoCommit(false);
            new PostgresSnapshot(postgres, sqlite).copyAll();
            sqlite.commit();
        }
    }

    private static JdbcClient jdbc(Connection connection) {
        return JdbcClient.create(new SingleConnectionDataSource(connection, true));
    }

    private static List<String> strings(Connection connection, String query, Object... values) {
        return jdbc(connection)
                .sql(query)
                .params(values)
                .query((row, n) -> row.getString(1))
                .list();
    }

    /** Each database has a search index of its own kind, which the server fills after a restore. */
    private void copyAll() throws SQLException {
        for (String table : strings(
                sqlite, "select name from sqlite_master where type = 'table' and name <> 'flyway_schema_history'")) {
            if (!strings(postgres, "select 1 where to_regclass(?) is not null", table)
                    .isEmpty()) {
                List<String> columns = strings(sqlite, "select name from pragma_table_info(?)", table);
                copy(table, columns);
                if (columns.contains("seq")) {
                    copySequence(table);
                }
            }
        }
    }

    private void copy(String table, List<String> columns) throws SQLException {
        jdbc(sqlite).sql("delete from " + table).update();
        String names = String.join(", ", columns);
        try (PreparedStatement select = postgres.prepareStatement("select " + names + " from " + table);
                PreparedStatement insert = sqlite.prepareStatement("insert into " + table + " (" + names + ") values ("
                        + String.join(", ", Collections.nCopies(columns.size(), "?")) + ")")) {
            select.setFetchSize(FETCHED_ROWS);
            try (ResultSet row = select.executeQuery()) {
                while (row.next()) {
                    for (int i = 1; i <= columns.size(); i++) {
                        insert.setObject(i, row.getObject(i));
                    }
                    insert.executeUpdate();
                }
            }
        }
    }

    /** Other rows refer to sequence numbers, so those of deleted rows must not be reused. */
    private void copySequence(String table) {
        String last = "pg_sequence_last_value(pg_get_serial_sequence(?, 'seq')::regclass)";
        for (String value : strings(postgres, "select n from " + last + " n where n is not null", table)) {
            jdbc(sqlite)
                    .sql("delete from sqlite_sequence where name = ?")
                    .param(table)
                    .update();
            jdbc(sqlite)
                    .sql("insert into sqlite_sequence (name, seq) values (?, ?)")
                    .params(table, Long.parseLong(value))
                    .update();
        }
    }
}
