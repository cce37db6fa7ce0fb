package dev.partwise.ops;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.db.DataSources;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.core.NestedExceptionUtils;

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
            if (!isReadOnly()) {
                return Health.up().build();
            }
            log.warn("The database is read-only. Reconnecting, in case another host has taken over");
            // The driver chooses a host only when it connects.
            source.getHikariPoolMXBean().softEvictConnections();
        } catch (SQLException e) {
            log.warn(
                    "The database cannot be reached: {}",
                    NestedExceptionUtils.getMostSpecificCause(e).toString());
        }
        return Health.down().build();
    }

    private boolean isReadOnly() throws SQLException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(readOnlyQuery)) {
            return row.next() && row.getBoolean(1);
        }
    }
}
