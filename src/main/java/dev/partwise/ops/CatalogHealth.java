package dev.partwise.ops;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.db.DataSources;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Up while the database answers and is not read-only. It writes nothing, so it is still up with a full disk. */
final class CatalogHealth implements HealthIndicator {
    private static final Logger log = LoggerFactory.getLogger(CatalogHealth.class);

    private final HikariDataSource source;
    private final String readOnlyQuery;

    CatalogHealth(HikariDataSource source) {
        this.source = source;
        this.readOnlyQuery = DataSources.isPostgres(source.getJdbcUrl())
                ? "select pg_is_in_recovery() or current_setting('transaction_read_only')::boolean"
                : "select false";
    }

    @Override
    public Health health() {
        try {
            if (!JdbcClient.create(source)
                    .sql(readOnlyQuery)
                    .query(Boolean.class)
                    .single()) {
                return Health.up().build();
            }
            log.warn("The database is read-only. Reconnecting, in case another host has taken over");
            // The driver chooses a host only when it connects.
            source.getHikariPoolMXBean().softEvictConnections();
        } catch (DataAccessException e) {
            log.warn(
                    "The database cannot be reached: {}",
                    NestedExceptionUtils.getMostSpecificCause(e).toString());
        }
        return Health.down().build();
    }
}
