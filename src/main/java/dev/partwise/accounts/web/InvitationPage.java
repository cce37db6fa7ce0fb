package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.LoginCookies;
import dev.partwise.accounts.LoginLog;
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
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The page on which an invited user chooses a password, and is then logged in. */
@Controller
final class InvitationPage {
    private final Invitations invitations;
    private final LoginCookies cookies;
    private final LoginLog logins;
    private final PublicUrl publicUrl;
    private final ErrorReplies errors;
    private final Limits limits;

    InvitationPage(
            Invitations invitations,
            LoginCookies cookies,
            LoginLog logins,
            PublicUrl publicUrl,
            ErrorReplies errors,
            Settings settings) {
        this.invitations = invitations;
        this.cookies = cookies;
        this.logins = logins;
        this.publicUrl = publicUrl;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/i/{token}")
    ModelAndView form(@PathVariable String token) {
        return new ModelAndView("invitation", "name", invitations.open(token).name()).addObject("token", token);
    }

    @PostMapping("/i/{token}")
    ModelAndView accept(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        ModelAndView form = form(token);
        try {
            Account account = invitations.accept(
                    token, Params.read(request, limits, "password").required("password"));
            logins.succeeded(account, "invitation", request);
            cookies.logIn(account, request, response);
            return Replies.seeOther(publicUrl.of(request) + "/");
        } catch (Problem problem) {
            return errors.onForm(request, response, form, problem);
        }
    }
}
