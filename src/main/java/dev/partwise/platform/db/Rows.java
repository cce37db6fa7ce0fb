package dev.partwise.platform.db;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads columns that may be null. Times are stored as milliseconds since 1970. */
public final class Rows {
    private Rows() {}

    public static @Nullable Long optionalLong(ResultSet row, String column) throws SQLException {
        long value = row.getLong(column);
        return row.wasNull() ? null : value;
    }

    public static Instant time(ResultSet row, String column) throws SQLException {
        return Instant.ofEpochMilli(row.getLong(column));
    }

    public static @Nullable Instant optionalTime(ResultSet row, String column) throws SQLException {
        Long millis = optionalLong(row, column);
        return millis == null ? null : Instant.ofEpochMilli(millis);
    }

    public static @Nullable Long millis(@Nullable Instant time) {
        return time == null ? null : time.toEpochMilli();
    }

    /** Groups the values of the second column by those of the first. */
    public static Map<String, List<String>> grouped(ResultSet rows) throws SQLException {
        Map<String, List<String>> groups = new LinkedHashMap<>();
        while (rows.next()) {
            groups.computeIfAbsent(rows.getString(1), first -> new ArrayList<>())
                    .add(rows.getString(2));
        }
        return groups;
    }

    /** Rows of one value each, for {@link Database#updateRows}. */
    public static List<@Nullable Object[]> of(Stream<?> values) {
        return values.<@Nullable Object[]>map(value -> new Object[] {value}).toList();
    }
}
