package dev.partwise.accounts.web;

import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.CredentialCheck;
import dev.partwise.accounts.LoginCookies;
import dev.partwise.accounts.Tokens;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Flash;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The account page, and its forms for the caller's own email, password and tokens. */
@Controller
final class AccountPages {
    private final AccountView view;
    private final AccountAdmin admin;
    private final Tokens tokens;
    private final CredentialCheck credentials;
    private final LoginCookies cookies;
    private final Limits limits;
    private final Flash flash;

    AccountPages(
            AccountView view,
            AccountAdmin admin,
            Tokens tokens,
            CredentialCheck credentials,
            LoginCookies cookies,
            Settings settings,
            Flash flash) {
        this.flash = flash;
        this.view = view;
        this.admin = admin;
        this.tokens = tokens;
        this.credentials = credentials;
        this.cookies = cookies;
        this.limits = settings.limits();
    }

    @GetMapping("/account")
    ModelAndView show(Caller caller, HttpServletRequest request) {
        return view.page(caller, request);
    }

    @PostMapping("/account/email")
    ModelAndView changeEmail(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            admin.changeOwn(caller, PageForms.read(request, limits, "email"), request);
            return AccountView.saved(caller);
        });
    }

    @PostMapping("/account/password")
    ModelAndView changePassword(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            Params params = PageForms.read(request, limits, "current_password", "password");
            cookies.logIn(credentials.changePassword(caller, params, request), request, response);
            return AccountView.saved(caller);
        });
    }

    @PostMapping("/account/tokens")
    ModelAndView createToken(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            Tokens.Token token = tokens.create(
                    caller,
                    Credential.of(request),
                    PageForms.read(request, limits, "name", "scope", "space", "expires_in"));
            return flash.redirect("/account", Map.of("token", requireNonNull(token.token())));
        });
    }

    @PostMapping("/account/tokens/{id}")
    ModelAndView changeToken(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            tokens.change(caller, id, PageForms.read(request, limits, "name", "scope"));
            return AccountView.saved(caller);
        });
    }

    @PostMapping("/account/tokens/{id}/delete")
    ModelAndView revokeToken(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            tokens.revoke(caller, id);
            return AccountView.saved(caller);
        });
    }
}
