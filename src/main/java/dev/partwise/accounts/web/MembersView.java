package dev.partwise.accounts.web;

import dev.partwise.accounts.SigningKeys;
import dev.partwise.accounts.space.Groups;
import dev.partwise.accounts.space.Members;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.upload.resumable.UnfinishedUploads;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;

/** Builds the page of a shared space's members and settings. */
@Component
final class MembersView {
    private static final int PAGE = 100;

    private final Spaces spaces;
    private final Members members;
    private final Groups groups;
    private final SigningKeys keys;
    private final UnfinishedUploads unfinished;

    MembersView(Spaces spaces, Members members, Groups groups, SigningKeys keys, UnfinishedUploads unfinished) {
        this.spaces = spaces;
        this.members = members;
        this.groups = groups;
        this.keys = keys;
        this.unfinished = unfinished;
    }

    ModelAndView page(Caller caller, HttpServletRequest request) {
        Credential credential = Credential.of(request);
        String id = caller.owner();
        return new ModelAndView("members", "about", spaces.get(caller, credential, id))
                .addObject(
                        "members",
                        members.list(caller, credential, id, Paging.of(PAGE, request.getParameter("cursor"))))
                .addObject("mayLeave", members.isNamed(id, caller.actorId()))
                .addObject("groups", groups.exist())
                .addObject("dav", caller.spaceUrl() + "/dav/")
                .addObject("saved", request.getParameter("saved") != null)
                .addObject("unfinished", unfinished.list(id, PAGE, request.getParameter("unfinished")))
                .addObject("keys", keys.list(id, Paging.of(PAGE, request.getParameter("keys"))));
    }
}
