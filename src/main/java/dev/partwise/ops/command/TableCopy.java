package dev.partwise.ops.command;

import dev.partwise.platform.db.Database;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.ColumnMapRowMapper;

/** Copies rows from SQLite to PostgreSQL. It discovers the tables and columns, so a new one cannot be forgotten. */
final class TableCopy {
    /** These describe a database's own processes and blob store. */
    private static final Set<String> NOT_COPIED = Set.of(
            "flyway_schema_history",
            "runs",
            "holds",
            "backups",
            "last_backup",
            "blobs",
            "deleted_blobs",
            "damaged_blobs",
            "encryption_keys");

    private static final int MOST_ROWS = 1000;
    private static final int MOST_CHARACTERS = 1 << 20;

    private final Database source;
    private final Database target;

    /** Each table comes after those that it refers to. */
    private final Set<String> tables = new LinkedHashSet<>();

    TableCopy(Database source, Database target) {
        this.source = source;
        this.target = target;
        // The search index is the only thing that SQLite alone has, and PostgreSQL builds its own.
        for (String table : strings(source, "select name from sqlite_master where type = 'table'")) {
            if (target.exists("select 1 where to_regclass(?) is not null", table)) {
                add(table);
            }
        }
    }

    private void add(String table) {
        if (!NOT_COPIED.contains(table) && !tables.contains(table)) {
            strings(source, "select \"table\" from pragma_foreign_key_list(?) where \"table\" <> ?", table, table)
                    .forEach(this::add);
            tables.add(table);
        }
    }

    List<String> names() {
        return List.copyOf(tables);
    }

    /** The rows with that id, as {@link #insert} takes them. */
    List<Map<String, @Nullable Object>> targetRows(String table, String id) {
        return target.sql("select * from " + table + " where id = ?", id)
                .query()
                .listOfRows();
    }

    /** In a transaction: locks all tables until the commit. */
    void lock() {
        target.sql("lock table " + String.join(", ", tables)).update();
    }

    /** Call in a transaction. The edit gets each row with the name of its table, and may change it. */
    void replaceAll(BiConsumer<String, Map<String, @Nullable Object>> edit) {
        target.sql("truncate " + String.join(", ", tables)).update();
        for (String table : tables) {
            copy(table, edit);
        }
        // Other rows refer to sequence numbers, so those of deleted rows must not be reused.
        source.sql("select name, seq from sqlite_sequence where seq > 0").query(row -> {
            if (tables.contains(row.getString(1))) {
                target.sql("select setval(pg_get_serial_sequence(?, 'seq'), ?)", row.getString(1), row.getLong(2))
                        .query()
                        .listOfRows();
            }
        });
    }

    private void copy(String table, BiConsumer<String, Map<String, @Nullable Object>> edit) {
        List<Map<String, @Nullable Object>> batch = new ArrayList<>();
        long characters = 0;
        try (Stream<Map<String, @Nullable Object>> rows =
                source.sql("select * from " + table).query(new ColumnMapRowMapper()).stream()) {
            for (Iterator<Map<String, @Nullable Object>> rest = rows.iterator(); rest.hasNext(); ) {
                Map<String, @Nullable Object> row = rest.next();
                edit.accept(table, row);
                batch.add(row);
                for (Object value : row.values()) {
                    characters += value instanceof String text ? text.length() : 0;
                }
                if (batch.size() == MOST_ROWS || characters > MOST_CHARACTERS) {
                    insert(table, batch, "");
                    batch.clear();
                    characters = 0;
                }
            }
        }
        insert(table, batch, "");
    }

    /** Call in a transaction. */
    void insert(String table, List<Map<String, @Nullable Object>> rows, String onConflict) {
        if (!rows.isEmpty()) {
            Set<String> columns = rows.get(0).keySet();
            target.updateRows(
                    "insert into " + table + " (" + String.join(", ", columns) + ") overriding system value values %s "
                            + onConflict,
                    "(" + String.join(", ", Collections.nCopies(columns.size(), "?")) + ")",
                    rows.stream()
                            .<@Nullable Object[]>map(row -> row.values().toArray())
                            .toList());
        }
    }

    private static List<String> strings(Database db, String query, Object... values) {
        return db.sql(query, values).query((row, n) -> row.getString(1)).list();
    }
}
