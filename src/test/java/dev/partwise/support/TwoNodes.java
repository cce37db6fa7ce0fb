package dev.partwise.support;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.partwise.files.removal.Purger;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Two nodes with accounts on one cluster, inside the test's own process. Neither sweeps. */
public final class TwoNodes {
    private static TwoNodes shared;

    private final Cluster cluster = Cluster.create();
    private final Receiver listener = assertDoesNotThrow(Receiver::new);
    private final List<TestServer> servers = List.of(start(), start());

    private TwoNodes() {}

    public static synchronized TwoNodes shared() {
        if (shared == null) {
            shared = new TwoNodes();
        }
        return shared;
    }

    private TestServer start() {
        return TestServer.nodeOf(
                cluster,
                Guarded.SETTING,
                S3.SETTING,
                "partwise.sweep-interval=1h",
                "partwise.hooks.listeners[0].url=" + listener.url(),
                "partwise.hooks.listeners[0].secret=" + Receiver.SECRET);
    }

    /** A new account at each of the nodes. The quota may be empty. */
    public List<Http> newUser(Object quota) {
        String name = Guarded.newName(servers.get(0), quota);
        String token = Guarded.as(anyone(0), name)
                .postJson("/api/tokens", Map.of("name", "test"))
                .expect(201)
                .at("/token");
        return servers.stream()
                .map(server -> server.http().with("Authorization", "Bearer " + token))
                .toList();
    }

    /** The nodes in turn. */
    public Http anyone(int number) {
        return servers.get(number % 2).http();
    }

    public TestServer node(int number) {
        return servers.get(number);
    }

    public void purge() {
        servers.get(0).bean(Purger.class).purge();
    }

    public Cluster cluster() {
        return cluster;
    }

    public Receiver listener() {
        return listener;
    }

    public JdbcClient sql() {
        return JdbcClient.create(servers.get(0).bean(DataSource.class));
    }

    public Connection connect() throws SQLException {
        return servers.get(0).bean(DataSource.class).getConnection();
    }

    public void awaitWaitingForLocks(int transactions) {
        await().until(() -> sql().sql(
                                "select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'")
                        .query(Integer.class)
                        .single()
                == transactions);
    }
}
