package dev.partwise.accounts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Actor;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Adds logins and failed logins to the administrator's record. */
@Component
public final class LoginLog {
    private static final Logger log = LoggerFactory.getLogger(LoginLog.class);

    /** A name that no account has is left out, since it may be a password in the wrong field. */
    private static final Actor UNKNOWN = new Actor("anonymous", null, "Unknown", null);

    private final Database db;
    private final ActivityLog activity;
    private final Cache<String, Boolean> recent = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofHours(1))
            .build();

    LoginLog(Database db, ActivityLog activity) {
        this.db = db;
        this.activity = activity;
    }

    /** The method is password, basic, sso or invitation. */
    public void succeeded(Account account, String method, HttpServletRequest request) {
        write(() -> add("login.succeeded", account, Subject.NONE.with("method", method), request.getRemoteAddr()));
    }

    /** Basic credentials come with every request, so they count once an hour for each IP address. */
    void succeededByBasic(Account account, HttpServletRequest request) {
        if (recent.asMap().putIfAbsent(account.id() + " " + request.getRemoteAddr(), true) == null) {
            succeeded(account, "basic", request);
        }
    }

    /** In a transaction. */
    void addFailure(@Nullable Account account, String reason, String address) {
        add("login.failed", account, Subject.NONE.with("reason", reason), address);
    }

    public void failed(@Nullable Account account, String reason, HttpServletRequest request) {
        write(() -> addFailure(account, reason, request.getRemoteAddr()));
    }

    private void add(String type, @Nullable Account account, Subject details, String address) {
        activity.add(ActivityLog.AUDIT, account == null ? UNKNOWN : account.actor(), type, details.with("ip", address));
    }

    /** On a full disk, people still have to get in to delete files. */
    private void write(Runnable step) {
        try {
            db.write(() -> {
                step.run();
                return true;
            });
        } catch (RuntimeException e) {
            log.warn("Could not record a login: {}", e.toString());
        }
    }
}
