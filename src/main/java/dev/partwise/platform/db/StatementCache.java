package dev.partwise.platform.db;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.util.StringUtils;

/** One transaction's prepared statements. Preparing costs more than running, and uploads repeat the same SQL. */
final class StatementCache implements AutoCloseable {
    private static final int MAX_LOGGED_LENGTH = 500;

    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    StatementCache(Connection connection) {
        this.connection = connection;
    }

    /** Runs the statements in one round trip. Only PostgreSQL's driver accepts more than one. */
    void run(List<Statement<?>> batch) {
        String sql = batch.size() == 1
                ? batch.get(0).sql()
                : batch.stream().map(Statement::sql).collect(joining(";\n"));
        try {
            PreparedStatement prepared = statements.get(sql);
            if (prepared == null) {
                prepared = connection.prepareStatement(sql);
                statements.put(sql, prepared);
            }
            int bound = 0;
            for (Statement<?> statement : batch) {
                bound = statement.bind(prepared, bound);
            }
            for (int i = 0; i < batch.size(); i++) {
                if (i == 0 ? prepared.execute() : prepared.getMoreResults()) {
                    batch.get(i).read(prepared);
                }
            }
        } catch (SQLException e) {
            throw new UncategorizedSQLException("A write", StringUtils.truncate(sql, MAX_LOGGED_LENGTH), e);
        }
    }

    @Override
    public void close() {
        statements.values().forEach(JdbcUtils::closeStatement);
    }
}
