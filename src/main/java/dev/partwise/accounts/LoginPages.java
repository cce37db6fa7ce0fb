package dev.partwise.accounts;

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
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The login form. Spring Security's login filter reads request parameters, which here come only from the query. */
@Controller
public final class LoginPages {
    private final CredentialCheck credentials;
    private final LoginCookies cookies;
    private final LoginMode mode;
    private final PublicUrl publicUrl;
    private final ErrorReplies errors;
    private final Limits limits;
    private final SsoOptions ssoOptions;

    /** The single sign-on providers that the page shows beside its form. */
    public interface SsoOptions {
        List<SsoOption> all();
    }

    /**
     * One single sign-on provider on the login page.
     *
     * @param path where its login starts
     * @param fault why a login would fail now, or null
     */
    public record SsoOption(
            String name, String path, @Nullable String fault) {}

    LoginPages(
            CredentialCheck credentials,
            LoginCookies cookies,
            LoginMode mode,
            PublicUrl publicUrl,
            ErrorReplies errors,
            Settings settings,
            SsoOptions ssoOptions) {
        this.ssoOptions = ssoOptions;
        this.credentials = credentials;
        this.cookies = cookies;
        this.mode = mode;
        this.publicUrl = publicUrl;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/login")
    public ModelAndView form(@RequestParam(defaultValue = "/") String next, HttpServletRequest request) {
        if (mode.isLocal()) {
            return goTo("/", request);
        }
        return new ModelAndView("login", "next", localPath(next))
                .addObject("base", publicUrl.of(request))
                .addObject("offers", ssoOptions.all())
                .addObject("passwords", credentials.allowsPasswords());
    }

    @PostMapping("/login")
    ModelAndView logIn(HttpServletRequest request, HttpServletResponse response) throws IOException {
        mode.requireAccounts();
        Params params = Params.read(request, limits, "username", "password", "next");
        try {
            cookies.logIn(
                    credentials.logIn(params.text("username").strip(), params.text("password"), request),
                    request,
                    response);
            return goTo(params.text("next"), request);
        } catch (Problem problem) {
            return errors.onForm(
                    request,
                    response,
                    form(params.text("next"), request).addObject("username", params.text("username")),
                    problem);
        }
    }

    private ModelAndView goTo(String path, HttpServletRequest request) {
        return Replies.seeOther(publicUrl.of(request) + localPath(path));
    }

    /** Returns the path if it is on this server and otherwise "/", so that a login never redirects elsewhere. */
    public static String localPath(String path) {
        return path.matches("/(?![/\\\\])\\p{Graph}{0,2000}") ? path : "/";
    }
}
