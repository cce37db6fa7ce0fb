package dev.partwise.platform.db;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;

/** Fills upload_fields for the uploads that were stored before it. Flyway reads the version from this class's name. */
final class V9__IndexFields extends BaseJavaMigration {
    private static final int BATCH = 1000;

    @Override
    public void migrate(Context context) throws SQLException {
        // Fields can have megabytes, so large ones are fetched singly.
        index(context.getConnection(), "between 3 and 10000", BATCH);
        index(context.getConnection(), "> 10000", 1);
    }

    private static void index(Connection connection, String size, int atOnce) throws SQLException {
        try (PreparedStatement select = connection.prepareStatement(
                        "select seq, owner, fields from uploads where octet_length(fields) " + size);
                PreparedStatement insert =
                        connection.prepareStatement("insert into upload_fields (hash, upload_seq) values (?, ?)")) {
            select.setFetchSize(atOnce);
            long count = 0;
            try (ResultSet rows = select.executeQuery()) {
                while (rows.next()) {
                    for (long hash :
                            FieldHashes.of(rows.getString("owner"), FieldHashes.parse(rows.getString("fields")))) {
                        insert.setLong(1, hash);
                        insert.setLong(2, rows.getLong("seq"));
                        insert.addBatch();
                        if (++count % BATCH == 0) {
                            insert.executeBatch();
                        }
                    }
                }
            }
            insert.executeBatch();
        }
    }
}
