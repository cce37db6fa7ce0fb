package dev.partwise.platform.db;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowMapper;

/**
 * A page of a list that is newest first.
 *
 * @param before only rows with a smaller sequence number are on the page
 */
public record Paging(int limit, long before) {
    private static final int DEFAULT_LIMIT = 50;
    private static final int MAX_LIMIT = 1000;

    /** Rows, and the cursor of the next page if there is one. */
    public record Page<T>(List<T> items, @Nullable String next) {
        public <U> Page<U> map(Function<T, U> mapper) {
            return new Page<>(items.stream().map(mapper).toList(), next);
        }

        /** The page as a response body, with the items under this name. */
        public Map<String, @Nullable Object> named(String name) {
            Map<String, @Nullable Object> body = new LinkedHashMap<>();
            body.put(name, items);
            body.put("next", next);
            return body;
        }
    }

    public static Paging of(@Nullable Integer limit, @Nullable String cursor) {
        if (limit != null && limit < 1) {
            throw ErrorCode.INVALID_REQUEST.problem("limit must be at least 1.");
        }
        int size = limit == null ? DEFAULT_LIMIT : Math.min(limit, MAX_LIMIT);
        if (cursor == null || cursor.isEmpty()) {
            return new Paging(size, Long.MAX_VALUE);
        }
        if (!cursor.matches("[0-7][0-9a-f]{15}")) {
            throw invalidCursor(cursor);
        }
        return new Paging(size, HexFormat.fromHexDigitsToLong(cursor));
    }

    public static Problem invalidCursor(String cursor) {
        return ErrorCode.INVALID_REQUEST.problem(
                "The cursor " + Problem.quote(cursor) + " is not valid. Pass the value of next unchanged.");
    }

    /**
     * Reads this page of a table that has the column seq.
     *
     * @param query ends with its where clause
     */
    public <T> Page<T> read(
            Database db, RowMapper<T> mapper, ToLongFunction<T> sequence, String query, Object... values) {
        return page(
                db.sql(query + " and seq < ? order by seq desc limit ?", values)
                        .param(before)
                        .param(limit + 1)
                        .query(mapper)
                        .list(),
                sequence);
    }

    /** Builds a page from up to {@code limit + 1} rows. The extra row shows that there is a next page. */
    public <T> Page<T> page(List<T> rows, ToLongFunction<T> sequence) {
        if (rows.size() <= limit) {
            return new Page<>(rows, null);
        }
        return new Page<>(
                rows.subList(0, limit), HexFormat.of().toHexDigits(sequence.applyAsLong(rows.get(limit - 1))));
    }
}
