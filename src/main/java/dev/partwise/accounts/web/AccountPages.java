package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.CredentialCheck;
import dev.partwise.accounts.LoginCookies;
import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.SigningKeys;
import dev.partwise.accounts.Tokens;
import dev.partwise.accounts.space.Quotas;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.resumable.UnfinishedUploads;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Consumer;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The caller's account page, with tokens, signing keys and, for an administrator, the other accounts. */
@Controller
final class AccountPages {
    private static final int PAGE = 100;

    private final Accounts accounts;
    private final Tokens tokens;
    private final SigningKeys keys;
    private final CredentialCheck credentials;
    private final LoginCookies cookies;
    private final UnfinishedUploads unfinished;
    private final Quotas quotas;
    private final LoginMode mode;
    private final ErrorReplies errors;
    private final Limits limits;
    private final AccountAdmin admin;

    AccountPages(
            Accounts accounts,
            Tokens tokens,
            SigningKeys keys,
            CredentialCheck credentials,
            LoginCookies cookies,
            UnfinishedUploads unfinished,
            Quotas quotas,
            LoginMode mode,
            ErrorReplies errors,
            Settings settings,
            AccountAdmin admin) {
        this.admin = admin;
        this.accounts = accounts;
        this.tokens = tokens;
        this.keys = keys;
        this.credentials = credentials;
        this.cookies = cookies;
        this.unfinished = unfinished;
        this.quotas = quotas;
        this.mode = mode;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/account")
    ModelAndView show(Caller caller, HttpServletRequest request) {
        ModelAndView page = new ModelAndView("account", "used", quotas.used(caller.owner()))
                .addObject("saved", request.getParameter("saved") != null)
                .addObject("savedQuota", request.getParameter("quota"))
                .addObject("unfinished", unfinished.list(caller.owner(), PAGE, request.getParameter("unfinished")))
                .addObject("keys", keys.list(caller.owner(), Paging.of(PAGE, request.getParameter("keys"))));
        if (!mode.isLocal()) {
            Account account = accounts.get(caller.owner());
            page.addObject("account", account)
                    .addObject("passwords", credentials.allowsPasswords())
                    .addObject("tokens", tokens.list(caller.owner(), Paging.of(PAGE, request.getParameter("tokens"))));
            if (account.admin()) {
                page.addObject(
                        "users",
                        accounts.list(Paging.of(PAGE, request.getParameter("users")))
                                .map(admin::view));
            }
        }
        return page;
    }

    /** Renders the page instead of redirecting, because the secret must not appear in a URL. */
    @PostMapping("/account/tokens")
    ModelAndView createToken(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        mode.requireAccounts();
        try {
            Tokens.Token token =
                    tokens.create(caller, Credential.of(request), Params.read(request, limits, "name", "scope"));
            return show(caller, request).addObject("fresh", token);
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, request), problem);
        }
    }

    @PostMapping("/account/tokens/{id}")
    ModelAndView changeToken(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(caller, request, response, params -> tokens.change(caller, id, params), "name", "scope");
    }

    @PostMapping("/account/tokens/{id}/delete")
    ModelAndView revokeToken(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(caller, request, response, params -> tokens.revoke(caller, id));
    }

    @PostMapping("/account/unfinished/{id}/delete")
    ModelAndView discardUnfinished(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        try {
            unfinished.discard(caller.owner(), id);
            return Replies.seeOther(caller.baseUrl() + "/account");
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, request), problem);
        }
    }

    @PostMapping("/account/keys")
    ModelAndView createKey(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            SigningKeys.Key key = keys.create(caller, Params.read(request, limits, "name"));
            return show(caller, request).addObject("freshKey", key);
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, request), problem);
        }
    }

    @PostMapping("/account/keys/{id}/delete")
    ModelAndView revokeKey(Caller caller, @PathVariable String id) {
        keys.revoke(caller, id);
        return Replies.seeOther(caller.baseUrl() + "/account?saved");
    }

    @PostMapping("/account/password")
    ModelAndView changePassword(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(
                caller,
                request,
                response,
                params -> cookies.logIn(credentials.changePassword(caller, params, request), request, response),
                "current_password",
                "password");
    }

    @PostMapping("/account/users")
    ModelAndView createUser(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(caller, request, response, params -> admin.create(caller, params), "name", "password", "quota");
    }

    @PostMapping("/account/users/{id}")
    ModelAndView changeUser(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(caller, request, response, params -> admin.change(caller, id, params), "password", "quota");
    }

    @PostMapping("/account/users/{id}/delete")
    ModelAndView removeUser(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return apply(caller, request, response, params -> admin.remove(caller, id));
    }

    private ModelAndView apply(
            Caller caller,
            HttpServletRequest request,
            HttpServletResponse response,
            Consumer<Params> change,
            String... fields)
            throws IOException {
        mode.requireAccounts();
        try {
            Params params = PageForms.read(request, limits, fields);
            change.accept(params);
            String quota = Objects.toString(params.bytes("quota"), "");
            return Replies.seeOther(
                    caller.baseUrl() + "/account?saved" + (params.has("quota") ? "&quota=" + quota : ""));
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, request), problem);
        }
    }
}
