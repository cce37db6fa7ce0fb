package dev.partwise.links.api;

import dev.partwise.links.Link;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.RequestLinks;
import dev.partwise.links.ShareEditor;
import dev.partwise.links.ShareLinks;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API for the caller's links. */
@RestController
final class LinkController {
    private final Links links;
    private final ShareLinks shares;
    private final RequestLinks requests;
    private final Limits limits;
    private final ShareEditor shareEditor;
    private final LinkViews views;

    LinkController(
            Links links,
            ShareLinks shares,
            RequestLinks requests,
            Settings settings,
            ShareEditor shareEditor,
            LinkViews views) {
        this.views = views;
        this.shareEditor = shareEditor;
        this.links = links;
        this.shares = shares;
        this.requests = requests;
        this.limits = settings.limits();
    }

    @PostMapping("/api/shares")
    ResponseEntity<Map<String, @Nullable Object>> share(Caller caller, HttpServletRequest request) throws IOException {
        Link link = shares.create(caller, Params.read(request, limits, Params.LONG_LIST, ShareLinks.params()));
        return Replies.created(caller.baseUrl() + "/api/shares/" + link.id(), views.whole(link, caller));
    }

    @PostMapping("/api/requests")
    ResponseEntity<Map<String, @Nullable Object>> request(Caller caller, HttpServletRequest request)
            throws IOException {
        Link link = requests.create(caller, Params.read(request, limits, RequestLinks.params()));
        return Replies.created(caller.baseUrl() + "/api/requests/" + link.id(), views.whole(link, caller));
    }

    @PatchMapping("/api/requests/{id}")
    Map<String, @Nullable Object> change(Caller caller, @PathVariable String id, HttpServletRequest request)
            throws IOException {
        return views.whole(requests.change(caller, id, Params.read(request, limits, RequestLinks.params())), caller);
    }

    @PatchMapping("/api/shares/{id}")
    Map<String, @Nullable Object> changeShare(Caller caller, @PathVariable String id, HttpServletRequest request)
            throws IOException {
        return views.whole(shareEditor.change(caller, id, Params.read(request, limits, ShareEditor.params())), caller);
    }

    @GetMapping({"/api/shares", "/api/requests"})
    Map<String, @Nullable Object> list(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        LinkType<?> type = LinkType.ofRoute(request);
        return links.list(type, caller, Paging.of(limit, cursor))
                .map(link -> link.view(caller))
                .named(type.equals(LinkType.SHARE) ? "shares" : "requests");
    }

    @GetMapping({"/api/shares/{id}", "/api/requests/{id}"})
    Map<String, @Nullable Object> get(Caller caller, @PathVariable String id, HttpServletRequest request) {
        return views.whole(links.own(LinkType.ofRoute(request), caller, id), caller);
    }

    @DeleteMapping({"/api/shares/{id}", "/api/requests/{id}"})
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void revoke(Caller caller, @PathVariable String id, HttpServletRequest request) {
        links.revoke(LinkType.ofRoute(request), caller, id);
    }
}
