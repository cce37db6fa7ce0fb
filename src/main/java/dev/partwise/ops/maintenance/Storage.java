package dev.partwise.ops.maintenance;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.ops.Backends;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.DataSources;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.disk.PackedBlobStore;
import dev.partwise.storage.encrypted.EncryptedBlobStore;
import dev.partwise.storage.recovery.KeysInUse;
import dev.partwise.upload.resumable.SegmentBlobs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import org.apache.commons.io.IOUtils;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.env.Environment;

/** A database with its blob store. */
public record Storage(
        Settings settings,
        DataFolder folder,
        HikariDataSource source,
        Database db,
        BlobStore blobs,
        Keyring keyring,
        KeysInUse keys)
        implements Closeable {

    /** Opens the configured storage, which a running server may be using. */
    public static Storage visit(Environment environment) throws IOException {
        Settings settings = settings(environment);
        String url = DataSources.url(environment, settings.dataDir());
        requireCatalogIfOwn(settings, url);
        DataFolder folder = DataFolder.openUnlocked(settings);
        return open(settings, folder, url, Backends.blobStore(settings, folder), environment);
    }

    /** Opens and locks the data folder's own database and blobs. */
    public static Storage singleNode(Environment environment) throws IOException {
        Settings settings = settings(environment);
        requireCatalog(settings);
        DataFolder folder = DataFolder.openLocked(settings.dataDir(), settings);
        return open(
                settings, folder, DataSources.sqliteIn(settings.dataDir()), new PackedBlobStore(folder), environment);
    }

    /** Opens the configured storage and locks its data folder, if it uses one. A missing database is created. */
    public static Storage stopped(Environment environment) throws IOException {
        Settings settings = settings(environment);
        String url = DataSources.url(environment, settings.dataDir());
        DataFolder.requireUsable(settings.dataDir());
        if (!settings.s3().isUsed() && !Files.isDirectory(settings.dataDir().resolve("blobs"))) {
            throw new StartupException(
                    "There is no blobs/ in "
                            + settings.dataDir().toAbsolutePath().normalize() + ".",
                    "Name the data folder with --partwise.data-dir=DIR, or the bucket with --partwise.s3.bucket=NAME.");
        }
        DataFolder folder = settings.s3().isUsed() && DataSources.isPostgres(url)
                ? DataFolder.openUnlocked(settings)
                : DataFolder.openLocked(settings.dataDir(), settings);
        return open(settings, folder, url, Backends.blobStore(settings, folder), environment);
    }

    public static Storage cluster(Environment environment) throws IOException {
        Settings settings = settings(environment);
        if (!settings.s3().isUsed() || !DataSources.isPostgres(DataSources.url(environment, settings.dataDir()))) {
            throw new StartupException(
                    "There is nowhere to migrate to.",
                    "Set spring.datasource.url to PostgreSQL, and partwise.s3.bucket.");
        }
        return visit(environment);
    }

    public static void requireKeyAndCatalog(Environment environment) {
        Settings settings = settings(environment);
        if (!settings.encryption().isUsed()) {
            throw new StartupException(
                    "partwise.encryption.key is not set.",
                    "Set it, or partwise.encryption.key-file. Generate a key with: openssl rand -base64 32");
        }
        requireCatalogIfOwn(settings, DataSources.url(environment, settings.dataDir()));
    }

    public static Settings settings(Environment environment) {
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
        DataFolder.requireUsable(settings.dataDir());
        if (!Files.exists(settings.dataDir().resolve("catalog.db"))) {
            throw new StartupException(
                    "There is no database (catalog.db) in "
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
            Database db = new Database(source, Clock.systemUTC());
            BlobStore encrypted = new EncryptedBlobStore(blobs, keyring);
            return new Storage(settings, folder, source, db, encrypted, keyring, new KeysInUse(db, encrypted, keyring));
        } catch (StartupException e) {
            blobs.close();
            IOUtils.closeQuietly(source, folder);
            throw e;
        }
    }

    public BlobCatalog catalog() {
        return new BlobCatalog(db);
    }

    public FileContents contents() {
        return new FileContents(db, blobs);
    }

    public SegmentBlobs segments() {
        return new SegmentBlobs(db);
    }

    public AccountNotes accountNotes() {
        return new AccountNotes(db, blobs);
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
