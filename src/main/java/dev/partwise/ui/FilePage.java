package dev.partwise.ui;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.removal.FileRemover;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The page of one file, with its versions. */
@Controller
final class FilePage {
    private static final int VERSIONS_PAGE = 20;

    private final FileCatalog files;
    private final Tree tree;
    private final Listing listing;
    private final FileRemover fileRemover;
    private final Previews previews;
    private final Downloads downloads;

    FilePage(
            FileCatalog files,
            Tree tree,
            Listing listing,
            FileRemover fileRemover,
            Previews previews,
            Downloads downloads) {
        this.files = files;
        this.tree = tree;
        this.listing = listing;
        this.fileRemover = fileRemover;
        this.previews = previews;
        this.downloads = downloads;
    }

    @GetMapping("/view/{id}")
    ModelAndView view(Caller caller, @PathVariable String id, @RequestParam Map<String, String> parameters)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Item item = itemOf(caller, file);
        Row row = Row.of(item, file);
        Paging.Page<StoredFile> versions =
                listing.versions(item.entry(), Paging.of(VERSIONS_PAGE, parameters.get("versions")));
        Map<String, Object> model = previews.of(file, parameters);
        int status = model.get("problem") instanceof Problem problem ? problem.status() : 200;
        return new ModelAndView("view", model, HttpStatusCode.valueOf(status))
                .addObject("file", file)
                .addObject("row", row)
                .addObject("crumbs", BrowseLocation.TOP.at(row.folder()).trail())
                .addObject("newest", item.shownFile().id())
                .addObject("versions", versions)
                .addObject(
                        "versioned",
                        versions.items().stream()
                                        .anyMatch(version -> !version.id().equals(id))
                                || row.older())
                .addObject("base", caller.baseUrl());
    }

    @GetMapping("/view/{id}/pdf")
    void pdf(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        if (!file.contentType().equals("application/pdf")) {
            throw ErrorCode.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " is no PDF.");
        }
        downloads.send(file, DownloadOptions.SHOWN, request, response);
    }

    /** Deletes one version, and redirects to the file's current version or else to the nearest remaining folder. */
    @PostMapping("/view/{id}/delete")
    ModelAndView delete(Caller caller, @PathVariable String id) {
        Item item = itemOf(caller, files.get(caller.owner(), id));
        fileRemover.deleteFile(caller, id);
        Optional<Item> left = tree.byId(caller.owner(), item.entry().id());
        if (left.isPresent()) {
            return Replies.seeOther(caller.baseUrl() + BrowseLocation.TOP.open(Row.of(left.get())));
        }
        String folder = FilePaths.parentOf(item.path());
        while (!folder.isEmpty() && tree.findFolder(caller.owner(), folder).isEmpty()) {
            folder = FilePaths.parentOf(folder);
        }
        return Replies.seeOther(caller.baseUrl() + BrowseLocation.TOP.at(folder).address());
    }

    private Item itemOf(Caller caller, StoredFile file) {
        return tree.of(caller.owner(), file)
                .orElseThrow(() ->
                        ErrorCode.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " has been deleted."));
    }
}
