package dev.partwise.links.share;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Tree;
import dev.partwise.links.Share;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.text.FilePaths;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;

/** Builds the page of a share link, which lists its files or one of its folders. */
@Component
final class ShareViews {
    private static final int PAGE = 500;

    private final SharedFiles files;
    private final Tree tree;
    private final Listing listing;

    /** A breadcrumb or a subfolder. Its path is relative to the shared folder. */
    record Crumb(String name, String path) {}

    ShareViews(SharedFiles files, Tree tree, Listing listing) {
        this.files = files;
        this.tree = tree;
        this.listing = listing;
    }

    ModelAndView of(Share link, int from, String path, @Nullable String cursor) {
        return files.folder(link)
                .map(folder -> folder(folder, link.title(), FilePaths.exact(path), cursor))
                .orElseGet(() -> files(link, Math.max(0, from)))
                .addObject("token", link.token())
                .addObject("pageToken", Ids.next())
                .addObject("link", link.view(""));
    }

    private ModelAndView files(Share link, int from) {
        List<StoredFile> all = files.list(link);
        return new ModelAndView("share")
                .addObject("count", all.size())
                .addObject("size", Sized.total(all))
                .addObject("shown", all.stream().skip(from).limit(PAGE).toList())
                .addObject("from", from)
                .addObject("step", PAGE);
    }

    private ModelAndView folder(Item shared, String title, String path, @Nullable String cursor) {
        List<Crumb> crumbs = new ArrayList<>(List.of(new Crumb(title, "")));
        Item open = shared;
        for (String name : path.isEmpty() ? new String[0] : path.split("/", -1)) {
            open = tree.folderIn(open, name)
                    .orElseThrow(
                            () -> ErrorCode.NOT_FOUND.problem("This link has no such folder. It may have been moved."));
            crumbs.add(new Crumb(
                    name, FilePaths.join(crumbs.get(crumbs.size() - 1).path(), name)));
        }
        Paging.Page<Item> page = listing.page(open, Order.BY_NAME, PAGE, cursor);
        List<Crumb> folders = page.items().stream()
                .filter(Item::isFolder)
                .map(item -> new Crumb(item.name(), FilePaths.join(path, item.name())))
                .toList();
        List<StoredFile> shown = page.items().stream()
                .filter(item -> !item.isFolder() && !item.isSuperseded())
                .map(item -> item.shownFile().at(item.name()))
                .toList();
        return new ModelAndView("share")
                .addObject("crumbs", crumbs)
                .addObject("path", path)
                .addObject("folders", folders)
                .addObject("shown", shown)
                .addObject("next", page.next());
    }
}
