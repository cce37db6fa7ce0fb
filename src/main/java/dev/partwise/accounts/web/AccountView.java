package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.CredentialCheck;
import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.SigningKeys;
import dev.partwise.accounts.Tokens;
import dev.partwise.accounts.s3key.S3Keys;
import dev.partwise.accounts.space.Quotas;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.resumable.UnfinishedUploads;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.Objects;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;

/** Builds the account page, and answers the forms on it. */
@Component
final class AccountView {
    private static final int PAGE = 100;

    private final Accounts accounts;
    private final Tokens tokens;
    private final SigningKeys keys;
    private final CredentialCheck credentials;
    private final UnfinishedUploads unfinished;
    private final Quotas quotas;
    private final Spaces spaces;
    private final AccountAdmin admin;
    private final LoginMode mode;
    private final ErrorReplies errors;
    private final Clock clock;
    private final S3Keys s3Keys;

    AccountView(
            Accounts accounts,
            Tokens tokens,
            SigningKeys keys,
            CredentialCheck credentials,
            UnfinishedUploads unfinished,
            Quotas quotas,
            Spaces spaces,
            AccountAdmin admin,
            LoginMode mode,
            ErrorReplies errors,
            Clock clock,
            S3Keys s3Keys) {
        this.s3Keys = s3Keys;
        this.accounts = accounts;
        this.tokens = tokens;
        this.keys = keys;
        this.credentials = credentials;
        this.unfinished = unfinished;
        this.quotas = quotas;
        this.spaces = spaces;
        this.admin = admin;
        this.mode = mode;
        this.errors = errors;
        this.clock = clock;
    }

    ModelAndView page(Caller caller, HttpServletRequest request) {
        ModelAndView page = new ModelAndView("account", "used", quotas.used(caller.owner()))
                .addObject("saved", request.getParameter("saved") != null)
                .addObject("savedQuota", request.getParameter("quota"))
                .addObject("unfinished", unfinished.list(caller.owner(), PAGE, request.getParameter("unfinished")))
                .addObject("keys", keys.list(caller.owner(), Paging.of(PAGE, request.getParameter("keys"))));
        if (!mode.isLocal()) {
            Account account = accounts.get(caller.owner());
            page.addObject("account", account)
                    .addObject("now", clock.instant())
                    .addObject("passwords", credentials.allowsPasswords())
                    .addObject("tokens", tokens.list(caller.owner(), Paging.of(PAGE, request.getParameter("tokens"))));
            Paging.Page<S3Keys.Key> s3 = s3Keys.list(caller, Paging.of(PAGE, request.getParameter("s3-keys")));
            if (s3Keys.areUsable() || !s3.items().isEmpty()) {
                page.addObject("s3Keys", s3);
            }
            if (account.admin()) {
                page.addObject("anySpace", spaces.any(caller, Credential.of(request)))
                        .addObject(
                                "users",
                                accounts.list(Paging.of(PAGE, request.getParameter("users")))
                                        .map(admin::view));
            }
        }
        return page;
    }

    /** Answers a form that needs accounts. A refusal is shown on the account page. */
    ModelAndView answer(Caller caller, HttpServletRequest request, HttpServletResponse response, FormAction action)
            throws IOException {
        mode.requireAccounts();
        return action.orShow(errors, request, response, () -> page(caller, request));
    }

    /** The page that follows repeats a quota in words, so that a wrong unit is noticed. */
    static ModelAndView saved(Caller caller, Params params) {
        String quota = Objects.toString(params.bytes("quota"), "");
        return Replies.seeOther(caller.baseUrl() + "/account?saved" + (params.has("quota") ? "&quota=" + quota : ""));
    }

    static ModelAndView saved(Caller caller) {
        return Replies.seeOther(caller.baseUrl() + "/account?saved");
    }
}
