package dev.partwise.accounts.guess;

import dev.partwise.platform.db.Database;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;

/** Locks an account out for ten minutes after too many wrong passwords. */
public final class AccountGuessLimit implements GuessLimit {
    private static final Duration WINDOW = Duration.ofMinutes(10);
    private static final int MAX_PER_SUBJECT_AND_IP = 10;
    private static final int MAX_PER_IP = 100;
    private static final int MAX_PER_SUBJECT = 200;

    private final Database db;
    private final String subject;

    /** Sorted, which fixes the order of locks. */
    private final Map<String, Integer> limits;

    public AccountGuessLimit(Database db, String subject, String address) {
        this.db = db;
        this.subject = subject;
        this.limits = new TreeMap<>(Map.of(
                DigestUtils.sha256Hex("both " + address + " " + subject), MAX_PER_SUBJECT_AND_IP,
                DigestUtils.sha256Hex("from " + address), MAX_PER_IP,
                DigestUtils.sha256Hex("at " + subject), MAX_PER_SUBJECT));
    }

    @Override
    public long blockedUntil() {
        return db
                .sql("select subject, attempts, expires_at from failures where subject in (:subjects)")
                .param("subjects", limits.keySet())
                .query((row, n) -> row.getInt(2) >= limits.getOrDefault(row.getString(1), 0) ? row.getLong(3) : 0L)
                .list()
                .stream()
                .reduce(0L, Math::max);
    }

    @Override
    public void countFailure() {
        limits.forEach((key, allowed) -> db.sql(
                        """
                insert into failures (subject, attempts, expires_at, allowed, target) values (?, 1, ?, ?, ?)
                on conflict (subject) do update set attempts = failures.attempts + 1
                """,
                        key,
                        db.millis() + WINDOW.toMillis(),
                        allowed,
                        allowed == MAX_PER_IP ? null : target(subject))
                .update());
    }

    /** A hash, since people type their password as their name. */
    public static String target(String subject) {
        return DigestUtils.sha256Hex(subject);
    }
}
