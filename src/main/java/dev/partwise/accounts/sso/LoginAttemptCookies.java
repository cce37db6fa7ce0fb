package dev.partwise.accounts.sso;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.PublicUrl;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Comparator;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Stores each login attempt in its own cookie, so that several tabs can log in at once. Each works only once. */
@Component
final class LoginAttemptCookies {
    private static final String COOKIE = "partwise_sso_";
    private static final String PATH = "/login/oauth2";

    /** Proxies commonly refuse a header of 8 KB. */
    private static final int MAX_BYTES = 4000;

    private final PublicUrl publicUrl;
    private final Database db;

    LoginAttemptCookies(PublicUrl publicUrl, Database db) {
        this.publicUrl = publicUrl;
        this.db = db;
    }

    /** Drops the browser's oldest attempts if there are too many. */
    void save(LoginAttempt attempt, HttpServletRequest request, HttpServletResponse response) {
        response.addHeader(
                "Set-Cookie", publicUrl.cookie(request, name(attempt), attempt.encode(), PATH, LoginAttempt.LIFETIME));
        int bytes = attempt.encode().length();
        for (LoginAttempt earlier : readAll(request)
                .sorted(Comparator.comparingLong(LoginAttempt::begun).reversed())
                .toList()) {
            bytes += earlier.encode().length();
            if (bytes > MAX_BYTES) {
                drop(earlier, request, response);
            }
        }
    }

    /** Returns the attempt that a provider's callback belongs to, and deletes its cookie. */
    LoginAttempt take(String provider, String state, HttpServletRequest request, HttpServletResponse response) {
        LoginAttempt attempt = readAll(request)
                .filter(saved ->
                        saved.provider().equals(provider) && saved.state().equals(state))
                .filter(saved -> saved.end().isAfter(db.now()))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.problem(
                        "This login was not started in this browser, is finished already, or took more than "
                                + LoginAttempt.LIFETIME.toMinutes() + " minutes. Log in again, with cookies allowed."));
        drop(attempt, request, response);
        return attempt;
    }

    /** Prevents a replay of the cookie on any node. It is called only for users who are allowed in. */
    void markUsed(LoginAttempt attempt) {
        db.update(
                "delete from spent_states where expires_at < ?",
                db.now().minus(LoginAttempt.LIFETIME).toEpochMilli());
        if (db.update(
                        "insert into spent_states (state, expires_at) values (?, ?) on conflict do nothing",
                        attempt.state(),
                        attempt.end().toEpochMilli())
                == 0) {
            throw ErrorCode.INVALID_REQUEST.problem("This login is finished already. Log in again.");
        }
    }

    private static Stream<LoginAttempt> readAll(HttpServletRequest request) {
        return Stream.of(requireNonNullElse(request.getCookies(), new Cookie[0]))
                .filter(cookie -> cookie.getName().startsWith(COOKIE))
                .flatMap(cookie -> LoginAttempt.decode(cookie.getValue()).stream());
    }

    private void drop(LoginAttempt attempt, HttpServletRequest request, HttpServletResponse response) {
        response.addHeader("Set-Cookie", publicUrl.cookie(request, name(attempt), "", PATH, Duration.ZERO));
    }

    private static String name(LoginAttempt attempt) {
        return COOKIE + attempt.state().substring(0, 8);
    }
}
