package dev.partwise.platform.db;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.settings.StartupException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Sets up connections to PostgreSQL, whether they are direct or go through a pooler such as PgBouncer. */
final class PostgresSetup {
    /** The first version with plan_cache_mode. */
    private static final int MIN_VERSION = 12;

    private static final String PREPARE_THRESHOLD = "prepareThreshold";

    /** Makes a frozen node lose its locks. */
    private static final String IDLE_LIMIT = "idle_in_transaction_session_timeout = '20s'";

    /** Makes commits durable. The argument says whether the setting lasts for only one transaction. */
    private static final String SYNCED =
            "select set_config('synchronous_commit', 'on', %s) where current_setting('synchronous_commit') = 'off'";

    private PostgresSetup() {}

    static void configure(HikariDataSource source, Environment environment) {
        source.setUsername(environment.getProperty("spring.datasource.username"));
        source.setPassword(environment.getProperty("spring.datasource.password"));
        // Short timeouts turn an outage into a prompt 503.
        source.setConnectionTimeout(3000);
        source.setValidationTimeout(1000);
        // Prefer the primary among the URL's hosts, and read from a standby if there is none. The URL can override
        // this.
        source.addDataSourceProperty("targetServerType", "preferPrimary");
        source.addDataSourceProperty("connectTimeout", "3");
        source.addDataSourceProperty("socketTimeout", "60");
        source.addDataSourceProperty("tcpKeepAlive", "true");
        source.addDataSourceProperty("logServerErrorDetail", "false");
        // A write must see all that was committed before it got the lock.
        source.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        // A search's best plan depends on its text, and JIT compilation takes longer than the query.
        source.setConnectionInitSql("set plan_cache_mode = force_custom_plan; set jit = off; set " + IDLE_LIMIT + "; "
                + SYNCED.formatted(false));
    }

    /** Before the pool starts: refuses a server that is too old, and adapts to a pooler. */
    static void probe(HikariDataSource source) throws SQLException {
        DriverManagerDataSource unpooled =
                new DriverManagerDataSource(source.getJdbcUrl(), source.getDataSourceProperties());
        unpooled.setUsername(source.getUsername());
        unpooled.setPassword(source.getPassword());
        try (Connection connection = unpooled.getConnection();
                Statement statement = connection.createStatement();
                ResultSet server = statement.executeQuery("""
                        select current_setting('server_version_num')::int / 10000, current_setting('server_version'),
                               pg_backend_pid()
                        """)) {
            server.next();
            if (server.getInt(1) < MIN_VERSION) {
                throw new StartupException(
                        "The database is PostgreSQL " + server.getString(2) + ", and Partwise needs version "
                                + MIN_VERSION + " or later.",
                        "Upgrade it, or name another in spring.datasource.url.");
            }
            // A pooler reports a made-up process id. Reflection is needed because the driver is a runtime dependency.
            if (!Objects.equals(new BeanWrapperImpl(connection).getPropertyValue("backendPID"), server.getInt(3))) {
                // Each transaction may get a different session, which lacks our named prepared statements.
                source.addDataSourceProperty(PREPARE_THRESHOLD, "0");
            }
        }
    }

    /** The statements that begin each write. Behind a pooler, session settings cannot be relied on. */
    static List<String> transactionSettings(HikariDataSource source) {
        return "0".equals(source.getDataSourceProperties().get(PREPARE_THRESHOLD))
                ? List.of(
                        "set transaction isolation level read committed",
                        "set local " + IDLE_LIMIT,
                        SYNCED.formatted(true))
                : List.of();
    }
}
