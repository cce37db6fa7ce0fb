package dev.partwise.accounts.web;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.space.Groups;
import dev.partwise.accounts.space.Members;
import dev.partwise.accounts.space.Space;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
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
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The page of a shared space's members, and its forms. A member is named in a field, since a group may have a slash. */
@Controller
final class MemberPages {
    private final MembersView view;
    private final Spaces spaces;
    private final Members members;
    private final Memberships memberships;
    private final ErrorReplies errors;
    private final Limits limits;

    MemberPages(
            MembersView view,
            Spaces spaces,
            Members members,
            Memberships memberships,
            ErrorReplies errors,
            Settings settings) {
        this.view = view;
        this.spaces = spaces;
        this.members = members;
        this.memberships = memberships;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/members")
    ModelAndView show(Caller caller, HttpServletRequest request) {
        return caller.isInSharedSpace() ? view.page(caller, request) : Replies.seeOther(caller.baseUrl() + "/spaces");
    }

    /** Adds the account in name or the group in group, or changes its role. */
    @PostMapping("/members")
    ModelAndView put(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return answer(caller, request, response, () -> {
            Params params = PageForms.read(request, limits, "name", "group", "role");
            // A row's form sends only what was changed in it, and must not bring back someone who has left since.
            String row = PageForms.shown(request, limits)
                    .map(shown -> shown.get("name"))
                    .orElse(null);
            if (row != null) {
                members.get(caller, Credential.of(request), caller.owner(), row);
                if (params.has("role")) {
                    members.put(caller, Credential.of(request), caller.owner(), row, Role.parse(params.text("role")));
                }
                return saved(caller);
            }
            String name = params.has("group")
                    ? Groups.member(params.required("group").strip())
                    : params.required("name").strip();
            members.put(caller, Credential.of(request), caller.owner(), name, Role.parse(params.text("role")));
            return saved(caller);
        });
    }

    /** Says what a removal would end. A member who names themselves is asked whether to leave. */
    @GetMapping("/members/remove")
    ModelAndView askToRemove(Caller caller, @RequestParam(defaultValue = "") String name, HttpServletRequest request) {
        Credential credential = Credential.of(request);
        Space space = spaces.get(caller, credential, caller.owner());
        Members.Member member = members.get(caller, credential, space.id(), name);
        boolean leaving = member.key().equals(caller.actorId());
        if (!leaving) {
            Spaces.requireManager(space, "set its members");
        }
        Map<String, Memberships.Person> staying = memberships.peopleWithout(space.id(), member.key());
        boolean orphaned = !memberships.managers(space.id()).isEmpty()
                && staying.values().stream().noneMatch(person -> person.role() == Role.MANAGER && !person.disabled());
        return new ModelAndView("member-remove", "member", member)
                .addObject("leaving", leaving)
                .addObject("stays", staying.containsKey(member.key()))
                .addObject(
                        "departure", new Departure(space.name(), members.grantsOf(space.id(), member), true, orphaned));
    }

    @PostMapping("/members/remove")
    ModelAndView remove(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return answer(caller, request, response, () -> {
            String name = PageForms.read(request, limits, "name").required("name");
            members.remove(caller, Credential.of(request), caller.owner(), name);
            return saved(caller);
        });
    }

    @PostMapping("/members/space")
    ModelAndView rename(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return answer(caller, request, response, () -> {
            spaces.change(caller, Credential.of(request), caller.owner(), PageForms.read(request, limits, "name"));
            return saved(caller);
        });
    }

    @PostMapping("/members/space/delete")
    ModelAndView delete(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return answer(caller, request, response, () -> {
            spaces.delete(caller, Credential.of(request), caller.owner());
            return Replies.seeOther(caller.baseUrl() + "/spaces?deleted");
        });
    }

    private ModelAndView answer(
            Caller caller, HttpServletRequest request, HttpServletResponse response, FormAction action)
            throws IOException {
        return action.orShow(errors, request, response, () -> view.page(caller, request));
    }

    /** A manager who removes their own group is no longer in the space. */
    private ModelAndView saved(Caller caller) {
        return Replies.seeOther(
                memberships.role(caller.owner(), caller.actorId()).isPresent()
                        ? caller.spaceUrl() + "/members?saved"
                        : caller.baseUrl() + "/spaces?left");
    }
}
