package dev.partwise.accounts.web;

import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.SigningKeys;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Flash;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.resumable.UnfinishedUploads;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The forms for signing keys and unfinished uploads. They are on the account page, or on a shared space's own. */
@Controller
final class KeyPages {
    private final AccountView account;
    private final MembersView members;
    private final SigningKeys keys;
    private final UnfinishedUploads unfinished;
    private final ErrorReplies errors;
    private final Limits limits;
    private final Flash flash;

    KeyPages(
            AccountView account,
            MembersView members,
            SigningKeys keys,
            UnfinishedUploads unfinished,
            ErrorReplies errors,
            Settings settings,
            Flash flash) {
        this.flash = flash;
        this.account = account;
        this.members = members;
        this.keys = keys;
        this.unfinished = unfinished;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @PostMapping({"/account/keys", "/keys"})
    ModelAndView create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        FormAction action = () -> {
            SigningKeys.Key key = keys.create(caller, Params.read(request, limits, "name"));
            return flash.redirect(
                    address(caller).substring(caller.baseUrl().length()),
                    Map.of("keySecret", requireNonNull(key.secret())));
        };
        return action.orShow(errors, request, response, () -> page(caller, request));
    }

    @PostMapping({"/account/keys/{id}/delete", "/keys/{id}/delete"})
    ModelAndView revoke(Caller caller, @PathVariable String id) {
        keys.revoke(caller, id);
        return Replies.seeOther(address(caller) + "?saved");
    }

    @PostMapping({"/account/unfinished/{id}/delete", "/unfinished/{id}/delete"})
    ModelAndView discard(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FormAction action = () -> {
            unfinished.discard(caller.owner(), id);
            return Replies.seeOther(address(caller));
        };
        return action.orShow(errors, request, response, () -> page(caller, request));
    }

    private ModelAndView page(Caller caller, HttpServletRequest request) {
        return caller.isInSharedSpace() ? members.page(caller, request) : account.page(caller, request);
    }

    private static String address(Caller caller) {
        return caller.spaceUrl() + (caller.isInSharedSpace() ? "/members" : "/account");
    }
}
