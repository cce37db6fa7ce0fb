package dev.partwise.links.page;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Passwords;
import dev.partwise.files.activity.ActivitySearch;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Link;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.RequestLinks;
import dev.partwise.links.ShareLinks;
import dev.partwise.links.api.LinkViews;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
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
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.json.JsonMapper;

/** The pages on which users create, list, edit and revoke their links. */
@Controller
final class LinkPages {
    private static final int DOWNLOADS_SHOWN = 5;

    private final Links links;
    private final ShareLinks shares;
    private final RequestLinks requests;
    private final ActivitySearch activity;

    private final ErrorReplies errors;
    private final Limits limits;
    private final Checklists checklists;
    private final LinkViews views;
    private final Clock clock;

    LinkPages(
            Links links,
            ShareLinks shares,
            RequestLinks requests,
            ActivitySearch activity,
            ErrorReplies errors,
            Settings settings,
            Checklists checklists,
            LinkViews views,
            Clock clock) {
        this.clock = clock;
        this.views = views;
        this.checklists = checklists;
        this.links = links;
        this.shares = shares;
        this.requests = requests;
        this.activity = activity;

        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/links")
    ModelAndView list(Caller caller, HttpServletRequest request) {
        String made = caller.role() == Role.VIEWER ? "" : requireNonNullElse(request.getParameter("made"), "");
        Paging.Page<Map<String, @Nullable Object>> shared = links.list(
                        LinkType.SHARE, caller, Paging.of(null, request.getParameter("shares")))
                .map(link -> link.view(caller));
        Map<String, List<Instant>> downloads = shared.items().stream()
                .map(share -> String.valueOf(share.get("id")))
                .collect(Collectors.toMap(id -> id, id -> activity.downloadsOf(id, DOWNLOADS_SHOWN)));
        Paging.Page<FileRequest> asked =
                links.list(LinkType.REQUEST, caller, Paging.of(null, request.getParameter("requests")));
        return new ModelAndView(
                        "links",
                        Map.of(
                                "shares",
                                shared,
                                "downloads",
                                downloads,
                                "requests",
                                asked.map(link -> link.view(caller)),
                                "summaries",
                                asked.items().stream().collect(Collectors.toMap(Link::id, this::summary)),
                                "notifications",
                                asked.items().stream().collect(Collectors.toMap(Link::id, views::notifications)),
                                "form",
                                RequestForm.NEW,
                                "saved",
                                request.getParameter("saved") != null))
                .addObject(
                        "made",
                        links.findOwn(LinkType.REQUEST, caller, made)
                                .map(Link.class::cast)
                                .or(() -> links.findOwn(LinkType.SHARE, caller, made))
                                .map(link -> link.view(caller))
                                .orElse(null));
    }

    private Checklists.Summary summary(FileRequest link) {
        return Checklists.Summary.of(checklists.all(link));
    }

    @PostMapping("/links/shares")
    ModelAndView share(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            Params params = PageForms.params(
                    JsonMapper.shared().valueToTree(PageForms.inputs(request, limits)), ShareLinks.params());
            String id =
                    shares.create(caller, Passwords.requireMinLength(params)).id();
            return Replies.seeOther(
                    caller.spaceUrl() + (params.text("recipients").isBlank() ? "/links?made=" : "/links/shares/") + id);
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, request), problem);
        }
    }

    @PostMapping("/links/requests")
    ModelAndView request(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        RequestForm form = RequestForm.of(PageForms.inputs(request, limits));
        try {
            return Replies.seeOther(caller.spaceUrl() + "/links?made="
                    + requests.create(caller, form.forNewLink(clock.instant())).id());
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, request).addObject("form", form), problem);
        }
    }

    @GetMapping("/links/requests/{id}")
    ModelAndView edit(Caller caller, @PathVariable String id) {
        caller.role().require(Role.EDITOR, "change links");
        FileRequest link = links.own(LinkType.REQUEST, caller, id);
        return new ModelAndView(
                "link-edit",
                Map.of("edited", views.whole(link, caller), "form", RequestForm.of(link), "summary", summary(link)));
    }

    @PostMapping("/links/requests/{id}")
    ModelAndView save(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FileRequest link = links.own(LinkType.REQUEST, caller, id);
        RequestForm form = RequestForm.of(PageForms.inputs(request, limits));
        try {
            RequestForm present = RequestForm.of(link);
            requests.change(
                    caller,
                    id,
                    form.changesSince(
                            PageForms.shown(request, limits)
                                    .map(RequestForm::of)
                                    .orElse(present),
                            present,
                            clock.instant()));
            return Replies.seeOther(caller.spaceUrl() + "/links?saved&made=" + id);
        } catch (Problem problem) {
            return errors.onForm(request, response, edit(caller, id).addObject("form", form), problem);
        }
    }

    @PostMapping({"/links/shares/{id}/delete", "/links/requests/{id}/delete"})
    ModelAndView revoke(Caller caller, @PathVariable String id, HttpServletRequest request) {
        links.revoke(LinkType.ofRoute(request), caller, id);
        return Replies.seeOther(caller.spaceUrl() + "/links");
    }
}
