package dev.partwise.ui;

import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Restores;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.ui.activity.SpaceSentences;
import dev.partwise.upload.body.reader.PageForms;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The page of one file, with its versions and its history. */
@Controller
final class FilePage {
    private static final int VERSIONS_PAGE = 20;

    private final FileCatalog files;
    private final Tree tree;
    private final Listing listing;
    private final Deletions deletions;
    private final Restores restores;
    private final DeleteNotices notices;
    private final Previews previews;
    private final SpaceSentences sentences;
    private final DownloadLog downloadLog;
    private final BrowseRows rows;
    private final Limits limits;

    FilePage(
            FileCatalog files,
            Tree tree,
            Listing listing,
            Deletions deletions,
            Restores restores,
            DeleteNotices notices,
            Previews previews,
            SpaceSentences sentences,
            DownloadLog downloadLog,
            BrowseRows rows,
            Settings settings) {
        this.limits = settings.limits();
        this.rows = rows;
        this.downloadLog = downloadLog;
        this.files = files;
        this.tree = tree;
        this.listing = listing;
        this.deletions = deletions;
        this.restores = restores;
        this.notices = notices;
        this.previews = previews;
        this.sentences = sentences;
    }

    @GetMapping("/view/{id}")
    ModelAndView view(
            Caller caller,
            @PathVariable String id,
            @RequestParam Map<String, String> parameters,
            HttpServletRequest request)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Item item = itemOf(file);
        boolean older = !item.shownFile().id().equals(id);
        Paging.Page<StoredFile> versions = listing.versions(item, Paging.of(VERSIONS_PAGE, parameters.get("versions")));
        Map<String, Object> model = previews.of(file, parameters);
        // A browser fetches the other kinds itself.
        if (!String.valueOf(model.get("kind")).matches("none|image|pdf|audio|video")) {
            downloadLog.addPart(request, file);
        }
        BrowseLocation list = BrowseLocation.ofFile(file, parameters.get("list"));
        int status = model.get("problem") instanceof Problem problem ? problem.status() : 200;
        return new ModelAndView("view", model, HttpStatusCode.valueOf(status))
                .addObject("file", file)
                .addObject("owner", caller.owner())
                .addObject("older", older)
                .addObject("superseded", !older && item.isSuperseded())
                .addObject("keptFor", notices.keptFor())
                .addObject("deleted", notices.read(caller, parameters))
                .addObject("place", list)
                .addObject("home", list.isSearch() ? BrowseLocation.ofFile(file, null) : null)
                .addObject(
                        "back",
                        list.around(list.isSearch() ? id : item.shownFile().id()))
                .addObject("previous", rows.neighbour(caller.owner(), list, file, item, false))
                .addObject("next", rows.neighbour(caller.owner(), list, file, item, true))
                .addObject("position", rows.position(caller.owner(), list, item))
                .addObject("expiresAt", files.expiries(List.of(file)).get(id))
                .addObject("newest", item.shownFile().id())
                .addObject("versions", versions)
                .addObject("history", sentences.history(caller.owner(), id))
                .addObject(
                        "versioned",
                        versions.items().stream()
                                        .anyMatch(version -> !version.id().equals(id))
                                || older)
                .addObject("base", caller.baseUrl());
    }

    /** Deletes one version, and redirects to the file's current version or else to its list. */
    @PostMapping("/view/{id}/delete")
    ModelAndView delete(
            Caller caller, @PathVariable String id, @RequestParam @Nullable String list, HttpServletRequest request)
            throws IOException {
        Item item = itemOf(files.get(caller.owner(), id));
        Map<String, String> shown = PageForms.inputs(request, limits);
        if (!caller.owner().equals(shown.getOrDefault("in_space", caller.owner()))) {
            throw Problem.of(412, "Nothing was deleted, because the file has been moved to another space.");
        }
        if (!item.path().equals(shown.getOrDefault("path", item.path()))) {
            throw Problem.of(
                    412, "Nothing was deleted, because the file has been moved to " + Problem.quote(item.path()) + ".");
        }
        if ("true".equals(shown.get("current")) && !item.shownFile().id().equals(id)) {
            throw Problem.of(
                    412, "Nothing was deleted, because a newer version has arrived. Go back and reload the page.");
        }
        BrowseLocation place = BrowseLocation.ofFile(item.shownFile(), list);
        TrashItem trashed = deletions.deleteVersion(caller, id, Disposal.DELETED);
        String next = tree.byId(item.entry().id())
                .map(left -> place.view(left.shownFile().id()))
                .orElse(place.address());
        return notices.afterFile(caller, next, trashed, id);
    }

    /** Makes one version the current one. */
    @PostMapping("/view/{id}/restore")
    ModelAndView restore(Caller caller, @PathVariable String id) {
        StoredFile file = restores.restoreVersion(caller, id);
        return Replies.seeOther(caller.spaceUrl() + "/view/" + file.id() + "?restored=true");
    }

    private Item itemOf(StoredFile file) {
        return tree.of(file)
                .orElseThrow(() ->
                        ErrorCode.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " has been deleted."));
    }
}
