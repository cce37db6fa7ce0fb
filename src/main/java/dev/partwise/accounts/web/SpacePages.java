package dev.partwise.accounts.web;

import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.space.Members;
import dev.partwise.accounts.space.Space;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The pages that list shared spaces: a user's own, and all of them for the administrator. */
@Controller
final class SpacePages {
    /** A space in the administrator's list, with the names of those who can manage it now. */
    public record Row(Space space, List<String> managers) {}

    private final Spaces spaces;
    private final Members members;
    private final Memberships memberships;
    private final LoginMode mode;
    private final ErrorReplies errors;
    private final Limits limits;

    SpacePages(
            Spaces spaces,
            Members members,
            Memberships memberships,
            LoginMode mode,
            ErrorReplies errors,
            Settings settings) {
        this.spaces = spaces;
        this.members = members;
        this.memberships = memberships;
        this.mode = mode;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/spaces")
    ModelAndView own() {
        mode.requireAccounts();
        return new ModelAndView("spaces");
    }

    @PostMapping("/spaces")
    ModelAndView create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        FormAction action = () -> {
            Space space = spaces.create(caller, Credential.of(request), PageForms.read(request, limits, "name"));
            return Replies.seeOther(caller.baseUrl() + SpacePath.of(space.id()) + "/members");
        };
        return action.orShow(errors, request, response, this::own);
    }

    /** This is a route of the account, because a viewer can leave but can post nothing in the space. */
    @PostMapping("/spaces/{id}/leave")
    ModelAndView leave(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FormAction action = () -> {
            members.remove(caller, Credential.of(request), id, caller.actorId());
            return Replies.seeOther(caller.baseUrl() + "/spaces?left");
        };
        return action.orShow(errors, request, response, this::own);
    }

    @GetMapping("/account/spaces")
    ModelAndView all(Caller caller, HttpServletRequest request) {
        return spaces.any(caller, Credential.of(request))
                ? list(caller, request)
                : Replies.seeOther(caller.baseUrl() + "/account");
    }

    private ModelAndView list(Caller caller, HttpServletRequest request) {
        mode.requireAccounts();
        Paging.Page<Row> rows = spaces.list(
                        caller, Credential.of(request), Paging.of(null, request.getParameter("cursor")))
                .map(space -> new Row(
                        space,
                        memberships.managers(space.id()).stream()
                                .map(Memberships.Person::name)
                                .sorted()
                                .toList()));
        return new ModelAndView("all-spaces", "rows", rows).addObject("saved", request.getParameter("saved") != null);
    }

    @PostMapping("/account/spaces/{id}")
    ModelAndView setQuota(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FormAction action = () -> {
            spaces.change(caller, Credential.of(request), id, PageForms.read(request, limits, "quota"));
            return Replies.seeOther(caller.baseUrl() + "/account/spaces?saved");
        };
        return action.orShow(errors, request, response, () -> list(caller, request));
    }

    @PostMapping("/account/spaces/{id}/manager")
    ModelAndView appoint(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FormAction action = () -> {
            String name =
                    PageForms.read(request, limits, "name").required("name").strip();
            members.put(caller, Credential.of(request), id, name, Role.MANAGER);
            return Replies.seeOther(caller.baseUrl() + "/account/spaces?saved");
        };
        return action.orShow(errors, request, response, () -> list(caller, request));
    }
}
