package dev.partwise.ops;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.crypto.CipherStreams;
import dev.partwise.platform.crypto.CipherWarmUp;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.DataSources;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.disk.PackedBlobStore;
import dev.partwise.storage.encrypted.EncryptedBlobStore;
import dev.partwise.storage.recovery.KeysInUse;
import dev.partwise.storage.s3.S3BlobStore;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.Set;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Picks the database and the blob store by the settings. With both PostgreSQL and S3, a node keeps no state. */
@Configuration(proxyBeanMethods = false)
public final class Backends {
    @Bean
    DataFolder dataFolder(Settings settings, Environment environment) throws IOException {
        boolean stateless =
                settings.s3().isUsed() && DataSources.isPostgres(DataSources.url(environment, settings.dataDir()));
        return stateless ? DataFolder.openScratch(settings) : DataFolder.openLocked(settings.dataDir(), settings);
    }

    /** Depends on the data folder, so that the folder is locked before the database is opened. */
    @Bean
    HikariDataSource dataSource(Settings settings, Environment environment, DataFolder folder) throws IOException {
        return DataSources.open(DataSources.url(environment, settings.dataDir()), environment, folder);
    }

    @Bean
    @ConditionalOnMissingBean
    Clock clock() {
        return Clock.tickMillis(ZoneOffset.UTC);
    }

    @Bean
    Database database(HikariDataSource source, Clock clock) {
        return new Database(source, clock);
    }

    @Bean
    Keyring keyring(Settings settings) {
        Keyring keyring = new Keyring(settings.encryption());
        MasterKey key = keyring.current();
        if (key != null) {
            LoggerFactory.getLogger(Backends.class).info("The encryption key that is set has the id {}", key.id());
            CipherWarmUp.start();
        }
        return keyring;
    }

    @Bean
    BlobStore blobs(Settings settings, DataFolder folder, Keyring keyring) throws IOException {
        BlobStore blobs = blobStore(settings, folder);
        if (blobs instanceof PackedBlobStore disk) {
            disk.checkRenames();
        }
        return new EncryptedBlobStore(blobs, keyring);
    }

    @Bean
    KeysInUse keysInUse(Database db, BlobStore blobs, Keyring keyring) {
        KeysInUse keys = new KeysInUse(db, blobs, keyring);
        keys.record(Set.of());
        return keys;
    }

    /** The store without its encryption wrapper. */
    public static BlobStore blobStore(Settings settings, DataFolder folder) throws IOException {
        long largest = settings.limits().largestFile();
        return settings.s3().isUsed()
                ? new S3BlobStore(
                        settings.s3(),
                        settings.encryption().isUsed() ? CipherStreams.maxStoredSize(largest) : largest,
                        folder)
                : new PackedBlobStore(folder);
    }

    @Bean
    MeterBinder diskMetrics(DataFolder folder) {
        return meters -> Gauge.builder("partwise.disk.spare", folder::spareBytes)
                .baseUnit("bytes")
                .description("What the data folder's disk can take before uploads are refused")
                .register(meters);
    }

    /** The bean name makes it replace Spring Boot's indicator, which reports a read-only database as healthy. */
    @Bean
    HealthIndicator dbHealthIndicator(HikariDataSource source) {
        return new CatalogHealth(source);
    }

    @Bean
    HealthIndicator storageHealthIndicator(BlobStore blobs) {
        return () -> {
            try {
                blobs.checkReachable();
                return Health.up().build();
            } catch (IOException | Problem e) {
                return Health.down().build();
            }
        };
    }
}
