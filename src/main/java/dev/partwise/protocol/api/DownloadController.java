package dev.partwise.protocol.api;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.download.Conditions;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.download.Zips;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Downloads a file by id or by path, or an upload as a zip. */
@RestController
final class DownloadController {
    private final FileCatalog files;
    private final Downloads downloads;

    private final UploadCatalog uploads;
    private final Zips zips;
    private final Tree tree;

    DownloadController(FileCatalog files, UploadCatalog uploads, Downloads downloads, Zips zips, Tree tree) {
        this.tree = tree;
        this.uploads = uploads;
        this.zips = zips;

        this.files = files;
        this.downloads = downloads;
    }

    @GetMapping("/api/files/{id}/content")
    void byId(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        downloads.send(files.get(caller.owner(), id), request, response);
    }

    @GetMapping("/files/**")
    void byPath(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = FilePaths.ofRoute(request);
        Item item = tree.file(caller.owner(), path);
        StoredFile file = item.shownFile();
        downloads.send(
                file,
                DownloadOptions.SAVED,
                new Conditions(
                        file.etag(), file.createdAt(), time -> tree.isOnlyAtPathSince(caller.owner(), item, time)),
                request,
                response);
    }

    @GetMapping("/api/uploads/{id}/zip")
    void zip(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        zips.send(manifest -> zips.list(uploads.get(caller.owner(), id), manifest), Zips.Filter.ALL, request, response);
    }
}
