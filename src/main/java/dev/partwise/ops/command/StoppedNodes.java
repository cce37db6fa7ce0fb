package dev.partwise.ops.command;

import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.cleanup.Runs;
import java.time.Duration;
import java.util.Map;

/** Makes sure that no node of a cluster is running. A single node is excluded by the lock on its data folder. */
final class StoppedNodes {
    private static final long POLL_MILLIS = 100;

    private StoppedNodes() {}

    /** A killed node is still registered. It counts as dead once it has sent no heartbeat for the node timeout. */
    static void await(Storage storage) throws InterruptedException {
        Map<String, Long> first = heartbeats(storage);
        if (first.isEmpty()) {
            return;
        }
        Duration timeout = storage.settings().nodeTimeout();
        System.err.printf("Waiting %d s for a heartbeat from nodes that have not shut down%n", timeout.toSeconds());
        for (long end = System.nanoTime() + timeout.toNanos(); end - System.nanoTime() > 0; ) {
            Thread.sleep(POLL_MILLIS);
            if (!first.entrySet().containsAll(heartbeats(storage).entrySet())) {
                throw running();
            }
        }
        first.forEach((processId, seenAt) -> Runs.endIfSilent(storage.db(), processId, seenAt));
        check(storage);
    }

    /** Refuses if a node has started since. */
    static void check(Storage storage) {
        if (!heartbeats(storage).isEmpty()) {
            throw running();
        }
    }

    private static Map<String, Long> heartbeats(Storage storage) {
        return storage.db().isPostgres() && storage.settings().s3().isUsed() ? Runs.heartbeats(storage.db()) : Map.of();
    }

    static StartupException running() {
        return new StartupException(
                "A node is running on this database.", "Stop all nodes, and run the command again.");
    }
}
