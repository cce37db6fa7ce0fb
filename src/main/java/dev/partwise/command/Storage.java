package dev.partwise.command;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.blob.BlobStore;
import dev.partwise.blob.BlobWriter;
import dev.partwise.blob.DamagedBlob;
import dev.partwise.blob.Label;
import dev.partwise.blob.disk.PackedBlobStore;
import dev.partwise.blob.encrypted.EncryptedBlobStore;
import dev.partwise.cipher.Keyring;
import dev.partwise.datafolder.DataFolder;
import dev.partwise.db.DataSources;
import dev.partwise.db.Database;
import dev.partwise.io.HashingCopy;
import dev.partwise.io.MeteredInput;
import dev.partwise.ops.Backends;
import dev.partwise.recovery.AccountNotes;
import dev.partwise.recovery.KeysInUse;
import dev.partwise.settings.Settings;
import dev.partwise.settings.StartRefused;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A catalog with its blobs. */
record Storage(
        Settings settings,
        DataFolder folder,
        HikariDataSource source,
        Database db,
        BlobStore blobs,
        Keyring keyring,
        KeysInUse keys)
        implements Closeable {
    private static final int BATCH = 500;

    /** Whatever the settings name, beside a server that may be running. */
    static Storage visit(Environment environment) throws IOException {
        Settings settings = settings(environment);
        String url = DataSources.url(environment, settings.dataDir());
        requireCatalogIfOwn(settings, url);
        DataFolder folder = DataFolder.visit(settings);
        return open(settings, folder, url, Backends.blobStore(settings, folder), environment);
    }

    /** The data folder's own catalog and blobs, with no server on them. */
    static Storage singleNode(Environment environment) throws IOException {
        Settings settings = settings(environment);
        requireCatalog(settings);
        DataFolder folder = DataFolder.own(settings.dataDir(), settings);
        return open(
                settings, folder, DataSources.sqliteIn(settings.dataDir()), new PackedBlobStore(folder), environment);
    }

    /** Whatever the settings name, with no server on its data folder. A catalog that is missing is made. */
    static Storage stopped(Environment environment) throws IOException {
        Settings settings = settings(environment);
        String url = DataSources.url(environment, settings.dataDir());
        if (!settings.s3().isUsed() && !Files.isDirectory(settings.dataDir().resolve("blobs"))) {
            throw new StartRefused(
                    "There is no blobs/ in "
                            + settings.dataDir().toAbsolutePath().normalize() + ".",
                    "Name the data folder with --partwise.data-dir=DIR, or the bucket with --partwise.s3.bucket=NAME.");
        }
        DataFolder folder = settings.s3().isUsed() && DataSources.isPostgres(url)
                ? DataFolder.visit(settings)
                : DataFolder.own(settings.dataDir(), settings);
        return open(settings, folder, url, Backends.blobStore(settings, folder), environment);
    }

    static Storage cluster(Environment environment) throws IOException {
        Settings settings = settings(environment);
        if (!settings.s3().isUsed() || !DataSources.isPostgres(DataSources.url(environment, settings.dataDir()))) {
            throw new StartRefused(
                    "There is nowhere to migrate to.",
                    "Set spring.datasource.url to PostgreSQL, and partwise.s3.bucket.");
        }
        return visit(environment);
    }

    static void requireKeyAndCatalog(Environment environment) {
        Settings settings = settings(environment);
        if (!settings.encryption().isUsed()) {
            throw new StartRefused(
                    "partwise.encryption.key is not set.",
                    "Set it, or partwise.encryption.key-file. Make a key with: openssl rand -base64 32");
        }
        requireCatalogIfOwn(settings, DataSources.url(environment, settings.dataDir()));
    }

    private static Settings settings(Environment environment) {
        return Binder.get(environment)
                .bindOrCreate(
                        "partwise",
                        Bindable.of(Settings.class),
                        new NoUnboundElementsBindHandler(BindHandler.DEFAULT, new UnboundElementsSourceFilter()));
    }

    private static void requireCatalogIfOwn(Settings settings, String url) {
        if (url.equals(DataSources.sqliteIn(settings.dataDir()))) {
            requireCatalog(settings);
        }
    }

    private static void requireCatalog(Settings settings) {
        if (!Files.exists(settings.dataDir().resolve("catalog.db"))) {
            throw new StartRefused(
                    "There is no catalog in "
                            + settings.dataDir().toAbsolutePath().normalize() + ".",
                    "Name the data folder with --partwise.data-dir=DIR.");
        }
    }

    private static Storage open(
            Settings settings, DataFolder folder, String url, BlobStore blobs, Environment environment)
            throws IOException {
        HikariDataSource source = null;
        try {
            Keyring keyring = new Keyring(settings.encryption());
            source = DataSources.open(url, environment, folder);
            Database db = new Database(source);
            BlobStore encrypted = new EncryptedBlobStore(blobs, keyring);
            return new Storage(settings, folder, source, db, encrypted, keyring, new KeysInUse(db, encrypted, keyring));
        } catch (StartRefused e) {
            blobs.close();
            IOUtils.closeQuietly(source, folder);
            throw e;
        }
    }

    /** Which of these keys the table has. They have no index, so each question reads all of it. */
    Set<String> listedIn(String table, Collection<String> blobKeys) {
        return blobKeys.isEmpty()
                ? Set.of()
                : Set.copyOf(db.sql("select blob_key from " + table + " where blob_key in (:keys)")
                        .param("keys", List.copyOf(blobKeys))
                        .query((row, n) -> row.getString(1))
                        .list());
    }

    AccountNotes accountNotes() {
        return new AccountNotes(db, blobs);
    }

    /** A blob as a catalog lists it. The segment of a tus upload has no hash. */
    record Blob(String key, long size, @Nullable String sha256) {
        static Blob of(ResultSet row, int number) throws SQLException {
            return new Blob(row.getString("blob_key"), row.getLong("size"), row.getString("sha256"));
        }
    }

    /** The bytes of all {@link #contents}. */
    static long contentSize(JdbcClient catalog) {
        return catalog.sql("select coalesce(sum(size), 0) from blobs")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Every blob of finished files, read a batch at a time so that no long transaction holds the server up. */
    static Iterable<Blob> contents(JdbcClient catalog) {
        Function<String, List<Blob>> after =
                last -> catalog.sql("select * from blobs where sha256 > ? order by sha256 limit " + BATCH)
                        .param(last)
                        .query(Blob::of)
                        .list();
        return () -> Stream.iterate(
                        after.apply(""),
                        batch -> !batch.isEmpty(),
                        batch -> after.apply(
                                requireNonNull(batch.get(batch.size() - 1).sha256())))
                .flatMap(List::stream)
                .iterator();
    }

    /** Reads a blob into the stream, and returns what is wrong with it: "missing", "damaged", or null for nothing. */
    @Nullable
    String copy(Blob blob, OutputStream out, Progress progress) throws IOException {
        long size = blobs.size(blob.key());
        if (size < blob.size() || (size > blob.size() && blob.sha256() != null)) {
            return size < 0 ? "missing" : "damaged";
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        try (InputStream in = blobs.open(blob.key(), 0, blob.size())) {
            HashingCopy.copy(new MeteredInput(in, progress.counter()), out, digest, new byte[16 * 1024]);
        } catch (NoSuchFileException e) {
            return "missing";
        } catch (DamagedBlob e) {
            return "damaged";
        }
        return blob.sha256() == null
                        || HexFormat.of().formatHex(digest.digest()).equals(blob.sha256())
                ? null
                : "damaged";
    }

    /** Copies a blob into another store, where it waits to be synced. A damaged one is copied as far as it can be read. Reports and returns the fault. */
    @Nullable
    String copy(Blob blob, @Nullable Label label, BlobStore target, String key, Progress progress) throws IOException {
        BlobWriter out = target.create(key);
        try {
            if (label != null) {
                out.describe(label);
            }
            String fault = copy(blob, out, progress);
            progress.done(fault, "the blob " + blob.key());
            out.close();
            if (blob.sha256() == null) {
                target.markPiece(key);
            } else if (label != null) {
                target.label(key, label);
            }
            return fault;
        } finally {
            out.abandon();
        }
    }

    @Override
    public void close() throws IOException {
        try (folder;
                source;
                blobs) {
            db.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
