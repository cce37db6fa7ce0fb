package dev.partwise.read;

import dev.partwise.body.FilePaths;
import dev.partwise.upload.FileCatalog;
import dev.partwise.web.Caller;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A file's bytes, by id or by path. */
@RestController
final class DownloadController {
    private final FileCatalog files;
    private final Downloads downloads;

    DownloadController(FileCatalog files, Downloads downloads) {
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
        downloads.send(files.newestAt(caller.owner(), FilePaths.ofRoute(request)), request, response);
    }
}
