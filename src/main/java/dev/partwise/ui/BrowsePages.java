package dev.partwise.ui;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.folder.Changes;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Map;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.WebUtils;

/** The file manager: a folder, or the results of a search. Its scripts make their changes through the API. */
@Controller
final class BrowsePages {
    private static final String VIEW_COOKIE = "partwise_view";

    private final Tree tree;
    private final BrowseRows rows;
    private final FileCatalog files;
    private final Changes changes;
    private final UploadCatalog uploads;
    private final StorageLimits storageLimits;
    private final PublicUrl publicUrl;
    private final DeleteNotices notices;
    private final Limits limits;

    BrowsePages(
            Tree tree,
            BrowseRows rows,
            FileCatalog files,
            Changes changes,
            UploadCatalog uploads,
            StorageLimits storageLimits,
            PublicUrl publicUrl,
            DeleteNotices notices,
            Settings settings) {
        this.tree = tree;
        this.rows = rows;
        this.files = files;
        this.changes = changes;
        this.uploads = uploads;
        this.storageLimits = storageLimits;
        this.publicUrl = publicUrl;
        this.notices = notices;
        this.limits = settings.limits();
    }

    @GetMapping("/browse")
    ModelAndView browse(
            Caller caller,
            @RequestParam Map<String, String> parameters,
            HttpServletRequest request,
            HttpServletResponse response) {
        Map<String, String> asked = SearchForm.asked(parameters);
        String cursor = parameters.get("cursor");
        StoredFile around = cursor == null
                ? files.find(caller.owner(), parameters.getOrDefault("at", "")).orElse(null)
                : null;
        BrowseLocation location = new BrowseLocation("", Order.BY_NAME, asked);
        ModelAndView page = new ModelAndView("browse")
                .addObject("asked", asked)
                .addObject("at", around == null ? null : around.id())
                .addObject("asOf", changes.mark(caller.owner()).text())
                .addObject("view", view(request, response))
                .addObject("keptFor", notices.keptFor())
                .addObject("deleted", notices.read(caller, parameters));
        try {
            location = BrowseLocation.of(parameters);
            if (location.isSearch()) {
                page.addObject("rows", rows.found(caller.owner(), SearchForm.filter(asked), cursor, around));
            } else {
                Item folder = tree.folder(caller.owner(), location.folder());
                location = location.at(folder.path());
                page.addObject("rows", rows.inFolder(folder, location.order(), cursor, around))
                        .addObject(
                                "uploaded",
                                uploads.find(caller.owner(), parameters.getOrDefault("uploaded", ""))
                                        .orElse(null))
                        .addObject("limits", limits)
                        .addObject("largest", limits.fileSize().toBytes())
                        .addObject("room", storageLimits.room(caller.sender()));
            }
        } catch (Problem problem) {
            page.setStatus(HttpStatusCode.valueOf(problem.status()));
            page.addObject("problem", problem);
        }
        return page.addObject("place", location);
    }

    /** Returns "list" or "grid". A cookie keeps the last choice in each space. */
    private String view(HttpServletRequest request, HttpServletResponse response) {
        String chosen = request.getParameter("view");
        Cookie kept = WebUtils.getCookie(request, VIEW_COOKIE);
        String view = "grid".equals(chosen == null && kept != null ? kept.getValue() : chosen) ? "grid" : "list";
        if (chosen != null) {
            response.addHeader(
                    "Set-Cookie",
                    publicUrl.cookie(
                            request, VIEW_COOKIE, view, SpacePath.prefix(request) + "/browse", Duration.ofDays(365)));
        }
        return view;
    }
}
