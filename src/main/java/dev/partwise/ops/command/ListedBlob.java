package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.HashingCopy;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.blob.DamagedBlobException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A blob as a catalog lists it. The segment of a tus upload has no hash. */
record ListedBlob(String key, long size, @Nullable String sha256) {
    private static final int BATCH = 500;

    static ListedBlob of(ResultSet row, int number) throws SQLException {
        return new ListedBlob(row.getString("blob_key"), row.getLong("size"), row.getString("sha256"));
    }

    /** The bytes of all {@link #contents}. */
    static long contentSize(JdbcClient catalog) {
        return catalog.sql("select coalesce(sum(size), 0) from blobs")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Every blob of finished files, read a batch at a time so that no long transaction holds the server up. */
    static Iterable<ListedBlob> contents(JdbcClient catalog) {
        Function<String, List<ListedBlob>> after =
                last -> catalog.sql("select * from blobs where sha256 > ? order by sha256 limit " + BATCH)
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

    /** Reads it into the stream, and returns what is wrong with it: "missing", "damaged", or null for nothing. */
    @Nullable
    String copy(BlobStore blobs, OutputStream out, Progress progress) throws IOException {
        long stored = blobs.size(key);
        if (stored < size || (stored > size && sha256 != null)) {
            return stored < 0 ? "missing" : "damaged";
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        try (InputStream in = blobs.open(key, 0, size)) {
            HashingCopy.copy(new MeteredInput(in, progress.counter()), out, digest, new byte[16 * 1024]);
        } catch (NoSuchFileException e) {
            return "missing";
        } catch (DamagedBlobException e) {
            return "damaged";
        }
        return sha256 == null || HexFormat.of().formatHex(digest.digest()).equals(sha256) ? null : "damaged";
    }

    /** Copies it into another store, where it waits to be synced. A damaged one is copied as far as it can be read. Reports and returns the fault. */
    @Nullable
    String copy(BlobStore blobs, @Nullable BlobLabel label, BlobStore target, String newKey, Progress progress)
            throws IOException {
        BlobWriter out = target.create(newKey);
        try {
            if (label != null) {
                out.describe(label);
            }
            String fault = copy(blobs, out, progress);
            progress.done(fault, "the blob " + key);
            out.close();
            if (sha256 == null) {
                target.markPiece(newKey);
            } else if (label != null) {
                target.label(newKey, label);
            }
            return fault;
        } finally {
            out.abandon();
        }
    }
}
