package dev.partwise.links.page;

import dev.partwise.accounts.Passwords;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.links.ShareEditor;
import dev.partwise.links.api.LinkViews;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The page of one share, on which its owner sees who has downloaded it, and changes its limits. */
@Controller
final class ShareEditPage {
    private final Links links;
    private final ShareEditor editor;
    private final LinkViews views;
    private final ErrorReplies errors;
    private final Limits limits;

    ShareEditPage(Links links, ShareEditor editor, LinkViews views, ErrorReplies errors, Settings settings) {
        this.links = links;
        this.editor = editor;
        this.views = views;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/links/shares/{id}")
    ModelAndView show(Caller caller, @PathVariable String id) {
        caller.role().require(Role.EDITOR, "change links");
        Share link = links.own(LinkType.SHARE, caller, id);
        return new ModelAndView("share-edit", Map.of("edited", views.whole(link, caller), "form", formOf(link)));
    }

    private static RequestForm formOf(Share link) {
        Map<String, String> inputs = new HashMap<>(Map.of("max_downloads", Objects.toString(link.maxDownloads(), "")));
        FormTimes.write("expires_at", link.access().expiresAt(), inputs);
        return new RequestForm(inputs);
    }

    @PostMapping("/links/shares/{id}")
    ModelAndView save(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Share link = links.own(LinkType.SHARE, caller, id);
        RequestForm form = RequestForm.of(PageForms.inputs(request, limits));
        try {
            RequestForm shown =
                    PageForms.shown(request, limits).map(RequestForm::of).orElseGet(() -> formOf(link));
            ObjectNode members = JsonMapper.shared().createObjectNode();
            if (!form.get("max_downloads").equals(shown.get("max_downloads"))) {
                members.put("max_downloads", form.get("max_downloads"));
            }
            FormTimes.addExpiry(form.inputs(), shown.time("expires_at"), members);
            if (form.any("password", "remove_password")) {
                members.put("password", form.get("password"));
            }
            editor.change(caller, id, Passwords.requireMinLength(PageForms.params(members, ShareEditor.params())));
            return Replies.seeOther(caller.spaceUrl() + "/links?saved&made=" + id);
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, id).addObject("form", form), problem);
        }
    }
}
