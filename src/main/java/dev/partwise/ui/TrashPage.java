package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.removal.Restores;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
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
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.UriUtils;

/** Lists the trash, and restores or erases its items. */
@Controller
final class TrashPage {
    private static final int PAGE = 50;

    /** An item's checkbox has this and its id as its name. */
    private static final String CHECKBOX = "item.";

    private final TrashCatalog trash;
    private final Restores restores;
    private final TrashPurger purger;
    private final Tree tree;
    private final DeleteNotices notices;
    private final ErrorReplies errors;
    private final Limits limits;

    TrashPage(
            TrashCatalog trash,
            Restores restores,
            TrashPurger purger,
            Tree tree,
            DeleteNotices notices,
            ErrorReplies errors,
            Settings settings) {
        this.limits = settings.limits();
        this.trash = trash;
        this.restores = restores;
        this.purger = purger;
        this.tree = tree;
        this.notices = notices;
        this.errors = errors;
    }

    @GetMapping("/trash")
    ModelAndView show(Caller caller, @RequestParam Map<String, String> parameters) {
        String kind = parameters.getOrDefault("restored", "");
        String path = parameters.getOrDefault("path", "");
        // Only a path that exists is shown, so a link cannot put words on the page.
        Optional<Item> restored = path.isEmpty()
                ? Optional.empty()
                : kind.equals("folder") ? tree.findFolder(caller.owner(), path) : tree.findFile(caller.owner(), path);
        return list(caller, parameters.getOrDefault("cursor", ""))
                .addObject("restoredKind", kind)
                .addObject(
                        "restored", restored.map(item -> Row.of(item, Set.of())).orElse(null))
                .addObject("place", BrowseLocation.TOP)
                .addObject("erased", parameters.get("erased"));
    }

    private ModelAndView list(Caller caller, String cursor) {
        List<TrashItem> newest = trash.list(caller.owner(), Paging.of(1, null)).items();
        return new ModelAndView("trash")
                .addObject("last", newest.isEmpty() ? 0 : newest.get(0).seq())
                .addObject(
                        "items",
                        trash.list(caller.owner(), Paging.of(PAGE, cursor)).map(item -> item.view(trash.keepFor())))
                .addObject("cursor", cursor)
                .addObject("keptFor", notices.keptFor());
    }

    /** An Undo names the file or the upload whose page it returns to. */
    @PostMapping("/trash/{id}/restore")
    ModelAndView restore(
            Caller caller,
            @PathVariable String id,
            @RequestParam(defaultValue = "") String cursor,
            @RequestParam(defaultValue = "") String file,
            @RequestParam(defaultValue = "") String upload,
            HttpServletRequest request,
            HttpServletResponse response) {
        TrashItem.View item;
        try {
            item = restores.restoreItem(caller, id).view(trash.keepFor());
        } catch (Problem problem) {
            return errors.onForm(
                    request, response, list(caller, cursor).addObject("refused", find(caller, id)), problem);
        }
        if (!file.isEmpty() || !upload.isEmpty()) {
            return Replies.seeOther(
                    caller.spaceUrl() + (file.isEmpty() ? "/uploads/" + encode(upload) : "/view/" + encode(file)));
        }
        return back(caller, "restored=" + item.kind() + "&path=" + encode(item.path()), cursor);
    }

    @PostMapping("/trash/{id}/delete")
    ModelAndView erase(
            Caller caller,
            @PathVariable String id,
            @RequestParam(defaultValue = "") String cursor,
            HttpServletRequest request,
            HttpServletResponse response) {
        caller.role().require(Role.MANAGER, "erase for good");
        try {
            purger.erase(caller, id);
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, cursor), problem);
        }
        return back(caller, "erased=one", cursor);
    }

    /** The newest goes first, which undoes the deletes in reverse. It stops at the first that is refused. */
    @PostMapping("/trash/restore")
    ModelAndView restoreSelected(
            Caller caller,
            @RequestParam(defaultValue = "") String cursor,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        String id = "";
        try {
            for (TrashItem item : selected(caller, request)) {
                id = item.id();
                restores.restoreItem(caller, id);
            }
        } catch (Problem problem) {
            return errors.onForm(
                    request, response, list(caller, cursor).addObject("refused", find(caller, id)), problem);
        }
        return back(caller, "restored=selected", cursor);
    }

    @PostMapping("/trash/delete")
    ModelAndView eraseSelected(
            Caller caller,
            @RequestParam(defaultValue = "") String cursor,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        caller.role().require(Role.MANAGER, "erase for good");
        try {
            selected(caller, request).forEach(item -> purger.erase(caller, item.id()));
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, cursor), problem);
        }
        return back(caller, "erased=selected", cursor);
    }

    /** Refuses before anything is done if one of them has left the trash. */
    private List<TrashItem> selected(Caller caller, HttpServletRequest request) throws IOException {
        List<String> ids = PageForms.inputs(request, limits).keySet().stream()
                .filter(name -> name.startsWith(CHECKBOX))
                .map(name -> name.substring(CHECKBOX.length()))
                .toList();
        if (ids.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("Select at least one item.");
        }
        return ids.stream()
                .map(id -> trash.get(caller.owner(), id))
                .sorted(Comparator.comparing(TrashItem::seq).reversed())
                .toList();
    }

    /** The page names its newest item as the last one to go, so that nothing is erased unseen. */
    @PostMapping("/trash/empty")
    ModelAndView empty(Caller caller, @RequestParam @Nullable Long last) {
        caller.role().require(Role.MANAGER, "empty the trash");
        purger.eraseAll(caller, last == null ? Long.MAX_VALUE : last);
        return back(caller, "erased=all", "");
    }

    private TrashItem.@Nullable View find(Caller caller, String id) {
        return trash.find(caller.owner(), id)
                .map(item -> item.view(trash.keepFor()))
                .orElse(null);
    }

    private static ModelAndView back(Caller caller, String query, String cursor) {
        return Replies.seeOther(
                caller.spaceUrl() + "/trash?" + query + (cursor.isEmpty() ? "" : "&cursor=" + encode(cursor)));
    }

    private static String encode(String text) {
        return UriUtils.encode(text, UTF_8);
    }
}
