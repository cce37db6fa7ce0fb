package dev.partwise.accounts.sso;

import dev.partwise.accounts.LoginCookies;
import dev.partwise.accounts.LoginPages;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.ProviderSettings;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** Redirects to a provider and handles its callback. Errors are shown on the login page. */
@Controller
final class SsoPages {
    private final Providers providers;
    private final LoginAttemptCookies attempts;
    private final SsoAccounts ssoAccounts;
    private final LoginPages login;
    private final LoginCookies cookies;
    private final PublicUrl publicUrl;
    private final ErrorReplies errors;

    SsoPages(
            Providers providers,
            LoginAttemptCookies attempts,
            SsoAccounts ssoAccounts,
            LoginPages login,
            LoginCookies cookies,
            PublicUrl publicUrl,
            ErrorReplies errors) {
        this.providers = providers;
        this.attempts = attempts;
        this.ssoAccounts = ssoAccounts;
        this.login = login;
        this.cookies = cookies;
        this.publicUrl = publicUrl;
        this.errors = errors;
    }

    /** This is a GET, because the Content-Security-Policy does not let a form redirect to another site. */
    @GetMapping(Providers.START + "{provider}")
    ModelAndView start(
            @PathVariable String provider,
            @RequestParam(defaultValue = "/") String next,
            @RequestParam(defaultValue = "false") boolean afresh,
            HttpServletRequest request,
            HttpServletResponse response) {
        CodeFlow flow = providers.flow(provider);
        LoginAttempt attempt = LoginAttempt.begin(provider, publicUrl.of(request), LoginPages.localPath(next));
        try {
            String url = flow.authorizationUrl(attempt, afresh);
            attempts.save(attempt, request, response);
            return Replies.seeOther(url);
        } catch (Problem problem) {
            return errors.onForm(request, response, login.form(next, request), problem);
        }
    }

    @GetMapping(ProviderSettings.CALLBACK + "{provider}")
    ModelAndView finish(
            @PathVariable String provider,
            @RequestParam(defaultValue = "") String state,
            @RequestParam(defaultValue = "") String code,
            @RequestParam(defaultValue = "no code") String error,
            HttpServletRequest request,
            HttpServletResponse response) {
        CodeFlow flow = providers.flow(provider);
        String next = "/";
        try {
            LoginAttempt attempt = attempts.take(provider, state, request, response);
            next = attempt.next();
            if (code.isBlank()) {
                throw ErrorCode.FORBIDDEN.problem(
                        "The provider did not log you in. It answered " + Problem.quote(error) + ".");
            }
            SsoUser user = flow.redeem(attempt, code);
            ssoAccounts.requireAllowed(user, request);
            attempts.markUsed(attempt);
            cookies.logIn(ssoAccounts.accountOf(user, request), request, response);
            return Replies.seeOther(attempt.base() + next);
        } catch (Problem problem) {
            // Without a forced login, the provider would send the same user straight back.
            boolean afresh = problem.code() == ErrorCode.FORBIDDEN;
            return errors.onForm(request, response, login.form(next, request).addObject("afresh", afresh), problem);
        }
    }
}
