package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.search.FileSearch;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.preview.image.Resizer;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.WebUtils;

/** The file manager: a folder, or the results of a search. Its scripts make their changes through the API. */
@Controller
final class BrowsePages {
    private static final int FOLDER_PAGE = 100;
    private static final int SEARCH_PAGE = 48;
    private static final String VIEW_COOKIE = "partwise_view";

    private final Tree tree;
    private final Listing listing;
    private final FileSearch search;
    private final UploadCatalog uploads;
    private final StorageLimits storageLimits;
    private final PublicUrl publicUrl;
    private final DeleteNotices notices;
    private final Limits limits;

    BrowsePages(
            Tree tree,
            Listing listing,
            FileSearch search,
            UploadCatalog uploads,
            StorageLimits storageLimits,
            PublicUrl publicUrl,
            DeleteNotices notices,
            Settings settings) {
        this.tree = tree;
        this.listing = listing;
        this.search = search;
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
        BrowseLocation location = new BrowseLocation("", Order.BY_NAME, asked);
        ModelAndView page = new ModelAndView("browse")
                .addObject("asked", asked)
                .addObject("later", cursor != null)
                .addObject("view", view(request, response))
                .addObject("keptFor", notices.keptFor())
                .addObject("deleted", notices.read(caller, parameters))
                .addObject("pictured", Resizer.TYPES);
        try {
            if (location.isSearch()) {
                page.addObject("rows", results(caller.owner(), asked, cursor));
            } else {
                Order order = Order.of(parameters.get("sort"), parameters.get("order"));
                location = new BrowseLocation(FilePaths.clean(parameters.getOrDefault("folder", "")), order, asked);
                Item folder = tree.folder(caller.owner(), location.folder());
                location = location.at(folder.path());
                Paging.Page<Item> items = listing.page(folder, order, FOLDER_PAGE, cursor);
                Set<Long> withVersions = listing.withVersions(items.items());
                page.addObject("rows", items.map(item -> Row.of(item, withVersions)))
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

    /** A file that is deleted between the search and the lookup of its current version is left out. */
    private Paging.Page<Row> results(String owner, Map<String, String> asked, @Nullable String cursor) {
        Paging.Page<StoredFile> found = search.find(owner, SearchForm.filter(asked), Paging.of(SEARCH_PAGE, cursor));
        Map<StoredFile, Item> current = new LinkedHashMap<>();
        found.items().forEach(file -> tree.of(file).ifPresent(item -> current.put(file, item)));
        Set<Long> withVersions = listing.withVersions(List.copyOf(current.values()));
        return new Paging.Page<>(
                current.entrySet().stream()
                        .map(pair -> pair.getKey()
                                        .id()
                                        .equals(pair.getValue().shownFile().id())
                                ? Row.of(pair.getValue(), withVersions)
                                : Row.ofOlder(pair.getKey()))
                        .toList(),
                found.next());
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
