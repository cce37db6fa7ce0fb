package dev.partwise.platform.db;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowMapper;

/** A statement of a write, and the rows that it returns once it has run. */
final class Statement<T> {
    private final String sql;
    private final @Nullable Object[] values;
    private final @Nullable RowMapper<T> mapper;
    private final List<T> rows = new ArrayList<>();

    Statement(String sql, @Nullable Object[] values, @Nullable RowMapper<T> mapper) {
        this.sql = sql;
        this.values = values;
        this.mapper = mapper;
    }

    String sql() {
        return sql;
    }

    List<T> rows() {
        return rows;
    }

    /** About how many bytes it takes to send. */
    long size() {
        long size = sql.length();
        for (Object value : values) {
            size += Long.BYTES + (value instanceof String text ? text.length() : 0);
        }
        return size;
    }

    /** Binds its values after the parameters that are already bound, and returns the new total. */
    int bind(PreparedStatement target, int before) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            target.setObject(before + i + 1, values[i]);
        }
        return before + values.length;
    }

    void read(PreparedStatement source) throws SQLException {
        try (ResultSet result = source.getResultSet()) {
            while (mapper != null && result.next()) {
                rows.add(mapper.mapRow(result, rows.size()));
            }
        }
    }
}
