package dev.partwise.files.maintenance;

import static java.util.Objects.requireNonNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A blob as the database lists it. A segment of a tus upload has no hash. */
public record ListedBlob(String key, long size, @Nullable String sha256) {
    /** The query for all {@link #contents}, which {@link #of} reads. */
    public static final String SELECT = "select blob_key, size, sha256 from blobs";

    private static final int BATCH = 500;

    public static ListedBlob of(ResultSet row, int number) throws SQLException {
        return new ListedBlob(row.getString("blob_key"), row.getLong("size"), row.getString("sha256"));
    }

    /** The total size of all {@link #contents}. */
    public static long contentSize(JdbcClient jdbc) {
        return jdbc.sql("select coalesce(sum(size), 0) from blobs")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** The blobs of all finished files, read in batches so that no long transaction blocks the server. */
    public static Iterable<ListedBlob> contents(JdbcClient jdbc) {
        Function<String, List<ListedBlob>> after =
                last -> jdbc.sql(SELECT + " where sha256 > ? order by sha256 limit " + BATCH)
                        .param(last)
                        .query(ListedBlob::of)
                        .list();
        return () -> Stream.iterate(
                        after.apply(""),
                        batch -> !batch.isEmpty(),
                        batch -> after.apply(
                                requireNonNull(batch.get(batch.size() - 1).sha256())))
                .flatMap(List::stream)
                .iterator();
    }
}
