package dev.partwise.accounts.guess;

import dev.partwise.platform.db.Database;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * A leaky bucket for a link's password, which a whole class may type behind one IP address. Many typos are free, and after
 * those each costs a wait of seconds. A row's expires_at is the time at which its bucket is empty again.
 */
public final class LinkGuessLimit implements GuessLimit {
    /** A full bucket takes this long to drain, so it holds 40 guesses from one address, and 200 from all. */
    private static final Duration CAPACITY = Duration.ofMinutes(10);

    private static final Duration COST_PER_IP = Duration.ofSeconds(15);
    private static final Duration COST_PER_LINK = Duration.ofSeconds(3);

    private final Database db;

    /** Sorted, which fixes the order of locks. */
    private final Map<String, Long> costs;

    public LinkGuessLimit(Database db, String subject, String address) {
        this.db = db;
        this.costs = new TreeMap<>(Map.of(
                DigestUtils.sha256Hex("bucket " + address + " " + subject), COST_PER_IP.toMillis(),
                DigestUtils.sha256Hex("bucket " + subject), COST_PER_LINK.toMillis()));
    }

    @Override
    public long blockedUntil() {
        return db
                .sql("select subject, expires_at from failures where subject in (:subjects)")
                .param("subjects", costs.keySet())
                .query((row, n) -> row.getLong(2) + costs.getOrDefault(row.getString(1), 0L) - CAPACITY.toMillis())
                .list()
                .stream()
                .reduce(0L, Math::max);
    }

    @Override
    public void countFailure() {
        costs.forEach((key, cost) -> db.sql("""
                insert into failures (subject, attempts, expires_at) values (?, 1, ?)
                on conflict (subject) do update set expires_at = failures.expires_at + ?
                """, key, db.millis() + cost, cost).update());
    }
}
