package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.space.Departures;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Flash;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.json.JsonMapper;

/** The administrator's forms that add, invite, change and remove accounts. */
@Controller
final class UserPages {
    private final AccountView view;
    private final AccountAdmin admin;
    private final Accounts accounts;
    private final Memberships memberships;
    private final Departures departures;
    private final LoginMode mode;
    private final Limits limits;
    private final Flash flash;

    UserPages(
            AccountView view,
            AccountAdmin admin,
            Accounts accounts,
            Memberships memberships,
            Departures departures,
            LoginMode mode,
            Settings settings,
            Flash flash) {
        this.flash = flash;
        this.view = view;
        this.admin = admin;
        this.accounts = accounts;
        this.memberships = memberships;
        this.departures = departures;
        this.mode = mode;
        this.limits = settings.limits();
    }

    /** Without a password, the user is invited.  */
    @PostMapping("/account/users")
    ModelAndView create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return view.answer(caller, request, response, () -> {
            Map<String, String> inputs = PageForms.inputs(request, limits);
            inputs.put(
                    "invite", String.valueOf(inputs.getOrDefault("password", "").isEmpty()));
            Params params = PageForms.params(JsonMapper.shared().valueToTree(inputs), AccountAdmin.NEW);
            AccountAdmin.View user = admin.create(caller, params);
            return user.invitation() == null
                    ? AccountView.saved(caller, params)
                    : invited(user.account(), user.invitation());
        });
    }

    @PostMapping("/account/users/{id}/invitation")
    ModelAndView invite(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> invited(accounts.get(id), admin.invite(caller, id)));
    }

    private ModelAndView invited(Account user, Invitations.Invitation invitation) {
        return flash.redirect(
                "/account",
                Map.of(
                        "invited",
                        user.name(),
                        "invitation",
                        invitation.url(),
                        "until",
                        invitation.expiresAt().toString()));
    }

    @PostMapping("/account/users/{id}")
    ModelAndView change(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            Params params = PageForms.read(request, limits, AccountAdmin.CHANGES);
            admin.change(caller, id, params);
            return AccountView.saved(caller, params);
        });
    }

    /** A share is named after its file, so names are shown only for the spaces that the administrator is in. */
    @GetMapping("/account/users/{id}/delete")
    ModelAndView askToRemove(Caller caller, @PathVariable String id) {
        mode.requireAccounts();
        Account user = accounts.get(id);
        AccountAdmin.requireRemovable(user.id());
        List<Departure> spaces = memberships.of(user.id()).stream()
                .map(space -> new Departure(
                        space.name(),
                        departures.grantsOf(space.id(), user.id()),
                        memberships.role(space.id(), caller.actorId()).isPresent(),
                        memberships.managers(space.id()).stream()
                                .allMatch(manager -> manager.id().equals(user.id()))))
                .toList();
        return new ModelAndView("account-remove", "user", user).addObject("departures", spaces);
    }

    @PostMapping("/account/users/{id}/delete")
    ModelAndView remove(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            admin.remove(caller, id);
            return AccountView.saved(caller);
        });
    }
}
