package dev.partwise.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.Credentials;
import dev.partwise.accounts.Passwords;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.WebUtils;

/** Checks link passwords. Programs send Basic credentials. A browser user types it once and gets a cookie. */
@Component
public final class LinkPasswords {
    /** The template that asks for the password. */
    public static final String PAGE = "locked";

    private static final String COOKIE = "partwise_share";
    private static final Duration SHARE_COOKIE_LIFETIME = Duration.ofHours(1);

    /** Every request of a long upload needs it. */
    private static final Duration REQUEST_COOKIE_LIFETIME = Duration.ofDays(1);

    private final Passwords passwords;
    private final PublicUrl publicUrl;
    private final ErrorReplies errors;
    private final Limits limits;
    private final Clock clock;

    LinkPasswords(Passwords passwords, PublicUrl publicUrl, ErrorReplies errors, Settings settings, Clock clock) {
        this.clock = clock;
        this.errors = errors;
        this.limits = settings.limits();
        this.passwords = passwords;
        this.publicUrl = publicUrl;
    }

    /** The password page. A POST to a request link's own URL is an upload, so its form posts to /unlock. */
    public static ModelAndView form(Link link) {
        return new ModelAndView(PAGE, "action", link.path() + (link instanceof Share ? "" : "/unlock"));
    }

    /** Handles the password form: sets the cookie and redirects to the link, or shows the form with the error. */
    public ModelAndView unlock(Link link, HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            String password = Params.read(request, limits, "password").text("password");
            if (link.access().password() != null) {
                if (!isRight(link, password, request, false)) {
                    throw wrong(request);
                }
                Duration lifetime = link instanceof Share ? SHARE_COOKIE_LIFETIME : REQUEST_COOKIE_LIFETIME;
                String value = cookieValue(link, clock.millis() + lifetime.toMillis());
                response.addHeader("Set-Cookie", publicUrl.cookie(request, COOKIE, value, link.path(), lifetime));
            }
            return Replies.seeOther(publicUrl.of(request) + link.path());
        } catch (Problem problem) {
            return errors.onForm(request, response, form(link), problem);
        }
    }

    /** Returns false if no password was sent. A wrong one throws a 401, unless it comes from a browser. */
    public boolean isUnlocked(Link link, HttpServletRequest request) {
        if (link.access().password() == null) {
            return true;
        }
        var cookie = WebUtils.getCookie(request, COOKIE);
        String value = cookie == null ? "" : cookie.getValue();
        if (value.matches("\\d{1,18}-\\w+")) {
            long expiry = Long.parseLong(value.substring(0, value.indexOf('-')));
            if (expiry > clock.millis()
                    && MessageDigest.isEqual(
                            value.getBytes(UTF_8), cookieValue(link, expiry).getBytes(UTF_8))) {
                return true;
            }
        }
        // A browser's Basic credentials may be those of a proxy, so wrong ones lead to the form.
        boolean browser = Credentials.isFromBrowser(request);
        Credentials credentials = Credentials.of(request);
        if (credentials == null || credentials.name() == null) {
            return false;
        }
        boolean right = isRight(link, credentials.secret(), request, browser);
        if (!right && !browser) {
            throw wrong(request);
        }
        return right;
    }

    private boolean isRight(Link link, String password, HttpServletRequest request, boolean resent) {
        return passwords.checkForLink(
                link.id(),
                new Passwords.Guess(password, request.getRemoteAddr(), resent),
                requireNonNull(link.access().password()));
    }

    private static Problem wrong(HttpServletRequest request) {
        return Credentials.unauthorized("The password is wrong.", request);
    }

    /** The HMAC key is the salted password hash, which every node has and no client does. */
    private static String cookieValue(Link link, long expiry) {
        return expiry + "-"
                + new HmacUtils(
                                HmacAlgorithms.HMAC_SHA_256,
                                requireNonNull(link.access().password()))
                        .hmacHex(link.id() + expiry);
    }
}
