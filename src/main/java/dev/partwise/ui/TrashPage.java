package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.removal.Restores;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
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

/** Lists the trash, and restores or erases its items. An erase that no script has confirmed gets a page that asks. */
@Controller
final class TrashPage {
    private static final int PAGE = 50;

    private final TrashCatalog trash;
    private final Restores restores;
    private final TrashPurger purger;
    private final Tree tree;
    private final DeleteNotices notices;
    private final ErrorReplies errors;

    TrashPage(
            TrashCatalog trash,
            Restores restores,
            TrashPurger purger,
            Tree tree,
            DeleteNotices notices,
            ErrorReplies errors) {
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
            @RequestParam(defaultValue = "false") boolean confirmed,
            HttpServletRequest request,
            HttpServletResponse response) {
        caller.role().require(Role.MANAGER, "erase for good");
        TrashItem.View item = find(caller, id);
        if (item != null && !confirmed) {
            return new ModelAndView("trash-confirm").addObject("item", item).addObject("cursor", cursor);
        }
        try {
            purger.erase(caller, id);
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, cursor), problem);
        }
        return back(caller, "erased=one", cursor);
    }

    /** The page names its newest item as the last one to go, so that nothing is erased unseen. */
    @PostMapping("/trash/empty")
    ModelAndView empty(
            Caller caller, @RequestParam(defaultValue = "false") boolean confirmed, @RequestParam @Nullable Long last) {
        caller.role().require(Role.MANAGER, "empty the trash");
        if (!confirmed) {
            return new ModelAndView("trash-confirm").addObject("last", last);
        }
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
