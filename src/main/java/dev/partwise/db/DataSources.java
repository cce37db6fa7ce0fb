package dev.partwise.db;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.disk.DataFolder;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Opens the catalog, which is SQLite in the data folder unless spring.datasource.url says otherwise. */
@Configuration(proxyBeanMethods = false)
final class DataSources {
    @Bean
    @ConfigurationProperties("spring.datasource.hikari")
    HikariDataSource dataSource(DataSourceProperties properties, DataFolder folder) {
        HikariDataSource source = new HikariDataSource();
        source.setJdbcUrl(requireNonNullElse(properties.getUrl(), "jdbc:sqlite:" + folder.resolve("catalog.db")));
        source.setPoolName("catalog");
        source.addDataSourceProperty("journal_mode", "WAL");
        source.addDataSourceProperty("synchronous", "FULL");
        source.addDataSourceProperty("foreign_keys", "true");
        source.addDataSourceProperty("busy_timeout", "30000");
        source.addDataSourceProperty("transaction_mode", "IMMEDIATE");
        source.addDataSourceProperty("jdbc.get_generated_keys", "false");
        return source;
    }
}
