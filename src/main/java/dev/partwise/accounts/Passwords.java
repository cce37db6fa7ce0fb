package dev.partwise.accounts;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.partwise.accounts.guess.AccountGuessLimit;
import dev.partwise.accounts.guess.GuessLimit;
import dev.partwise.accounts.guess.LinkGuessLimit;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.ClientAddress;
import dev.partwise.upload.body.reader.Params;
import java.text.Normalizer;
import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.stereotype.Component;

/** Hashes passwords with bcrypt, checks them, and limits the rate of wrong attempts. */
@Component
public final class Passwords {
    private static final Duration WINDOW = Duration.ofMinutes(10);
    private static final int MIN_LENGTH = 10;

    /** The tests lower the cost, since they hash and check thousands of passwords. */
    private static final PasswordEncoder BCRYPT =
            new BCryptPasswordEncoder(Integer.getInteger("dev.partwise.bcryptCost", 11));

    private final Database db;
    private final String secret = Ids.next();

    /** Avoids bcrypt for clients that resend their password. The key includes the hash, so a change invalidates it. */
    private final Cache<String, Boolean> accepted =
            Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(WINDOW).build();

    private final Cache<String, Boolean> refused =
            Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(WINDOW).build();

    /** Allows one bcrypt check at a time per IP address, so that each guess is counted before the next is checked. */
    private final LoadingCache<String, ReentrantLock> locksByIp =
            Caffeine.newBuilder().weakValues().build(address -> new ReentrantLock());

    /**
     * A password to check.
     *
     * @param resent whether a browser sends it automatically with every request. If so, it counts as wrong only once
     */
    public record Guess(String password, String remoteAddress, boolean resent) {
        @Override
        public String toString() {
            return "A guess from " + remoteAddress;
        }
    }

    Passwords(Database db) {
        this.db = db;
    }

    /** Checks the length of a form's optional password. */
    public static Params requireMinLength(Params form) {
        if (!form.text("password").isEmpty()) {
            requireMinLength(form.text("password"));
        }
        return form;
    }

    /** Returns a newly chosen password, or refuses it if it is too short. */
    public static String requireMinLength(String password) {
        if (password.codePointCount(0, password.length()) < MIN_LENGTH) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The new password is too short. Use at least " + MIN_LENGTH + " characters.");
        }
        return password;
    }

    public static String hash(String password) {
        return requireNonNull(BCRYPT.encode(digest(password)));
    }

    static boolean matches(String password, String hash) {
        return BCRYPT.matches(digest(password), hash);
    }

    /** bcrypt reads only 72 bytes. */
    private static String digest(String password) {
        return DigestUtils.sha256Hex(Normalizer.normalize(password, Normalizer.Form.NFC));
    }

    /** Returns whether a link's password is right. After too many wrong ones it throws a 429, even for the right one. */
    public boolean checkForLink(String linkId, Guess guess, String hash) {
        String subject = "link " + linkId;
        return check(
                subject,
                guess,
                hash,
                new LinkGuessLimit(db, subject, ClientAddress.of(guess.remoteAddress())),
                () -> {});
    }

    /**
     * The same for an account.
     *
     * @param hash null if there is no such account. The check then takes just as long
     * @param counted runs in the transaction that counts a wrong attempt
     */
    boolean check(String subject, Guess guess, @Nullable String hash, Runnable counted) {
        return check(
                subject,
                guess,
                hash,
                new AccountGuessLimit(db, subject, ClientAddress.of(guess.remoteAddress())),
                counted);
    }

    private boolean check(String subject, Guess guess, @Nullable String hash, GuessLimit limit, Runnable counted) {
        String address = ClientAddress.of(guess.remoteAddress());
        String password = guess.password();
        String cacheKey =
                new HmacUtils(HmacAlgorithms.HMAC_SHA_256, secret).hmacHex(subject + " " + hash + " " + password);
        checkAllowed(limit);
        if (accepted.getIfPresent(cacheKey) != null) {
            return true;
        }
        ReentrantLock lock = locksByIp.get(address);
        lock.lock();
        try {
            checkAllowed(limit);
            if (guess.resent() && refused.getIfPresent(address + cacheKey) != null) {
                return false;
            }
            if (hash == null) {
                hash(password);
            } else if (accepted.getIfPresent(cacheKey) != null || matches(password, hash)) {
                accepted.put(cacheKey, true);
                return true;
            }
            countFailure(limit, counted);
            refused.put(address + cacheKey, true);
            return false;
        } finally {
            lock.unlock();
        }
    }

    private void checkAllowed(GuessLimit limit) {
        long wait = limit.blockedUntil() - db.millis();
        if (wait > 0) {
            long seconds = wait / 1000 + 1;
            throw ErrorCode.RATE_LIMITED
                    .problem("Too many wrong passwords were tried. Try again in "
                            + (seconds < 60 ? seconds + " s." : (wait / 60_000 + 1) + " min."))
                    .withHeader("Retry-After", String.valueOf(seconds));
        }
    }

    private void countFailure(GuessLimit limit, Runnable counted) {
        db.update("delete from failures where expires_at <= ?", db.millis());
        db.write(() -> {
            limit.countFailure();
            counted.run();
            return limit;
        });
    }

    /** Whether the subject is locked out, from one IP address or from all. */
    public boolean isLocked(String subject) {
        return db.exists(
                "select 1 from failures where target = ? and attempts >= allowed and expires_at > ? limit 1",
                AccountGuessLimit.target(subject),
                db.millis());
    }
}
